"""The Processing provider."""

from __future__ import annotations

from importlib import import_module
from pkgutil import iter_modules

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..resources import icon
from ..translation import tr
from . import algorithms


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "hybridgeoid"

    def name(self) -> str:
        return tr("Hybrid Geoid")

    def icon(self) -> QIcon:
        return icon("build")

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif"]

    def loadAlgorithms(self) -> None:
        for module in iter_modules(algorithms.__path__):
            self.addAlgorithm(import_module(f".{module.name}", algorithms.__name__).Algorithm())
