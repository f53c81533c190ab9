"""A Processing parameter for a grid: a raster layer, or a file in any format that we read."""

from __future__ import annotations

import os
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingParameterRasterLayer,
)

from ...core.formats.grids import READ_SUFFIXES
from ...core.grid import DEFAULT_CRS, GridSource
from ...core.lattice import Extent
from ..layers import raster_path
from ..translation import tr
from .base import Values


def grid_file_filter() -> str:
    patterns = " ".join(f"*.{suffix}" for suffix in READ_SUFFIXES)
    return f"{tr('Grids')} ({patterns});;{tr('All files')} (*)"


class GridParameter(QgsProcessingParameterRasterLayer):
    """QGIS's own would turn away the formats that GDAL cannot open."""

    def checkValueIsAcceptable(
        self, value: Any, context: QgsProcessingContext | None = None
    ) -> bool:
        is_file = isinstance(value, str) and os.path.isfile(value)
        return is_file or super().checkValueIsAcceptable(value, context)

    def createFileFilter(self) -> str:
        return grid_file_filter()


def grid_path(
    algorithm: QgsProcessingAlgorithm, parameters: Values, name: str, context: QgsProcessingContext
) -> str:
    """What to give ``read_grid``; empty if the parameter is not set."""
    text = algorithm.parameterAsString(parameters, name, context)
    if os.path.isfile(text) or not (text or parameters.get(name)):
        return text
    layer = algorithm.parameterAsRasterLayer(parameters, name, context)
    if layer is None:
        raise QgsProcessingException(algorithm.invalidRasterError(parameters, name))
    return raster_path(layer)


def crop_extent(
    algorithm: QgsProcessingAlgorithm,
    parameters: Values,
    context: QgsProcessingContext,
    grid: GridSource,
) -> Extent | None:
    """The optional parameter EXTENT, in a grid's degrees."""
    if not parameters.get("EXTENT"):
        return None
    crs = QgsCoordinateReferenceSystem(grid.crs or DEFAULT_CRS)
    box = algorithm.parameterAsExtent(parameters, "EXTENT", context, crs)
    return Extent(box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())
