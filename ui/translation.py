"""Translation through Qt's files, under one context."""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication, QLocale, QTranslator

from .resources import RESOURCES

CONTEXT = "HybridGeoid"


def tr(text: str) -> str:
    """Call it with a literal, and format afterwards, so that the text can be extracted."""
    return QCoreApplication.translate(CONTEXT, text)


def install_translator() -> QTranslator | None:
    """Follow QGIS's language, if we have it. Qt forgets the translator when it is dropped."""
    translator = QTranslator()
    locale, folder = QLocale(QgsApplication.locale()), str(RESOURCES / "i18n")
    if not translator.load(locale, "hybrid_geoid", "_", folder):
        return None
    QCoreApplication.installTranslator(translator)
    return translator
