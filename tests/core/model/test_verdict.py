"""The verdict is green only with good reason, and never rounds its way to the wrong answer."""

from dataclasses import replace

import numpy as np
import pytest
from networks import base, survey

from hybrid_geoid import Recipe, build
from hybrid_geoid.core.model.verdict import verdict


@pytest.fixture(scope="module")
def model():
    return build(survey(60, blunders_m={3: 1}), base(), Recipe(excluded=("P0",)))


@pytest.mark.parametrize(
    ("expected_m", "level", "shown_cm"),
    [
        (0.0282, "not_met", "2.8"),
        (0.0204, "not_met", "2.04"),
        (0.0199, "met", "2.0"),
        (0.0003, "met", "0.03"),
        (np.nan, "unproven", None),
    ],
)
def test_the_headline(model, expected_m, level, shown_cm):
    found = verdict(replace(model, expected_m=expected_m))
    assert (found.level, found.met) == (level, level == "met")
    assert found.headline.values.get("accuracy_cm") == shown_cm


def test_the_detail_says_what_flatters_the_figure(model):
    detail = verdict(model).detail
    assert "held fixed" in detail and "left out (2)" in detail


def test_a_small_network_is_told_how_far_the_figure_itself_scatters(model):
    assert "about 25 %" in verdict(replace(model, site_count=16)).detail
    assert "so few" not in verdict(model).detail


@pytest.mark.parametrize(
    ("site_count", "expected_m", "is_green"),
    [(16, 0.0159, True), (16, 0.0161, False), (400, 0.019, True), (400, 0.0195, False)],
)
def test_a_target_met_by_less_than_that_is_not_green(model, site_count, expected_m, is_green):
    found = verdict(replace(model, site_count=site_count, expected_m=expected_m))
    assert found.met and found.is_clear == is_green
    assert ("only just" in found.headline) == found.is_narrow != is_green


@pytest.mark.parametrize(("checks", "is_green"), [(4, False), (5, True)])
def test_check_points_confirm_a_narrow_pass(checks, is_green):
    recipe = Recipe(check_ids=tuple(f"P{row}" for row in range(checks)))
    checked = build(survey(30, terms=(), noise_m=0.008), base(), recipe)
    found = verdict(replace(checked, expected_m=0.019))
    assert found.met and found.is_clear == is_green


@pytest.mark.parametrize("count", [3, 5, 7])
def test_a_handful_of_marks_is_never_green(count):
    points = survey(count, terms=(), noise_m=0.004, size_deg=0.05)
    for repeats in (1, 3):
        repeated = points.subset(np.tile(np.arange(count), repeats))
        assert verdict(build(repeated, base(), Recipe(target_m=0.5))).level == "unproven"
