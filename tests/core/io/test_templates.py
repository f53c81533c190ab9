"""Compiled templates are kept where that is possible, and never stand in the way."""

import sys

import jinja2
import pytest

from hybrid_geoid.core.io.templates import CompiledTemplates


def rendered(source, folder):
    loader, kept = jinja2.DictLoader({"page": source}), CompiledTemplates(folder)
    return jinja2.Environment(loader=loader, bytecode_cache=kept).get_template("page").render(n=2)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    return tmp_path / "kept"


def test_a_template_is_compiled_again_only_after_a_change(folder, monkeypatch):
    assert rendered("{{ n }}", folder) == "2"
    assert rendered("{{ n + 1 }}", folder) == "3"
    monkeypatch.delattr(jinja2.Environment, "compile")
    assert rendered("{{ n + 1 }}", folder) == "3"


def test_a_file_that_is_cut_short_is_passed_over(folder):
    rendered("{{ n }}", folder)
    (path,) = folder.iterdir()
    whole = path.read_bytes()
    for length in range(0, len(whole), 7):
        path.write_bytes(whole[:length])
        assert rendered("{{ n }}", folder) == "2"


def test_a_folder_that_cannot_be_written_does_no_harm(folder):
    folder.write_text("a file in the folder's place")
    assert rendered("{{ n }}", folder) == "2"


def test_nothing_is_kept_if_python_keeps_nothing(folder, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    assert rendered("{{ n }}", folder) == "2" and not folder.exists()
