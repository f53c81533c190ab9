"""Renew resources/i18n: gather the interface's texts into each .ts file, and compile its .qm.

Translations are kept. A new text is left unfinished, for Qt Linguist or any editor.
"""

from __future__ import annotations

import ast
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).absolute().parents[1]
CONTEXT = "HybridGeoid"  # as in ui/translation.py, which needs QGIS


def interface_texts(root: Path = ROOT) -> list[str]:
    """Each once, file by file, so that related texts stand together."""
    paths = [
        root / "plugin.py",
        *sorted(root.glob("ui/**/*.py")),
        *sorted(root.glob("core/**/*.py")),
    ]
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in paths)
    return list(dict.fromkeys(text for tree in trees for text in texts_in(tree)))


def texts_in(tree: ast.AST) -> list[str]:
    found = [value for node in ast.walk(tree) for value in _shown(node) if _is_text(value)]
    return [value.value for value in sorted(found, key=lambda at: (at.lineno, at.col_offset))]


def _shown(node: ast.AST) -> Iterator[ast.AST]:
    """What is passed to tr(), and what the core names in English for the interface to translate."""
    if isinstance(node, ast.Call):
        if getattr(node.func, "id", "") == "tr":
            yield from node.args
        elif getattr(node.func, "attr", "") == "part":  # the phase of a Progress
            yield from node.args[2:]
            yield from (keyword.value for keyword in node.keywords)
    elif isinstance(node, ast.FunctionDef) and node.name == "why_empty":
        for statement in ast.walk(node):
            if isinstance(statement, ast.Return):
                yield from ast.walk(statement)


def _is_text(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str) and bool(node.value)


def read_translations(path: Path) -> dict[str, str]:
    """By English text; empty for one that is not translated yet."""
    messages = ElementTree.parse(path).iter("message")
    return {m.findtext("source", ""): m.findtext("translation", "") for m in messages}


def write_translations(path: Path, translations: dict[str, str]) -> None:
    document = ElementTree.Element("TS", version="2.1", language=path.stem.split("_", 2)[2])
    context = ElementTree.SubElement(document, "context")
    ElementTree.SubElement(context, "name").text = CONTEXT
    for text, translation in translations.items():
        message = ElementTree.SubElement(context, "message")
        ElementTree.SubElement(message, "source").text = text
        state = {} if translation else {"type": "unfinished"}
        ElementTree.SubElement(message, "translation", state).text = translation
    ElementTree.indent(document, "")
    head = '<?xml version="1.0" encoding="utf-8"?>\n<!DOCTYPE TS>\n'
    path.write_text(f"{head}{ElementTree.tostring(document, 'unicode')}\n", encoding="utf-8")


def renew(path: Path, texts: list[str]) -> list[str]:
    """Returns the texts that still lack a translation."""
    known = read_translations(path)
    write_translations(path, {text: known.get(text, "") for text in texts})
    subprocess.run(["lrelease", "-silent", path, "-qm", path.with_suffix(".qm")], check=True)
    return [text for text in texts if not known.get(text)]


def main() -> int:
    texts, status = interface_texts(), 0
    for path in sorted(ROOT.glob("resources/i18n/*.ts")):
        lacking = renew(path, texts)
        print(f"{path.relative_to(ROOT)}: {len(texts)} texts, {len(lacking)} unfinished")
        for text in lacking:
            print(f"  {text!r}")
        status |= bool(lacking)
    return status


if __name__ == "__main__":
    sys.exit(main())
