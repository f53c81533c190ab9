"""The expected accuracy, against the true misses at new places of synthetic networks."""

from functools import cache

import numpy as np
import pytest
from networks import at_km, base, draw, on_base, rms, survey

from hybrid_geoid import Recipe, Term, build
from hybrid_geoid.core.model.verdict import verdict

RECIPES = {
    "empirical": Recipe(),
    "auto": Recipe(covariance="auto"),
    "given": Recipe(covariance="30:0.05", noise_m=0.01, outlier_limit_m=None),  # far too smooth
    "spline": Recipe(method="spline"),
    "surface": Recipe(method="surface", step_arcmin=(0.3, 0.3)),
}


def over_truth(north_km, east_km, count, terms, recipe, seed):
    """Return the model of the first places, and its two figures over its rms at the others."""
    degrees = at_km(north_km, east_km)
    points = on_base(*degrees, draw(*degrees, terms, 0.01, seed))
    model, new = build(points.subset(np.r_[:count]), base(), recipe), points.subset(np.s_[count:])
    true_m = rms(new.geoid_m - model.geoid_m(new.latitude_deg, new.longitude_deg))
    return model, np.array([model.expected_m, model.accuracy_m]) / true_m


@cache
def railways(name):
    """Return the verdict and the two ratios for each of 27 lines with marks in pairs."""
    marks_km = np.r_[np.arange(20) * 6.5, np.arange(20) * 6.5 + 0.25] - 60
    east_km, verdicts, ratios = np.r_[marks_km, np.linspace(-60, 63.5, 200)], [], []
    for seed in range(27):  # one ratio scatters by 0.25, and their median by 0.06
        terms = (Term(1, 0.05, "markov"),)
        model, found = over_truth(east_km / 3, east_km, 40, terms, RECIPES[name], seed)
        assert (model.mark_count, model.site_count) == (40, 20)
        verdicts.append(verdict(model))
        ratios.append(found)
    return verdicts, ratios


@pytest.mark.parametrize("name", RECIPES)
def test_pairs_along_a_railway_do_not_flatter_the_expected_accuracy(name):
    expected, leave_one_out = np.median(railways(name)[1], axis=0)
    assert 1 / 1.3 < expected < 1.3
    assert leave_one_out < 1 / 1.3 or name == "given"


@pytest.mark.parametrize("name", ["empirical", "auto"])
def test_the_stated_uncertainty_is_that_of_many_railways(name):
    verdicts, ratios = railways(name)
    assert "about 22 %" in verdicts[0].detail
    assert np.log(ratios)[:, 0].std() == pytest.approx(0.22, abs=0.06)  # 2 sd for 27 lines


@pytest.mark.parametrize("name", RECIPES)
def test_a_railway_that_misses_the_target_is_not_green(name):
    assert not any(found.is_clear for found in railways(name)[0])


@pytest.mark.parametrize("name", RECIPES)
@pytest.mark.parametrize("seed", range(27))
def test_a_railway_that_misses_the_target_is_said_to_miss_it(name, seed, request):
    if seed in (13, 26) and name in ("empirical", "auto"):
        reason = "A known miss: these 20 pairs agree by chance. See docs/results.md#the-verdict."
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    assert railways(name)[0][seed].level == "not_met"


def test_five_marks_are_not_wronged_by_extrapolation():
    ratios = []
    for seed in range(60):
        random = np.random.default_rng(seed)
        marks_km = random.uniform(-3, 3, (5, 2))
        places_km = np.vstack([marks_km, random.dirichlet(np.ones(5), 60) @ marks_km])
        ratios.append(over_truth(*places_km.T, 5, (Term(5, 0.01),), Recipe(), seed)[1])
    expected, leave_one_out = np.median(ratios, axis=0)
    assert 1 / 1.3 < expected < 1.3 < leave_one_out


def test_a_network_of_many_windows():
    places_km = np.random.default_rng(0).uniform(-150, 150, (2, 2400))
    terms = (Term(8, 0.04, "markov"),)
    _, found = over_truth(*places_km, 1800, terms, Recipe(covariance=terms, noise_m=0.01), 0)
    assert found[0] == pytest.approx(1, abs=0.1)  # 3 sd for 600 new places


def test_repeats_and_the_order_of_the_rows_change_nothing():
    points, recipe = survey(40), Recipe(covariance="20:0.04", noise_m=0.015)
    expected_m = build(points, base(), recipe).expected_m
    for rows in (np.r_[39:-1:-1], np.r_[:40, :40]):
        assert build(points.subset(rows), base(), recipe).expected_m == pytest.approx(expected_m)
