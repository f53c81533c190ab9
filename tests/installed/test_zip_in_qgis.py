"""The ZIP, installed into an empty profile by QGIS's own installer, then used."""

import json

import numpy as np
import pytest
from desktop import Desktop
from osgeo import gdal, ogr

from hybrid_geoid.core.example.files import write_example
from hybrid_geoid.core.example.twin import make_example

INSTALL = """
    import pyplugin_installer, qgis.utils
    from qgis.core import QgsApplication

    def algorithms():
        known = QgsApplication.processingRegistry().algorithms()
        return [a for a in known if a.id().startswith("hybridgeoid:")]

    assert not algorithms()
    pyplugin_installer.instance().installFromZipFile(plugin_zip)
    import hybrid_geoid

    result = {
        "active": "hybrid_geoid" in qgis.utils.active_plugins,
        "file": hybrid_geoid.__file__,
        "algorithms": [a.name() for a in algorithms()],
    }
"""


@pytest.fixture(scope="module")
def installed(plugin_zip, tmp_path_factory):
    desktop = Desktop(tmp_path_factory.mktemp("installed") / "a profile")
    return desktop, desktop.run(INSTALL, plugin_zip=plugin_zip)


def test_the_installer_starts_the_plugin_with_all_its_algorithms(installed, root):
    desktop, found = installed
    assert found["active"]
    assert (desktop.plugin / "__init__.py").samefile(found["file"])
    written = {path.stem for path in root.glob("ui/processing/algorithms/[!_]*.py")}
    assert "build" in written and written <= set(found["algorithms"])


def test_it_starts_with_qgis_and_unloads(installed):
    script = """
        import qgis.utils
        from qgis.core import QgsApplication

        registry = QgsApplication.processingRegistry()
        result = [registry.providerById("hybridgeoid") is not None]
        qgis.utils.unloadPlugin("hybrid_geoid")
        result.append(registry.providerById("hybridgeoid") is not None)
    """
    assert installed[0].run(script) == [True, False]


def test_qgis_process_builds_the_example(installed, tmp_path):
    files = write_example(tmp_path / "input")
    geoid, residuals, report = (tmp_path / name for name in ("a geoid.tif", "r.gpkg", "r.html"))
    done = installed[0].process(
        *("run", "hybridgeoid:build", "--", f"POINTS={files.points_layer}", f"BASE={files.base}"),
        *("ELLIPSOIDAL_FIELD=ellipsoidal_height", "LEVELLED_FIELD=levelled_height", "ID_FIELD=id"),
        *(f"GEOID={geoid}", f"RESIDUALS={residuals}", f"REPORT={report}"),
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Traceback" not in done.stderr and report.stat().st_size > 10_000

    source = ogr.Open(str(residuals))
    outliers = {row["id"] for row in source.GetLayer() if row["status"] == "outlier"}
    assert outliers == set(json.loads(files.truth.read_text(encoding="utf-8"))["blunders_m"])

    # The node nearest to each station, as GDAL reads it, against the truth there.
    example, raster = make_example(), gdal.Open(str(geoid))
    west, width, _, north, _, height = raster.GetGeoTransform()
    row = ((example.points.latitude_deg - north) // height).astype(int)
    column = ((example.points.longitude_deg - west) // width).astype(int)
    node = north + (row + 0.5) * height, west + (column + 0.5) * width
    true_m = example.base.sample(*node) + example.truth.correction_m(*node)
    # A model from many stations is nearer to the truth than one station, with its 2 cm of noise.
    assert np.sqrt(np.mean((raster.ReadAsArray()[row, column] - true_m) ** 2)) < 0.02
