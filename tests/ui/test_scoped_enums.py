"""Qt 6 drops unscoped enums such as Qt.AlignLeft. qgis-pyqt5to6 misses those of QGIS's classes."""

import ast
from enum import Enum
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parents[2]


def unscoped_enums(source):
    nodes = list(ast.walk(ast.parse(source)))
    classes = {
        alias.asname or alias.name: getattr(import_module(node.module), alias.name, None)
        for node in nodes
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("qgis.")
        for alias in node.names
    }
    return [
        f"{node.value.id}.{node.attr}"
        for node in nodes
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name)
        if is_enum_member(getattr(classes.get(node.value.id), node.attr, None))
    ]


def is_enum_member(value):
    return isinstance(value, (int, Enum)) and type(value) not in (int, bool)


def test_the_search_tells_scoped_from_unscoped():
    source = (
        "from qgis.core import Qgis, QgsProcessing\n"
        "from qgis.PyQt.QtCore import Qt\n"
        "Qt.AlignLeft, Qt.AlignmentFlag.AlignLeft, Qgis.QGIS_VERSION_INT\n"
        "QgsProcessing.TypeVectorPoint, QgsProcessing.SourceType.TypeVectorPoint\n"
    )
    assert unscoped_enums(source) == ["Qt.AlignLeft", "QgsProcessing.TypeVectorPoint"]


def test_the_plugin_scopes_its_enums():
    found = {
        f"{path.relative_to(ROOT)}: {name}"
        for path in [ROOT / "plugin.py", *ROOT.glob("ui/**/*.py")]
        for name in unscoped_enums(path.read_text(encoding="utf-8"))
    }
    only_on_qt5 = {f"ui/fields.py: QVariant.{name}" for name in ("String", "Double", "LongLong")}
    assert found - only_on_qt5 == set()
