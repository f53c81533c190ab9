import numpy as np
import pytest
from networks import TERMS, base, on_base, places, survey

from hybrid_geoid import Recipe, build

FIXED = Recipe(covariance=TERMS, noise_m=0.015)


def named(model, status):
    return set(model.points.ids[model.residuals.status == status])


@pytest.mark.parametrize("recipe", [FIXED, Recipe()], ids=["fixed", "estimated"])
def test_blunders_go_and_leave_the_model_of_the_other_points(recipe):
    points = survey(200, blunders_m={3: 0.3, 50: -0.25})
    model = build(points, base(), recipe)
    assert named(model, "outlier") == {"P3", "P50"}
    assert model.residuals.internal_m[[3, 50]] == pytest.approx([0.3, -0.25], abs=0.06)
    assert "residual +" in model.residuals.reason[3]
    assert any("2 outliers were" in text and "P50 (-" in text for text in model.warnings)
    clean = build(points.subset(model.residuals.used), base(), recipe)
    assert model.geoid_m(*places(20, 9)) == pytest.approx(clean.geoid_m(*places(20, 9)), abs=1e-9)
    assert model.statistics["leave_one_out"].count == 198


def test_they_go_one_at_a_time_so_that_dragged_neighbours_stay():
    points = survey(200, blunders_m={3: 2.0})
    kept = build(points, base(), Recipe(covariance=TERMS, noise_m=0.015, outlier_limit_m=None))
    assert np.sum(np.abs(kept.residuals.internal_m) > 0.08) > 3
    assert named(kept, "outlier") == set()
    assert named(build(points, base(), FIXED), "outlier") == {"P3"}


@pytest.mark.parametrize(("count", "allowed"), [(200, 10), (25, 2)])
def test_if_over_five_percent_and_over_two_would_go_all_stay(count, allowed):
    def built(blunders):
        planted = {row: 0.4 * (-1) ** row for row in range(blunders)}
        points = survey(count, blunders_m=planted, size_deg=count**0.5 / 10)
        return build(points, base(), FIXED)

    assert named(built(allowed), "outlier") == {f"P{row}" for row in range(allowed)}
    model = built(allowed + 1)
    assert model.residuals.used.all() and len(model.geoid.surface.samples) == count
    assert named(model, "suspect") >= {f"P{row}" for row in range(allowed + 1)}
    assert any("does not suit these data" in warning for warning in model.warnings)


def test_points_that_agree_with_their_neighbours_are_relief_and_not_outliers():
    latitude, longitude = places(300)
    hill_m = 0.12 * np.exp(-((latitude - 46) ** 2 + (longitude - 3) ** 2) / 0.35**2)
    stiff = Recipe(covariance="300:0.001", noise_m=0.02)
    model = build(on_base(latitude, longitude, hill_m), base(), stiff)
    assert np.sum(model.residuals.internal_m > 0.08) > 2
    assert named(model, "outlier") == set()


def test_five_points_are_too_few_to_say_which_one_is_wrong():
    model = build(survey(5, blunders_m={0: 1.0}, size_deg=0.2), base(), FIXED)
    assert np.abs(model.residuals.internal_m).max() > 0.08
    assert named(model, "outlier") == set()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("blunder_m", [2, -100])
def test_a_blunder_of_metres_cannot_hide_in_the_covariance_that_it_spoils(seed, blunder_m):
    points = survey(20, seed=seed, blunders_m={3: blunder_m}, size_deg=0.7)
    model = build(points, base())
    assert named(model, "outlier") == {"P3"}
    assert model.accuracy_m == build(points.subset(model.residuals.used), base()).accuracy_m
