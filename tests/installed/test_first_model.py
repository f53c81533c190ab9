"""A new user's first minutes, in the real QGIS desktop with the packaged ZIP."""

import numpy as np
import pytest

from hybrid_geoid.core.example.twin import make_example

FIRST_MINUTES = """
    import pyplugin_installer, qgis.utils
    from qgis.core import QgsApplication, QgsPointXY, QgsProject
    from qgis.PyQt.QtCore import QEvent, QPoint, Qt
    from qgis.PyQt.QtTest import QTest
    from qgis.PyQt.QtWidgets import QDialog, QToolBar

    window, canvas, project = iface.mainWindow(), iface.mapCanvas(), QgsProject.instance()

    def click(widget, *place):
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier, *place)

    def press(name):
        toolbar = qgis.utils.plugins["hybrid_geoid"].toolbar
        click(toolbar.bar.widgetForAction(toolbar.actions[name]))
        return toolbar

    def build(dialog):
        earlier = dialog.builder.result
        click(dialog.buttons.build)
        wait(lambda: not dialog.builder.busy)
        assert dialog.builder.result is not earlier
        return dialog.results.headline.text()

    def layers():
        return {x.id(): x.customProperty("hybrid_geoid/role") for x in project.mapLayers().values()}

    pyplugin_installer.instance().installFromZipFile(plugin_zip)
    dialog = press("example").dialog
    wait(lambda: not dialog.builder.busy)
    result = {"verdict": build(dialog), "modal": dialog.isModal(), "layers": layers()}
    build(dialog)  # over files that the canvas is drawing
    result["layers_again"] = layers()
    result["valid"] = all(layer.isValid() for layer in project.mapLayers().values())
    dialog.close()

    dock = press("lookup").dock
    wait(lambda: dock.isVisible() and not canvas.isDrawing())
    pixel = canvas.getCoordinateTransform().transform(QgsPointXY(longitude_deg, latitude_deg))
    pixel = QPoint(round(pixel.x()), round(pixel.y()))
    clicked = canvas.getCoordinateTransform().toMapCoordinates(pixel)
    click(canvas.viewport(), pixel)
    result["lookup"] = clicked.y(), clicked.x(), dock.card.headline.text()

    click(press("build").dialog.buttons.build)  # and unload while it runs
    del dialog, dock
    qgis.utils.unloadPlugin("hybrid_geoid")
    wait(lambda: not QgsApplication.taskManager().countActiveTasks())
    QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # as the main loop would
    assert window.findChild(QDialog, "HybridGeoidBuildDialog") is None
    result["toolbar_left"] = window.findChild(QToolBar, "HybridGeoidToolbar") is not None

    assert qgis.utils.loadPlugin("hybrid_geoid") and qgis.utils.startPlugin("hybrid_geoid")
    result["verdict_again"] = build(press("build").dialog)  # with the settings the project kept
"""


def test_load_example_build_look_up_unload_and_reload(desktop, plugin_zip):
    example = make_example()
    place = example.points.latitude_deg[500], example.points.longitude_deg[500]
    found = desktop.run(
        FIRST_MINUTES, plugin_zip=plugin_zip, latitude_deg=place[0], longitude_deg=place[1]
    )
    assert found["verdict"].startswith("Expect ±2.") and not found["modal"]
    roles = {"geoid", "shading", "contours", "correction", "error", "leave_one_out"}
    assert roles <= set(found["layers"].values())
    assert found["layers_again"] == found["layers"] and found["valid"]

    *clicked, text = found["lookup"]
    clicked = np.array(clicked)[:, None]
    true_m = example.base.sample(*clicked) + example.truth.correction_m(*clicked)
    # Three times the model's error beside a station, which is about 1.2 cm.
    assert float(text.split()[2]) == pytest.approx(true_m[0], abs=0.036)
    assert not found["toolbar_left"] and found["verdict_again"] == found["verdict"]
