import numpy as np
import pytest
from networks import chords, differences, sklearn_kernel
from numpy.testing import assert_allclose
from scipy.linalg import null_space
from scipy.stats import multivariate_normal

from hybrid_geoid import Term
from hybrid_geoid.core.common.progress import SILENT
from hybrid_geoid.core.estimation.likelihood import (
    Likelihood,
    estimate_by_likelihood,
    rough_estimate,
)
from hybrid_geoid.core.interpolation.trend import choose_design

FAMILIES = [("gaussian",), ("markov",), ("markov3",), ("exponential",), ("exponential", "gaussian")]


@pytest.fixture(scope="module")
def samples():
    return differences(80, sigma_m=np.linspace(0, 0.02, 80))


def parameters_for(families):
    return np.log([12, 0.03, 40, 0.02][: 2 * len(families)] + [0.012])


@pytest.mark.parametrize("families", FAMILIES, ids="+".join)
@pytest.mark.parametrize("group_points", [80, 25], ids=["one group", "four"])
def test_the_gradient_is_that_of_finite_differences(samples, families, group_points):
    likelihood = Likelihood(samples, choose_design(samples, "plane", True), group_points, 8)
    at, step = parameters_for(families), 1e-5
    slopes = [
        (likelihood.misfit(at + nudge, families)[0] - likelihood.misfit(at - nudge, families)[0])
        / (2 * step)
        for nudge in step * np.eye(len(at))
    ]
    assert_allclose(likelihood.misfit(at, families)[1], slopes, atol=1e-5)


@pytest.mark.parametrize("families", FAMILIES, ids="+".join)
def test_the_misfit_is_the_density_of_what_a_plane_cannot_explain(samples, families):
    contrasts = null_space([np.ones(80), samples.latitude_deg, samples.longitude_deg])
    *sizes, noise_m = np.exp(parameters_for(families))
    kernel = sklearn_kernel(map(Term, sizes[::2], sizes[1::2], families))
    matrix = kernel(chords(samples.latitude_deg, samples.longitude_deg))
    matrix += np.diag(noise_m**2 + samples.variance_m2)
    density = multivariate_normal(cov=contrasts.T @ matrix @ contrasts)
    expected = -2 * density.logpdf(samples.values_m @ contrasts) - 77 * np.log(2 * np.pi)

    likelihood = Likelihood(samples, choose_design(samples, "plane", True), 80, 1)
    assert likelihood.misfit(parameters_for(families), families)[0] == pytest.approx(expected)


@pytest.mark.parametrize("truth", [Term(15, 0.05), Term(20, 0.05, "exponential")], ids=str)
def test_a_known_covariance_is_recovered(truth):
    samples = differences(500, terms=(truth,), noise_m=0.015, size_deg=3)
    found = estimate_by_likelihood(samples, choose_design(samples, "plane", True), None, SILENT)
    (term,) = found.terms
    assert term.family == truth.family
    # The network is some eight lengths wide, which fixes a variance to a quarter or so.
    assert term.length_arcmin == pytest.approx(truth.length_arcmin, rel=0.35)
    assert term.sigma_m == pytest.approx(truth.sigma_m, rel=0.25)
    assert found.noise_m == pytest.approx(0.015, rel=0.25)
    assert found.candidates[0].terms == found.terms
    assert sum(candidate.weight for candidate in found.candidates) == pytest.approx(1)


def test_a_given_noise_is_held(samples):
    design = choose_design(samples, "plane", True)
    for estimate in (rough_estimate, estimate_by_likelihood):
        assert estimate(samples, design, 0.03, SILENT).noise_m == 0.03


def test_a_noise_that_the_points_cannot_show_stays_that_of_a_survey():
    # With no close pairs, a rough signal and the noise look alike.
    for seed in range(4):
        samples = differences(250, seed, (Term(10, 0.06, "exponential"),), 0.01, size_deg=6)
        found = estimate_by_likelihood(samples, choose_design(samples, "plane", True), None, SILENT)
        assert found.noise_m > 0.005
