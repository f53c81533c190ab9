"""The look that all our labels share."""

from __future__ import annotations

from qgis.core import QgsPalLayerSettings, QgsTextBufferSettings, QgsTextFormat
from qgis.PyQt.QtGui import QColor, QFont, QFontInfo

# For a style that is opened on another machine, where QGIS would warn of a missing font.
_STAND_IN_FONTS = ["Arial", "DejaVu Sans", "Liberation Sans", "Noto Sans"]


def haloed_label(expression: str, colour: str, size_pt: float) -> QgsPalLayerSettings:
    halo = QgsTextBufferSettings()
    halo.setEnabled(True)
    halo.setSize(0.8)
    halo.setOpacity(0.9)
    text = QgsTextFormat()
    # The default font may go by an alias, which QGIS does not find again.
    text.setFont(QFont(QFontInfo(QFont()).family()))
    text.setFamilies(_STAND_IN_FONTS)
    text.setSize(size_pt)
    text.setColor(QColor(colour))
    text.setBuffer(halo)
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression = expression, True
    settings.setFormat(text)
    return settings
