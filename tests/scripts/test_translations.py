"""The translations are whole, current and compiled. ``./run translations`` renews them."""

import ast
import re
import runpy
from pathlib import Path
from string import Formatter

import pytest
from qgis.PyQt.QtCore import QTranslator

from hybrid_geoid.ui.translation import CONTEXT

ROOT = Path(__file__).parents[2]
JAPANESE = ROOT / "resources" / "i18n" / "hybrid_geoid_ja.ts"
script = runpy.run_path(str(ROOT / "scripts" / "translations.py"))
SAME_IN_JAPANESE = {"CRS", "Hybrid Geoid", "N (m)", "RMS"}


@pytest.fixture(scope="module")
def japanese():
    return script["read_translations"](JAPANESE)


def test_nothing_is_untranslated_or_stale(japanese):
    assert set(japanese) == set(script["interface_texts"]())
    assert {text for text, said in japanese.items() if said in ("", text)} == SAME_IN_JAPANESE


def test_placeholders_paragraphs_and_file_types_match(japanese):
    def fixed_parts(text):
        fields = sorted(part[1:3] for part in Formatter().parse(text) if part[1] is not None)
        return fields, text.count("\n"), sorted(re.findall(r"(?<![A-Za-z\d])\.[a-z]{2,}", text))

    for text, said in japanese.items():
        assert fixed_parts(said) == fixed_parts(text), text


def test_the_compiled_file_says_the_same(japanese):
    translator = QTranslator()
    assert translator.load(str(JAPANESE.with_suffix(".qm")))
    assert {text: translator.translate(CONTEXT, text.encode()) for text in japanese} == japanese


def test_literals_phases_and_reasons_are_gathered():
    source = """
tr("One " "text").format(name="not this")
progress.part(0, 1, "A phase"), progress.part(0, 1, phase="Another"), tr(phase)
def why_empty(self):
    "Not this."
    return "here" if inside else "there"
"""
    found = script["texts_in"](ast.parse(source))
    assert found == ["One text", "A phase", "Another", "here", "there"]


def test_renewing_keeps_translations_and_drops_what_is_gone(tmp_path):
    path = tmp_path / "hybrid_geoid_ja.ts"
    script["write_translations"](path, {"a < b\n": "甲 < 乙\n", "Gone": "去"})
    assert script["renew"](path, ["New", "a < b\n"]) == ["New"]
    assert script["read_translations"](path) == {"New": "", "a < b\n": "甲 < 乙\n"}
    assert path.with_suffix(".qm").is_file()
