"""The offline manual."""

import runpy
from pathlib import Path

import pytest

write_manual = runpy.run_path(str(Path(__file__).parents[2] / "scripts/manual.py"))["write_manual"]


@pytest.fixture
def manual(tmp_path):
    (tmp_path / "docs" / "images").mkdir(parents=True)
    (tmp_path / "docs" / "images" / "a map.png").write_bytes(b"picture")
    (tmp_path / "LICENSE").touch()
    (tmp_path / "README.md").write_text(
        "# Home\n![Map](docs/images/a%20map.png) [licence](LICENSE) [QGIS](https://qgis.org/a.md)\n\n"
        "| Page |\n|---|\n| [Steps](docs/steps.md) |\n| [Build](docs/algorithms.md#build) |\n"
    )
    (tmp_path / "docs" / "steps.md").write_text("# h < H\n[up](../README.md) [lost](lost.md)\n")
    (tmp_path / "docs" / "algorithms.md").write_text(
        "# Algorithms\n## build\n## The `--noise` flag, again\n## build\n[here](#build)\n"
    )
    folder = tmp_path / "help"
    folder.mkdir()
    (folder / "retired.html").touch()
    write_manual(tmp_path, folder)
    return {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}


def test_it_holds_todays_pages_and_their_pictures(manual):
    assert set(manual) == {"index.html", "steps.html", "algorithms.html", "docs-images-a map.png"}
    assert 'src="docs-images-a%20map.png"' in manual["index.html"]
    assert "<table>" in manual["index.html"]


def test_headings_have_githubs_ids(manual):
    for name in ("build", "the---noise-flag-again", "build-1"):
        assert f'<h2 id="{name}">' in manual["algorithms.html"]


def test_links_lead_to_pages_or_are_left_as_words(manual):
    assert '<a href="algorithms.html#build">Build' in manual["index.html"]
    assert '<a href="https://qgis.org/a.md">' in manual["index.html"]
    assert "<a>licence</a>" in manual["index.html"]
    assert '<a href="index.html">up</a> <a>lost</a>' in manual["steps.html"]
    assert '<a href="#build">here' in manual["algorithms.html"]


def test_the_menu_follows_the_readme(manual):
    page = manual["steps.html"]
    assert page.index(">Home<") < page.index(">h &lt; H</a>") < page.index(">Algorithms<")
