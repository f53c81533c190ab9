"""Translation through Qt's files, under one context."""

from __future__ import annotations

from qgis.PyQt.QtCore import QCoreApplication

CONTEXT = "HybridGeoid"


def tr(text: str) -> str:
    """Call it with a literal, and format afterwards, so that the text can be extracted."""
    return QCoreApplication.translate(CONTEXT, text)
