"""Converting the heights of an elevation raster."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
)

from ....core.formats.convert_raster import convert_raster
from ....core.formats.grids import read_grid
from ....core.heights import TARGETS
from ...layers import crs_of, raster_path
from ...translation import tr
from ..base import GeoidAlgorithm, Values, progress_of, tell
from ..parameters import Given, conversion_target, grid, height_unit


class Algorithm(GeoidAlgorithm):
    ID = "convertraster"
    GROUP = "use"

    def displayName(self) -> str:
        return tr("Convert raster heights")

    def shortHelpString(self) -> str:
        return tr(
            "Converts an elevation raster, such as a drone survey, between ellipsoidal heights h "
            "and levelled heights H = h − N. The raster may be in any CRS and larger than memory; "
            "its pixels and its height unit stay as they are.\n\n"
            "Pixels where the geoid has no value become nodata, and are counted."
        )

    def initAlgorithm(self, _configuration: Values | None = None) -> None:
        self.add(QgsProcessingParameterRasterLayer("INPUT", tr("Elevation raster")))
        self.add(grid("GEOID", tr("Geoid")))
        self.add(conversion_target())
        self.add(height_unit(None), tr("If not set: the file's own unit, or else metres."))
        self.add(QgsProcessingParameterRasterDestination("OUTPUT", tr("Converted raster")))
        self.addOutput(QgsProcessingOutputNumber("CONVERTED", tr("Converted pixels")))
        self.addOutput(QgsProcessingOutputNumber("OUTSIDE", tr("Pixels outside the geoid")))

    def work(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        given, progress = Given(self, parameters, context), progress_of(feedback)
        layer = self.parameterAsRasterLayer(parameters, "INPUT", context)
        if layer is None:
            raise QgsProcessingException(self.invalidRasterError(parameters, "INPUT"))
        path = given.grid_path("GEOID") or ""
        geoid = read_grid(path, progress.part(0, 0.1, "Reading the grid"))
        output = self.parameterAsOutputLayer(parameters, "OUTPUT", context)
        # The file's own CRS may have a vertical part, which QGIS drops.
        assigned = layer.crs().isValid() and layer.crs() != layer.dataProvider().crs()
        result = convert_raster(
            raster_path(layer),
            output,
            geoid,
            TARGETS[self.parameterAsEnum(parameters, "TO", context)],
            crs_of(layer.crs()) if assigned else None,
            progress.part(0.1, 1),
            given.height_unit(),
        )
        tell(feedback, result.notes, result.warnings)
        return {"OUTPUT": output, "CONVERTED": result.converted, "OUTSIDE": result.outside}
