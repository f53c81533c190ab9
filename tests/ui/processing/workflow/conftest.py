import pytest
from qgis.core import QgsProcessingFeedback, QgsVectorLayer

from hybrid_geoid.core.example.files import write_example
from hybrid_geoid.ui.fields import value_of


@pytest.fixture(scope="session")
def files(tmp_path_factory):
    return write_example(tmp_path_factory.mktemp("example"))


@pytest.fixture
def okinawa(files):
    return {
        "POINTS": str(files.okinawa_layer),
        "ELLIPSOIDAL_FIELD": "ellipsoidal_height",
        "LEVELLED_FIELD": "levelled_height",
        "ID_FIELD": "id",
        "BASE": str(files.base),
    }


@pytest.fixture
def log():
    class Log(QgsProcessingFeedback):
        def pushWarning(self, text):
            self.warnings += f"{text}\n"

    feedback = Log()
    feedback.warnings = ""
    return feedback


@pytest.fixture
def rows_of():
    def rows(output):
        layer = QgsVectorLayer(str(output)) if not isinstance(output, QgsVectorLayer) else output
        assert layer.isValid()
        names = layer.fields().names()
        return [dict(zip(names, map(value_of, f.attributes()))) for f in layer.getFeatures()]

    return rows
