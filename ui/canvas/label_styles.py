"""The look that all our labels share."""

from __future__ import annotations

from qgis.core import QgsPalLayerSettings, QgsTextBufferSettings, QgsTextFormat
from qgis.PyQt.QtGui import QColor, QFont


def haloed_label(expression: str, colour: str, size_pt: float) -> QgsPalLayerSettings:
    halo = QgsTextBufferSettings()
    halo.setEnabled(True)
    halo.setSize(0.8)
    halo.setOpacity(0.9)
    text = QgsTextFormat()
    text.setFont(
        QFont("")
    )  # the reader's own: a named one may be missing where the style is opened
    text.setSize(size_pt)
    text.setColor(QColor(colour))
    text.setBuffer(halo)
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression = expression, True
    settings.setFormat(text)
    return settings
