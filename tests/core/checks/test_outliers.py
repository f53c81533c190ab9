from dataclasses import replace

import numpy as np
import pytest
from networks import TERMS, base, chords, draw, on_base, places, survey

from hybrid_geoid import Recipe, build

FIXED = Recipe(covariance=TERMS, noise_m=0.015)
WAYS = {"auto": Recipe(covariance="auto"), "empirical": Recipe(), "spline": Recipe(method="spline")}


def codes(model):
    return {warning.code for warning in model.warnings}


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


@pytest.mark.parametrize(("count", "blunders"), [(200, 10), (200, 11), (25, 2), (25, 3)])
def test_clear_blunders_go_even_if_they_are_over_five_percent(count, blunders):
    planted = {row: 0.4 * (-1) ** row for row in range(blunders)}
    model = build(survey(count, blunders_m=planted, size_deg=count**0.5 / 10), base(), FIXED)
    assert named(model, "outlier") == {f"P{row}" for row in planted}


@pytest.mark.parametrize("count", [60, 300])
def test_a_limit_that_does_not_suit_the_scatter_removes_only_the_gross_blunder(count):
    points = survey(count, noise_m=0.1, blunders_m={3: 50.0})
    model = build(points, base(), Recipe(covariance=TERMS, noise_m=0.1))
    assert named(model, "outlier") == {"P3"}
    assert "outlier_limit_unsuited" in codes(model)


def test_the_user_can_keep_an_outlier():
    points = survey(60, blunders_m={3: 0.4, 9: -0.4})
    model = build(points, base(), Recipe(covariance="auto", kept=("P3",)))
    assert (named(model, "outlier"), model.residuals.used[3]) == ({"P9"}, True)
    assert "outliers_kept_by_user" in codes(model)


@pytest.mark.parametrize("recipe", WAYS.values(), ids=WAYS)
def test_a_lone_island_mark_is_flagged_and_stays(recipe):
    latitude, longitude = (
        np.append(mainland, far) for mainland, far in zip(places(40, 0, 0.5), (46, 4))
    )
    values_m = draw(latitude, longitude, (), 0.01) + np.r_[np.zeros(40), 0.3]
    model = build(on_base(latitude, longitude, values_m), base(), replace(recipe, trend="bias"))
    assert model.residuals.used.all() and model.residuals.reason[40].code == "lone_point"


@pytest.mark.parametrize("recipe", WAYS.values(), ids=WAYS)
def test_a_lone_summit_mark_is_flagged_and_the_same_miss_in_the_valley_goes(recipe):
    points = survey(40, terms=(), noise_m=0.01, size_deg=0.4, blunders_m={3: 0.2, 9: 0.2})
    levelled_m = np.where(np.arange(40) == 3, 2000.0, 400.0)
    points = replace(points, levelled_m=levelled_m, ellipsoidal_m=levelled_m + points.geoid_m)
    model = build(points, base(), recipe)
    assert (named(model, "suspect"), named(model, "outlier")) == ({"P3"}, {"P9"})
    assert "lone_points" in codes(model)


@pytest.mark.parametrize("recipe", WAYS.values(), ids=WAYS)
@pytest.mark.parametrize("rise_m", [1000, -1000])
@pytest.mark.parametrize(
    ("miss_m", "fate"), [(0.2, "suspect"), (-0.2, "outlier"), (0.4, "outlier")]
)
def test_a_miss_that_follows_the_relief_is_flagged_though_one_neighbour_is_level_with_it(
    recipe, rise_m, miss_m, fate
):
    blunders_m = {3: miss_m * np.sign(rise_m)}
    points = survey(40, terms=(), noise_m=0.01, size_deg=0.4, blunders_m=blunders_m)
    places_arcmin = chords(points.latitude_deg, points.longitude_deg)
    levelled_m = np.full(40, 1500.0)
    levelled_m[np.argsort(np.linalg.norm(places_arcmin - places_arcmin[3], axis=1))[:2]] += rise_m
    points = replace(points, levelled_m=levelled_m, ellipsoidal_m=levelled_m + points.geoid_m)
    assert named(build(points, base(), recipe), fate) == {"P3"}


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
