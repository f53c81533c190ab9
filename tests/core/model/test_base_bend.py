"""The base's bend between its nodes, on a synthetic base whose true surface is known."""

from dataclasses import replace

import numpy as np
import pytest
from networks import places, rms
from numpy.testing import assert_allclose

from hybrid_geoid import Grid, Lattice, Points, Recipe, build, read_grid, write_model
from hybrid_geoid.core.common.messages import code_of
from hybrid_geoid.core.model.base_bend import Bend, bend_factor

NODES = Lattice(47, 2, 2.5 / 60, 2.5 / 60, 49, 49)
MARKS, NEW = places(60, size_deg=1, seed=1), places(500, size_deg=0.8, seed=2)
AUTO = Recipe(covariance="auto")


def true_m(latitude_deg, longitude_deg, relief_m=0.2):
    return 50 + relief_m * np.sin(19 * latitude_deg) * np.cos(23 * longitude_deg)


BASE = Grid(NODES, true_m(*NODES.nodes()))


def model_of(geoid_m, base=BASE, recipe=AUTO):
    noise_m = np.random.default_rng(0).normal(0, 0.003, len(geoid_m))
    return build(Points(*MARKS, geoid_m + 0.3 + noise_m), base, recipe)


def test_the_bend_of_a_parabola_is_exact():
    def parabola_m(latitude_deg, longitude_deg):
        return 3 * (latitude_deg - 46) ** 2 - 5 * (longitude_deg - 3) ** 2

    base = Grid(NODES, parabola_m(*NODES.nodes()))
    assert_allclose(base.sample(*NEW) + Bend(base).sample(*NEW), parabola_m(*NEW), atol=1e-9)


def test_the_written_grid_follows_the_true_surface_between_the_nodes(tmp_path):
    model = model_of(true_m(*MARKS))
    assert "base_bend" in map(code_of, model.notes) and not model.covariates
    write_model(model, tmp_path)
    geoid, correction = (read_grid(tmp_path / f"{name}.tif") for name in ("geoid", "correction"))
    assert rms(BASE.sample(*NEW) - true_m(*NEW)) > 0.012
    assert rms(geoid.sample(*NEW) - true_m(*NEW) - 0.3) < 0.004
    assert_allclose(geoid.sample(*NEW) - correction.sample(*NEW), BASE.sample(*NEW), atol=1e-5)


def test_the_marks_overrule_the_bend_of_a_base_that_is_meant_to_be_bilinear():
    model = model_of(BASE.sample(*MARKS))
    assert bend_factor(model.geoid.surface)[0] == pytest.approx(0, abs=0.1)


@pytest.mark.parametrize(
    ("relief_m", "recipe"),
    [
        (0.01, AUTO),
        (0.2, Recipe()),
        (0.2, replace(AUTO, method="spline")),
        (0.2, replace(AUTO, step_arcmin=(2.5, 2.5))),
    ],
    ids=["flat", "empirical", "spline", "on the base's nodes"],
)
def test_the_base_is_otherwise_read_bilinearly(relief_m, recipe):
    base = Grid(NODES, true_m(*NODES.nodes(), relief_m))
    assert bend_factor(model_of(true_m(*MARKS, relief_m), base, recipe).geoid.surface) is None


def test_a_step_or_a_hole_in_the_base_does_not_spread():
    values_m = BASE.values.copy()
    values_m[:, 44:] += 5
    values_m[:3] = np.nan
    base = Grid(NODES, values_m)
    line = np.full(400, NODES.latitudes_deg[3] - 0.02), np.linspace(3.5, 4, 400)
    model = model_of(true_m(*MARKS), base)
    assert np.abs(model.geoid_m(*line) - base.sample(*line) - 0.3).max() < 0.1
