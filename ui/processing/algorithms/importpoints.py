"""Import survey points."""

from __future__ import annotations

from qgis.core import (
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFile,
)

from ....core.errors import some_of
from ....core.formats.tables import points_from, read_table
from ....core.formats.tables.plain import plain_columns
from ...translation import tr
from ..base import GeoidAlgorithm, Values, progress_of, tell
from ..parameters import Given
from ..reading import add_reading, reading_of
from ..sinks import Sink


class Algorithm(GeoidAlgorithm):
    ID = "importpoints"
    GROUP = "prepare"

    def displayName(self) -> str:
        return tr("Import survey points")

    def shortHelpString(self) -> str:
        return tr(
            "Makes a point layer from a text table, a spreadsheet or a vector file of "
            "GNSS/levelling points. It works out the encoding, the separator, the decimal mark, "
            "the columns and the form of the angles, and says in the log what it found. Where the "
            "file could be read in two ways, it stops and names the option that settles it.\n\n"
            "The layer has the fields id, ellipsoidal, levelled, geoid, sigma and group, with "
            "heights in metres, and then the file's other columns. A row that cannot be read is "
            "kept, with the reason in the field problem."
        )

    def initAlgorithm(self, _configuration: Values | None = None) -> None:
        self.add(
            QgsProcessingParameterFile("INPUT", tr("File of points")),
            tr("CSV or other text, Excel, OpenDocument, or any vector format."),
        )
        add_reading(self)
        point_layer = QgsProcessing.SourceType.TypeVectorPoint
        self.add(QgsProcessingParameterFeatureSink("OUTPUT", tr("Survey points"), point_layer))
        self.addOutput(QgsProcessingOutputNumber("READ", tr("Rows read")))
        self.addOutput(QgsProcessingOutputNumber("UNREADABLE", tr("Rows that cannot be read")))

    def work(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        progress, reading = progress_of(feedback), reading_of(Given(self, parameters, context))
        path = self.parameterAsFile(parameters, "INPUT", context)
        table = read_table(path, reading, progress.part(0, 0.3))
        points = points_from(table, reading, progress.part(0.3, 0.5))
        tell(feedback, points.notes, points.warnings)
        problems = [problem for problem in points.problems if problem]
        if problems:
            message = tr("{count} of {total} rows cannot be read. {reasons}.")
            reasons = some_of(problems, 5)
            feedback.pushWarning(
                message.format(count=len(problems), total=len(points), reasons=reasons)
            )
        columns, notes = plain_columns(table, reading, points)
        sink = Sink(self, parameters, context, progress=progress.part(0.5, 1))
        output = sink.write_points(points.latitude_deg, points.longitude_deg, points.crs, columns)
        tell(feedback, (*notes, *sink.notes))
        return {"OUTPUT": output, "READ": len(points), "UNREADABLE": len(problems)}
