"""hybridgeoid:build, through Processing."""

import json
from pathlib import Path

import numpy as np
import pytest
from memory_layers import memory_layer
from networks import base, box, contents, survey, table, write_areas, write_inputs
from numpy.testing import assert_allclose
from pyproj import Transformer
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsVectorLayer,
)

from hybrid_geoid import build, read_grid
from hybrid_geoid.cli import main
from hybrid_geoid.core import job

POINTS = survey(30, blunders_m={3: 0.4})
ROWS = list(zip(*table(POINTS).values()))  # id, lat, lon, h, H
ROUNDED_M = 2e-4  # the heights have four decimals


def layer_of(kind="Point?crs=EPSG:4326", shape="POINT({x} {y})", moved=lambda x, y: (x, y)):
    fields = "&field=name:string&field=gnss:double&field=level:double"
    rows = []
    for name, latitude, longitude, h, levelled in ROWS:
        x, y = moved(longitude, latitude)
        rows.append((shape.format(x=x, y=y, h=h, H=levelled), name, float(h), float(levelled)))
    return memory_layer(kind + fields, *rows)


@pytest.fixture
def run_build(run, tmp_path, monkeypatch):
    monkeypatch.setattr(job, "_report", lambda *_: "report")  # slow, and tested elsewhere
    _, grid = write_inputs(tmp_path, POINTS)
    usual = {"ELLIPSOIDAL_FIELD": "gnss", "LEVELLED_FIELD": "level", "ID_FIELD": "name"}
    return lambda layer, **values: run("build", POINTS=layer, **{**usual, "BASE": grid, **values})


def assert_is_model_of(points, results):
    model, grid = build(points, base()), read_grid(results["GEOID"])
    assert_allclose(grid.on(grid.lattice), model.geoid.on(grid.lattice).geoid_m, atol=ROUNDED_M)
    assert results["ACCURACY"] == pytest.approx(model.accuracy_m, abs=ROUNDED_M)


def test_outputs_are_temporary_unless_named(run_build, tmp_path):
    named = {"GEOID": str(tmp_path / "my geoid.tif"), "RESIDUALS": str(tmp_path / "misses.shp")}
    results = run_build(layer_of(), **named, ERROR="TEMPORARY_OUTPUT")
    assert {key: results[key] for key in named} == named
    for key in ("CORRECTION", "ERROR", "REPORT"):
        assert Path(results[key]).is_file() and tmp_path not in Path(results[key]).parents
    assert_is_model_of(POINTS, results)
    statuses = {f["id"]: f["status"] for f in QgsVectorLayer(results["RESIDUALS"]).getFeatures()}
    assert len(statuses) == 30 and statuses["P3"] == "outlier"


def test_only_the_selection_is_used(run_build, project):
    layer = project.addMapLayer(layer_of())
    layer.selectByIds([feature.id() for feature in layer.getFeatures()][10:])
    results = run_build(QgsProcessingFeatureSourceDefinition(layer.id(), True))
    assert_is_model_of(POINTS.subset(np.r_[10:30]), results)


def test_multipoints(run_build):
    layer = layer_of("MultiPoint?crs=EPSG:4326", "MULTIPOINT(({x} {y}))")
    assert_is_model_of(POINTS, run_build(layer))


@pytest.mark.parametrize(
    ("z", "left_out"), [("{h}", "ELLIPSOIDAL_FIELD"), ("{H}", "LEVELLED_FIELD")]
)
def test_z_is_the_height_that_has_no_field(run_build, z, left_out):
    layer = layer_of("PointZ?crs=EPSG:4326", "POINT Z({x} {y} " + z + ")")
    assert_is_model_of(POINTS, run_build(layer, **{left_out: None}))


def test_a_projected_layer_gives_a_geoid_in_its_geodetic_crs(run_build):
    to_lambert = Transformer.from_crs(4171, 2154, always_xy=True).transform
    results = run_build(layer_of("Point?crs=EPSG:2154", moved=to_lambert))
    assert_is_model_of(POINTS, results)
    assert read_grid(results["GEOID"]).crs == "EPSG:4171"


