import numpy as np
import pytest
from networks import base, collocation, differences, survey

from hybrid_geoid import Recipe, Term, build
from hybrid_geoid.core.checks.suspects import find_suspects

SITE = {"size_deg": 0.1, "terms": (Term(5, 0.01),), "noise_m": 0.01}
RECIPES = {
    "empirical": {},
    "auto": {"covariance": "auto"},
    "exact spline": {"method": "spline", "noise_m": 0},
    "surface": {"method": "surface"},
}


@pytest.mark.parametrize("settings", RECIPES.values(), ids=RECIPES)
def test_every_method_names_a_blunder_among_twelve_points(settings):
    model = build(
        survey(12, blunders_m={4: 0.15}, **SITE), base(), Recipe(outlier_limit_m=None, **settings)
    )
    assert np.flatnonzero(model.residuals.status == "suspect").tolist() == [4]
    assert model.residuals.used.all()
    assert any("suspect" in text and "P4 (+1" in text for text in model.warnings)


def test_a_blunders_neighbours_are_judged_without_it():
    samples = differences(150)
    samples.values_m[[10, 20]] += 1.0, -0.15
    found = find_suspects(collocation(samples).fit(samples))
    assert found == pytest.approx({10: 1.0, 20: -0.15}, abs=0.05)


@pytest.mark.parametrize("count", [12, 150])
def test_false_alarms_are_rare_whatever_the_number_tested(count):
    """The aim is one network in twenty. Seven of forty would be a chance of 0.3 %."""
    networks = (differences(count, seed, size_deg=count**0.5 / 6) for seed in range(40))
    assert sum(bool(find_suspects(collocation(s).fit(s))) for s in networks) < 7


def test_a_point_with_a_poor_sigma_is_allowed_its_error():
    sigma_m = np.where(np.arange(100) == 7, 0.2, 0)
    samples = differences(100, sigma_m=sigma_m)
    samples.values_m[7] = differences(100).values_m[7] + 0.25
    assert find_suspects(collocation(samples).fit(samples)) == {}
