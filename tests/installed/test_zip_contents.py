"""What plugins.qgis.org and QGIS expect of the ZIP."""

import re
from configparser import ConfigParser
from urllib.parse import unquote, urlsplit
from zipfile import ZipFile

import pytest


@pytest.fixture(scope="module")
def files(plugin_zip):
    with ZipFile(plugin_zip) as archive:
        assert {name.split("/")[0] for name in archive.namelist()} == {"hybrid_geoid"}
        return {name.partition("/")[2]: archive.read(name) for name in archive.namelist()}


def test_it_holds_the_plugin_and_nothing_else(files, root):
    entries = "LICENSE __init__.py __main__.py cli core metadata.txt plugin.py resources ui"
    assert {name.split("/")[0] for name in files} == set(entries.split())
    assert not [name for name in files if re.search(r"(^|/)(\.|test_|__pycache__)", name)]
    sources = [path for part in ("core", "ui", "resources") for path in (root / part).rglob("*.*")]
    wanted = {p.relative_to(root).as_posix() for p in sources if p.parent.name != "__pycache__"}
    assert wanted - set(files) == set()


def test_the_metadata_reads_as_qgis_reads_it(files, plugin_zip, wheel):
    parser = ConfigParser()  # with interpolation, which a bare % breaks
    parser.read_string(files["metadata.txt"].decode())
    metadata = dict(parser["general"])
    assert (metadata["qgisminimumversion"], metadata["qgismaximumversion"]) == ("3.22", "4.99")
    assert "supportsqt6" not in metadata
    assert metadata["icon"] in files
    assert plugin_zip.name == f"hybrid_geoid-{metadata['version']}.zip"
    assert wheel.name == f"hybrid_geoid-{metadata['version']}-py3-none-any.whl"


def test_every_link_and_picture_of_the_manual_is_there_offline(files, root):
    folder = "resources/help/"
    pages = ["index.html", *(f"{page.stem}.html" for page in root.glob("docs/*.md"))]
    broken = []
    for page in pages:
        text = files[folder + page].decode()
        assert not re.findall(r'<img (?!src="[^":]+").*?>', text), page
        for url in map(urlsplit, re.findall(r'(?:href|src)="([^"]*)"', text)):
            target = files.get(folder + (unquote(url.path) or page), b"")
            anchor = f'id="{unquote(url.fragment)}"' if url.fragment else ""
            if not url.scheme and not (target and anchor.encode() in target):
                broken.append(f"{page}: {url.geturl()}")
    assert broken == []