def test_a_layer_with_no_crs_is_refused(run_build):
    layer = layer_of()
    layer.setCrs(QgsCoordinateReferenceSystem())
    with pytest.raises(QgsProcessingException, match="has no CRS"):
        run_build(layer)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"LEVELLED_FIELD": "gnss"}, "gnss"),
        ({"LEVELLED_FIELD": "gnss", "ELLIPSOIDAL_FIELD": "level"}, "h and H look swapped"),
        ({"LEVELLED_FIELD": None}, "levelled"),
    ],
)
def test_wrong_fields_are_refused(run_build, fields, message):
    with pytest.raises(QgsProcessingException, match=message):
        run_build(layer_of(), **fields)


@pytest.mark.parametrize("percent", [10, 60, 90])
def test_cancel_leaves_earlier_outputs_whole(run_build, tmp_path, percent):
    (tmp_path / "geoid.tif").write_text("earlier")
    before, feedback = contents(tmp_path), QgsProcessingFeedback()
    feedback.progressChanged.connect(lambda done: done >= percent and feedback.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run_build(layer_of(), GEOID=str(tmp_path / "geoid.tif"), feedback=feedback)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("values", "flags"),
    [
        ({}, ""),
        ({"COVARIANCE": "auto", "TREND": 1}, "--covariance auto --trend bias"),
        (
            {"METHOD": 1, "NOISE": 0, "TENSION": 0.5, "TENSION_LENGTH": 4, "EXCLUDED": "P3, P4"},
            "--method spline --noise 0 --tension 0.5 --tension-length 4 --exclude P3,P4",
        ),
        (
            {
                "OUTLIER_LIMIT": 0,
                "EXTENT": "2,4,45,46.5 [EPSG:4326]",
                "STEP": 1,
                "LONGITUDE_STEP": 2,
            },
            "--outlier-limit off --extent 2 45 4 46.5 --step 1 2",
        ),
        (
            {"ISLANDS": "isle.geojson", "ISLAND_FIELD": "name", "AREA_DISTANCE": 20},
            "--islands isle.geojson --island-field name --area-distance 20",
        ),
    ],
    ids=["defaults", "auto", "spline", "grid", "areas"],
)
def test_it_gives_the_numbers_of_the_command_line(run_build, tmp_path, monkeypatch, values, flags):
    monkeypatch.chdir(tmp_path)
    write_areas(tmp_path / "isle.geojson", box(3.5, 45, 4, 46, "Isle"))
    assert main(f"build points.csv --base base.tif --out out {flags}".split()) == 0
    results = run_build(layer_of(), **values, SUMMARY="TEMPORARY_OUTPUT")
    ours, theirs = read_grid(results["GEOID"]), read_grid("out/geoid.tif")
    assert ours.lattice == theirs.lattice
    assert_allclose(ours.values[:, :], theirs.values[:, :], atol=1e-5)  # float32
    summaries = (json.loads(Path(p).read_bytes()) for p in (results["SUMMARY"], "out/summary.json"))
    ours, theirs = summaries
    assert ours["points"] == theirs["points"]
    assert (results["ERROR"] is None) == ("spline" in flags)


def test_its_recipe_runs_on_the_command_line(run_build, run, tmp_path):
    import processing

    saved = {"INPUT": layer_of(), "OUTPUT": str(tmp_path / "marks.gpkg")}
    path = processing.run("native:savefeatures", saved)["OUTPUT"]
    results = run_build(path, NOISE=0.03, OUTPUT_RECIPE=str(tmp_path / "recipe.json"))
    assert (
        main(["build", "--recipe", results["OUTPUT_RECIPE"], "--out", str(tmp_path / "out")]) == 0
    )
    again = read_grid(tmp_path / "out/geoid.tif").values[:, :]
    assert_allclose(again, read_grid(results["GEOID"]).values[:, :], atol=1e-5)
