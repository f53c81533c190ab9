"""The layer group as Processing delivers it."""

import numpy as np
import pytest
from qgis.core import (
    QgsApplication,
    QgsLayerTreeRegistryBridge,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingOutputLayerDefinition,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop

from hybrid_geoid.ui.canvas.completion import style_on_completion

FILES = {"GEOID": "n.tif", "CORRECTION": "c.tif", "ERROR": "e.tif", "RESIDUALS": "r.gpkg"}
ROLES = {"leave_one_out", "residual", "difference", "correction", "error"}
ROLES |= {"contours", "shading", "geoid"}


@pytest.fixture
def inputs(make_result, tmp_path):
    """Gives a build's inputs, with the points so far above the base."""
    base = make_result(lambda north, east: 40 + north).geoid

    def write(offset_m=0.2):
        north, east, noise = np.random.default_rng(3).uniform(-0.5, 0.5, (3, 40))
        geoid_m = 40 + offset_m + north + 0.05 * np.sin(6 * east) + 0.02 * noise
        rows = [f"{36 + n},{138 + e},{g}" for n, e, g in zip(north, east, geoid_m)]
        path = tmp_path / f"points{offset_m}.csv"
        path.write_text("\n".join(["lat,lon,n", *rows]))
        uri = f"{path.as_uri()}?xField=lon&yField=lat&crs=EPSG:6668"
        return {"POINTS": f"delimitedtext://{uri}", "GEOID_FIELD": "n", "BASE": str(base)}

    return write


def assert_one_group(project, members, roles=ROLES):
    (group,) = project.layerTreeRoot().children()
    assert set(members()) == roles
    assert sorted(group.findLayerIds()) == sorted(project.mapLayers())
    assert [layer.isValid() for layer in project.mapLayers().values()] == [True] * len(roles)


def run_in_background(values, project):
    """As the Processing dialog does."""
    from processing.gui.Postprocessing import handleAlgorithmResults

    algorithm = QgsApplication.processingRegistry().createAlgorithmById("hybridgeoid:build")
    context, feedback, loop = QgsProcessingContext(), QgsProcessingFeedback(), QEventLoop()
    context.setProject(project)
    task = QgsProcessingAlgRunnerTask(algorithm, values, context, feedback)
    task.executed.connect(lambda succeeded, _: loop.exit(0 if succeeded else 1))
    QgsApplication.taskManager().addTask(task)
    assert loop.exec() == 0, feedback.textLog()
    assert handleAlgorithmResults(algorithm, context, feedback)


def test_temporary_outputs(processing, inputs, project, members):
    temporary = dict.fromkeys(FILES, "TEMPORARY_OUTPUT")
    processing.runAndLoadResults("hybridgeoid:build", {**inputs(), **temporary})
    assert_one_group(project, members)


def test_named_outputs_built_twice_in_a_worker(inputs, project, members, tmp_path):
    for offset_m in (0.2, 1.2):
        named = {
            key: QgsProcessingOutputLayerDefinition(str(tmp_path / name), project)
            for key, name in FILES.items()
        }
        run_in_background({**inputs(offset_m), **named}, project)
        assert_one_group(project, members)
        correction = members()["correction"]
        centre_m = correction.dataProvider().sample(correction.extent().center(), 1)[0]
        assert centre_m == pytest.approx(offset_m, abs=0.05)
        renderer = correction.renderer()
        assert offset_m - 0.2 < renderer.classificationMin() < offset_m


def test_files_that_are_not_opened_still_get_styles(run, inputs, project, tmp_path):
    run("build", **inputs(), **{key: str(tmp_path / name) for key, name in FILES.items()})
    assert not project.mapLayers()
    assert {path.name for path in tmp_path.glob("*.q*")} == {
        *("n.qml", "c.qml", "e.qml", "r.qml", "n.qlr")
    }


def test_a_graphical_model_shows_its_final_outputs(processing, inputs, project, members):
    child = QgsProcessingModelChildAlgorithm("hybridgeoid:build")
    child.setChildId("fit")
    for name, value in inputs().items():
        source = QgsProcessingModelChildParameterSource.fromStaticValue(value)
        child.addParameterSources(name, [source])
    output = QgsProcessingModelOutput("n")
    output.setChildId("fit")
    output.setChildOutputName("GEOID")
    child.setModelOutputs({"n": output})
    model = QgsProcessingModelAlgorithm("model", "group")
    model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    (destination,) = model.destinationParameterDefinitions()
    processing.runAndLoadResults(model, {destination.name(): "TEMPORARY_OUTPUT"})
    assert_one_group(project, members, {"contours", "shading", "geoid"})


@pytest.mark.parametrize(
    ("kind", "style", "field", "renderer"),
    [
        ("correction", "difference", "", "singlebandpseudocolor"),
        ("error", "error", "", "singlebandpseudocolor"),
        ("residuals", "bars", "residual", "RuleRenderer"),
        ("residuals", "ranks", "fid", "singleSymbol"),
    ],
)
def test_other_outputs_are_styled_as_they_load(make_result, project, kind, style, field, renderer):
    from processing.gui.Postprocessing import handleAlgorithmResults

    path, context = getattr(make_result(), kind), QgsProcessingContext()
    context.addLayerToLoadOnCompletion(str(path), QgsProcessingContext.LayerDetails("Out", project))
    style_on_completion(context, str(path), style, field)
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("hybridgeoid:build")
    assert handleAlgorithmResults(algorithm, context, QgsProcessingFeedback())
    (layer,) = project.mapLayers().values()
    assert layer.renderer().type() == renderer
    assert not isinstance(layer, QgsVectorLayer) or layer.labelsEnabled()
    assert path.with_suffix(".qml").is_file()


@pytest.mark.parametrize("order", [1, -1])
def test_no_output_is_hidden_under_a_relief(make_result, project, order):
    from processing.gui.Postprocessing import handleAlgorithmResults

    outputs, root = make_result(), project.layerTreeRoot()
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("hybridgeoid:build")
    root.addGroup("Earlier")
    project.layerTreeRegistryBridge().setLayerInsertionPoint(
        QgsLayerTreeRegistryBridge.InsertionPoint(root, 1)
    )
    for path, style in [(outputs.residuals, "bars"), (outputs.geoid, "geoid")][::order]:
        context = QgsProcessingContext()
        details = QgsProcessingContext.LayerDetails(style, project)
        details.forceName = True
        context.addLayerToLoadOnCompletion(str(path), details)
        style_on_completion(context, str(path), style, "residual")
        assert handleAlgorithmResults(algorithm, context, QgsProcessingFeedback())
    project.layerTreeRegistryBridge().setLayerInsertionPoint(
        QgsLayerTreeRegistryBridge.InsertionPoint(root, 0)
    )
    QgsApplication.processEvents()  # a layer that has left the tree goes only now
    assert [node.name() for node in root.children()] == ["bars", "geoid", "Earlier"]
    assert len(project.mapLayersByName("bars")) == 1
