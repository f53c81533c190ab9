"""Messages for a message bar."""

from __future__ import annotations

from qgis.core import Qgis
from qgis.gui import QgsMessageBar, QgsMessageBarItem
from qgis.PyQt.QtWidgets import QWidget

from .layouts import holding, label, row

Level = Qgis.MessageLevel
_BRIEF_S = 6


def push(bar: QgsMessageBar, text: str, level: Level, *buttons: QWidget) -> None:
    """Plain, wrapped text: the bar's own would read markup, and show only one line of a remedy."""
    words = label(text)
    words.setObjectName("message")
    words.setStyleSheet("color: #22272e; background: transparent")  # the bar is light in any theme
    content = holding(row(words, *buttons))
    content.layout().setStretch(0, 1)
    lasting = buttons or level in (Level.Warning, Level.Critical)
    item = QgsMessageBarItem(content, level, 0 if lasting else _BRIEF_S)
    item.layout().setStretchFactor(content, 1)
    bar.pushItem(item)
