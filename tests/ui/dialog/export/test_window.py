"""The export dialog, from the device to the file and its sheet."""

import time

import numpy as np
import pytest
from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsRasterLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QMessageBox

from hybrid_geoid import Grid, Lattice, read_grid, write_grid
from hybrid_geoid.core.geometry.outline import Outline
from hybrid_geoid.core.io.grids.model_metadata import model_metadata
from hybrid_geoid.core.outputs.export.devices import DEVICES
from hybrid_geoid.ui.canvas.project_models import set_current_geoid
from hybrid_geoid.ui.dialog.export import window

LATTICE = Lattice(37, 139, 0.02, 0.02, 101, 101)
MARKS = Outline((((139.8, 35.9), (139.9, 35.9), (139.9, 36.0)),), 10)


def settled(dialog):
    deadline = time.monotonic() + 60
    while dialog.is_busy and time.monotonic() < deadline:
        QgsApplication.processEvents()
        time.sleep(0.005)
    for _ in range(5):  # a change of size climbs one nested layout in each turn
        QgsApplication.processEvents()
    return dialog


def choose(dialog, device):
    item = dialog.device.item(list(DEVICES).index(device))
    place = dialog.device.visualItemRect(item).center()
    QTest.mouseClick(dialog.device.viewport(), Qt.MouseButton.LeftButton, pos=place)
    return settled(dialog)


@pytest.fixture
def add(project, tmp_path):
    def add_grid(name, **metadata):
        values = 38 + np.add.outer(np.zeros(101), np.linspace(0, 1, 101))
        path = tmp_path / f"{len(project.mapLayers())}.tif"
        metadata = {"hybrid_geoid_build": "1", **metadata}
        write_grid(Grid(LATTICE, values, "EPSG:6668", "", metadata), path)
        return project.addMapLayer(QgsRasterLayer(str(path), name))

    return add_grid


@pytest.fixture
def opened(monkeypatch):
    paths = []
    monkeypatch.setattr(
        window.QDesktopServices, "openUrl", lambda url: paths.append(url.toLocalFile())
    )
    return paths


@pytest.fixture
def show():
    dialogs = []

    def show_dialog(*arguments):
        dialogs.append(window.ExportDialog(*arguments))
        dialogs[-1].show()
        return settled(dialogs[-1])

    yield show_dialog
    for dialog in dialogs:
        dialog.close()


def test_two_clicks_give_the_sites_file_and_open_its_sheet(add, show, opened, tmp_path):
    site = add("Route 6, east", **model_metadata("Route 6", 0.01, "met", MARKS, "EPSG:6677"))
    add("Other")
    add("Error", hybrid_geoid_kind="error")
    set_current_geoid(site.id())
    dialog = choose(show(), "carlson")
    names = {dialog.model.itemText(index) for index in range(dialog.model.count())}
    assert (names, dialog.model.currentText()) == ({"Route 6, east", "Other"}, "Route 6, east")
    assert dialog.device.parentWidget().rect().contains(dialog.device.geometry())
    size_bytes = dialog.preview.size_bytes
    dialog.export.click()
    path = settled(dialog).exported.path
    assert (path, opened) == (tmp_path / "Route_6_east.gsf", [f"{path}.html"])
    assert path.stat().st_size == pytest.approx(size_bytes, rel=0.15)
    assert read_grid(path).lattice.extent == pytest.approx((139.76, 35.86, 139.94, 36.04))
    assert dialog.sizeHint().height() < 690 and dialog.minimumSizeHint().width() < 1366
    assert show().output.text().endswith(".gsf")  # the device is remembered


def test_an_older_model_is_exported_whole_in_the_maps_crs(add, show, opened, project):
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:6677"))
    dialog = choose(show(add("Old").source(), "Old"), "trimble")
    dialog.export.click()
    assert read_grid(settled(dialog).exported.path).lattice == LATTICE
    assert "EPSG:6677" in dialog.exported.sheet.read_text("utf-8")


def test_no_file_is_replaced_unasked(add, show, opened, tmp_path, monkeypatch):
    source = add("0").source()
    dialog = choose(choose(show(), "trimble"), "qfield")
    assert dialog.output.text() != source
    (tmp_path / "mine.tif").write_text("mine")
    dialog.output.setText("mine")
    monkeypatch.setattr(QMessageBox, "question", lambda *_: QMessageBox.StandardButton.No)
    dialog.export.click()
    assert settled(dialog).exported is None and (tmp_path / "mine.tif").read_text() == "mine"


def test_a_correction_grid_is_refused_for_every_device(add, show, opened):
    dialog = choose(show(add("C", hybrid_geoid_kind="correction").source(), "C"), "qfield")
    dialog.export.click()
    assert settled(dialog).findings.findings[0].code == "not_a_geoid" and not opened


def test_an_empty_project_says_what_to_do(show):
    dialog = show()
    assert dialog.findings.isVisible() and not dialog.export.isEnabled()
