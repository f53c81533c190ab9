"""A graphical model that a user saved with format version 1 still runs, with all its settings."""

from pathlib import Path

from networks import rms
from qgis.core import QgsProcessingModelAlgorithm

from hybrid_geoid import read_grid, read_points
from hybrid_geoid.core.example.files import write_example

STORED = Path(__file__).resolve().parents[2] / "stored/1/island.model3"


def test_the_island_model_opens_whole_and_runs(tmp_path):
    import processing

    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(STORED))
    assert model.validate()[1] == []
    for child in model.childAlgorithms().values():
        # QGIS would ignore a setting whose parameter has gone.
        known = {definition.name() for definition in child.algorithm().parameterDefinitions()}
        assert child.parameterSources().keys() <= known, child.childId()

    files = write_example(tmp_path)
    outputs = {
        output.description(): output.name() for output in model.destinationParameterDefinitions()
    }
    values = {
        "POINTS": str(files.okinawa_layer),
        "ELLIPSOIDAL_FIELD": "ellipsoidal_height",
        "LEVELLED_FIELD": "levelled_height",
        "ID_FIELD": "id",
        "BASE": str(files.base),
        "PERMANENT": '"permanent" = 1',
    }
    results = processing.run(
        model, {**values, **dict.fromkeys(outputs.values(), "TEMPORARY_OUTPUT")}
    )
    assert all(results[name] is not None for name in outputs.values())
    marks = read_points(files.okinawa_layer)
    geoid_m = read_grid(results[outputs["Geoid"]]).sample(marks.latitude_deg, marks.longitude_deg)
    assert rms(marks.geoid_m - geoid_m) < 0.02  # the marks' noise; the base is a metre off
