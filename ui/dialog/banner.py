"""A tinted strip with an icon and some text."""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QFrame, QLabel, QLayout, QWidget

from .layouts import row

# Translucent, so that the theme's own text colour reads on them, light or dark.
_LOOKS = {
    "good": ("46, 160, 90", "/mIconSuccess.svg"),
    "caution": ("235, 160, 20", "/mIconWarning.svg"),
    "bad": ("215, 60, 45", "/mIconCritical.svg"),
    "note": ("128, 128, 128", "/mIconInfo.svg"),
    "plain": ("128, 128, 128", "/mIconFolder.svg"),
}


class Banner(QFrame):
    def __init__(self, content: QWidget | QLayout, icon_px: int = 16) -> None:
        super().__init__()
        self.look = ""
        self._icon, self._icon_px = QLabel(), icon_px
        self.setLayout(row(self._icon, content))
        self.layout().setContentsMargins(8, 6, 8, 6)
        self.layout().setStretch(1, 1)

    def set_look(self, look: str) -> None:
        if look == self.look:
            return
        self.look, (rgb, icon) = look, _LOOKS[look]
        self._icon.setPixmap(QgsApplication.getThemeIcon(icon).pixmap(self._icon_px, self._icon_px))
        self.setStyleSheet(
            f"Banner {{ background: rgba({rgb}, 28); border: 1px solid rgba({rgb}, 150);"
            " border-radius: 3px }"
            " QLabel, QScrollArea, QScrollArea > QWidget, QScrollArea > QWidget > .QWidget"
            " { background: transparent }"
        )
