"""The shipped models in the real desktop: toolbox, context menu, designer, and loaded results."""

import os

from hybrid_geoid.core.example.files import write_example

SCRIPT = """
    import processing
    from processing.gui.ProviderActions import ProviderContextMenuActions
    from processing.modeler.ModelerDialog import ModelerDialog
    from qgis.core import QgsApplication, QgsProject
    from qgis.utils import unloadPlugin

    def entries(algorithm):
        for entry in ProviderContextMenuActions.actions:
            entry.setData(algorithm, None)
        return [
            entry for entry in ProviderContextMenuActions.actions
            if "Model Designer" in (entry.name or "") and entry.isEnabled()
        ]

    registry, result = QgsApplication.processingRegistry(), {}
    result["on others"] = len(entries(registry.algorithmById("hybridgeoid:build")))
    for name in ("National", "Island"):
        (entry,) = entries(registry.algorithmById(f"hybridgeoid:{name} workflow"))
        entry.execute()
        designer = ModelerDialog.dlgs[-1]
        designer.resize(1600, 1000)
        wait(designer.isVisible)
        model = designer.model()
        result[name] = [len(model.childAlgorithms()), model.validate()[1], model.sourceFilePath()]
        if pictures:
            wait(iter([False] * 20 + [True]).__next__)
            designer.grab().save(f"{pictures}/{name}.png")
        designer.close()

    island = registry.algorithmById("hybridgeoid:Island workflow")
    outputs = {p.name(): "TEMPORARY_OUTPUT" for p in island.destinationParameterDefinitions()}
    processing.runAndLoadResults(island, {**values, **outputs})
    result["styles"] = {
        layer.name(): layer.renderer().type()
        for layer in QgsProject.instance().mapLayers().values() if layer.isSpatial()
    }
    count = len(ProviderContextMenuActions.actions)
    unloadPlugin("hybrid_geoid")
    result["entries removed"] = count - len(ProviderContextMenuActions.actions)
"""


def test_the_models_open_in_the_designer_and_load_styled_results(desktop, tmp_path):
    files = write_example(tmp_path / "example")
    values = {"POINTS": files.okinawa_layer, "BASE": files.base, "PERMANENT": "permanent = 1"}
    desktop.link_checkout()
    found = desktop.run(SCRIPT, values=values, pictures=os.environ.get("HYBRID_GEOID_PICTURES"))
    assert found["National"] == [6, [], ""]  # with no path, Save cannot overwrite the plugin's own
    assert found["Island"] == [4, [], ""]
    assert (found["on others"], found["entries removed"]) == (0, 1)
    assert found["styles"]["Check residuals"] == "RuleRenderer"
    assert found["styles"]["Spline minus surface"] == "singlebandpseudocolor"
