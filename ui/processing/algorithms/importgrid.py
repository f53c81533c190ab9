"""Making a layer of a geoid grid in any format."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFile,
    QgsProcessingParameterRasterDestination,
)

from ....core.errors import GeoidError
from ....core.formats.grids import READ_SUFFIXES, read_grid, write_grid
from ....core.formats.grids.geotiff import KIND_KEY
from ....core.formats.grids.in_memory import NOTE_KEY
from ....core.grid import DEFAULT_CRS
from ...canvas.completion import style_on_completion
from ...translation import tr
from ..base import GeoidAlgorithm, Values, progress_of, tell
from ..parameters import Given


class Algorithm(GeoidAlgorithm):
    ID = "importgrid"
    GROUP = "prepare"

    def displayName(self) -> str:
        return tr("Import geoid grid")

    def shortHelpString(self) -> str:
        return tr(
            "Makes a layer of a geoid grid as an agency publishes it: any raster that GDAL reads, "
            "GTX, NGS binary, GSI ASCII, ISG, GRAVSOFT, ICGEM, GeographicLib PGM or XYZ text, also "
            "inside a .gz or .zip. The format is told by the content.\n\n"
            "The output is a GeoTIFF in metres that PROJ can use. The other algorithms read these "
            "formats directly, so import a grid only to see it or to open it faster."
        )

    def initAlgorithm(self, _configuration: Values | None = None) -> None:
        patterns = " ".join(f"*.{suffix}" for suffix in READ_SUFFIXES)
        files = tr("Grids") + f" ({patterns});;" + tr("All files") + " (*)"
        self.add(QgsProcessingParameterFile("INPUT", tr("Grid file"), fileFilter=files))
        self.add(
            QgsProcessingParameterExtent("EXTENT", tr("Crop to"), optional=True),
            tr("Keeps the nodes that cover this area. Their values do not change."),
        )
        self.add(QgsProcessingParameterRasterDestination("OUTPUT", tr("Imported geoid")))

    def work(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        progress = progress_of(feedback)
        output = self.parameterAsOutputLayer(parameters, "OUTPUT", context)
        if Path(output).suffix.lower() not in (".tif", ".tiff"):
            raise GeoidError(tr("End the output's name with .tif, or use “Export geoid”."))
        path = self.parameterAsFile(parameters, "INPUT", context)
        grid = read_grid(path, progress.part(0, 0.5, "Reading the grid"))
        tell(feedback, filter(None, [grid.metadata.get(NOTE_KEY)]))
        extent = Given(self, parameters, context).extent("EXTENT", grid.crs or DEFAULT_CRS)
        tell(feedback, write_grid(grid, output, extent, progress.part(0.5, 1)))
        style_on_completion(context, output, grid.metadata.get(KIND_KEY, "geoid"))
        return {"OUTPUT": output}
