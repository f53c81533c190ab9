"""Collocation against scikit-learn, and every closed form against real refits."""

from dataclasses import replace

import numpy as np
import pytest
from networks import CENTRE, TERMS, chords, collocation, differences, places, road, sklearn_kernel
from numpy.testing import assert_allclose
from sklearn.gaussian_process import GaussianProcessRegressor

from hybrid_geoid import Lattice, Term
from hybrid_geoid.core.interpolation.finite_difference import FiniteDifference
from hybrid_geoid.core.interpolation.samples import Samples
from hybrid_geoid.core.interpolation.spline import Spline
from hybrid_geoid.core.interpolation.trend import detrended_m

ROUNDING_M = 1e-8  # both sides are exact, and differ by the rounding of a solve
COUNT, NOISE_M = 30, 0.015
SIGMAS_M = np.random.default_rng(0).uniform(0, 0.04, COUNT)
ELSEWHERE = places(50, seed=9, size_deg=4)  # among the points, and well outside them
COVARIANCES = {
    "gaussian": (Term(26, 0.049), Term(47, 0.047)),
    "markov": (Term(12, 0.05, "markov"),),
    "markov3": (Term(9, 0.05, "markov3"),),
    "exponential": (Term(30, 0.05, "exponential"),),
    "mixed": (Term(8, 0.02, "exponential"), Term(40, 0.04)),
}


def plane(latitude, longitude):
    return np.column_stack([np.ones(len(latitude)), latitude - CENTRE[0], longitude - CENTRE[1]])


def gaussian_process(samples, terms, values_m):
    noise_m2 = NOISE_M**2 + samples.variance_m2
    process = GaussianProcessRegressor(sklearn_kernel(terms), alpha=noise_m2, optimizer=None)
    return process.fit(chords(samples.latitude_deg, samples.longitude_deg), values_m)


@pytest.mark.parametrize("sigma_m", [None, SIGMAS_M], ids=["one noise", "own sigmas"])
@pytest.mark.parametrize("terms", COVARIANCES.values(), ids=COVARIANCES)
class TestAgainstScikitLearn:
    def test_signal_and_error(self, terms, sigma_m):
        samples = differences(COUNT, sigma_m=sigma_m)
        surface = collocation(samples, terms, trend="none").fit(samples)
        process = gaussian_process(samples, terms, samples.values_m)
        expected = process.predict(chords(*ELSEWHERE), return_std=True)
        assert_allclose(surface.at(*ELSEWHERE, with_error=True), expected, atol=ROUNDING_M)
        fitted_m = process.predict(process.X_train_)
        assert_allclose(surface.internal_m, samples.values_m - fitted_m, atol=ROUNDING_M)

    def test_the_error_includes_the_plane(self, terms, sigma_m):
        """The estimate is w·y, so its error² is C(0) − 2 w·c + wᵀKw, whatever made w."""
        samples = differences(COUNT, sigma_m=sigma_m)
        noise_m2 = NOISE_M**2 + samples.variance_m2
        columns, roots = plane(samples.latitude_deg, samples.longitude_deg), noise_m2**-0.5
        pulls = np.linalg.pinv(columns * roots[:, None]) * roots
        process = gaussian_process(samples, terms, np.eye(COUNT) - columns @ pulls)
        weights = plane(*ELSEWHERE) @ pulls + process.predict(chords(*ELSEWHERE))
        kernel, own = process.kernel_, process.X_train_
        error_m2 = kernel.diag(chords(*ELSEWHERE))
        error_m2 -= 2 * np.sum(weights * kernel(chords(*ELSEWHERE), own), axis=1)
        error_m2 += np.sum(weights @ (kernel(own) + np.diag(noise_m2)) * weights, axis=1)

        values_m, error_m = collocation(samples, terms).fit(samples).at(*ELSEWHERE, with_error=True)
        assert_allclose(values_m, weights @ samples.values_m, atol=ROUNDING_M)
        assert_allclose(error_m, np.sqrt(error_m2), atol=ROUNDING_M)


@pytest.mark.parametrize("prior_ppm", [0.1, 10.0])
def test_a_joint_trend_is_a_process_whose_covariance_holds_the_plane(prior_ppm):
    samples = differences(COUNT, sigma_m=SIGMAS_M)
    latitude, longitude = np.hstack([[samples.latitude_deg, samples.longitude_deg], ELSEWHERE])
    shrink = np.cos(np.radians(samples.latitude_deg.mean()))
    rises_m = prior_ppm * 0.11119508 * np.column_stack([latitude, longitude * shrink])
    rises_m -= rises_m.mean(axis=0)
    free_bias_m2 = 1e4
    prior = sklearn_kernel(TERMS)(chords(latitude, longitude)) + rises_m @ rises_m.T + free_bias_m2
    crossed = prior[:COUNT, COUNT:]
    weights = np.linalg.solve(prior[:COUNT, :COUNT] + np.diag(NOISE_M**2 + SIGMAS_M**2), crossed)
    error_m = np.sqrt(prior.diagonal()[COUNT:] - np.sum(weights * crossed, axis=0))

    surface = collocation(samples, tilt_prior_ppm=prior_ppm).fit(samples)
    expected = samples.values_m @ weights, error_m
    assert_allclose(surface.at(*ELSEWHERE, with_error=True), expected, atol=1e-6)


def _spline(samples, noise_m, lattice=None):
    settings = collocation(samples, noise_m=noise_m)
    kernel = Spline(samples, detrended_m(samples, settings.design), 0.75, 20, exact=noise_m == 0)
    return replace(settings, kernel=FiniteDifference(kernel, lattice) if lattice else kernel)


METHODS = {
    "collocation": collocation,
    "bias only": lambda samples: collocation(samples, trend="bias"),
    "no trend": lambda samples: collocation(samples, trend="none"),
    "trend alone": lambda samples: collocation(samples, terms=()),
    "joint trend": lambda samples: collocation(samples, tilt_prior_ppm=0.3),
    "spline": lambda samples: _spline(samples, NOISE_M),
    "exact spline": lambda samples: _spline(samples, 0),
    "surface": lambda samples: _spline(samples, NOISE_M, Lattice(47, 2, 0.125, 0.1, 17, 21)),
}


def has_error(settings):
    return settings.kernel.variance_m2 is not None


@pytest.fixture(params=METHODS)
def settings_for(request):
    return METHODS[request.param]


NETWORKS = {
    "one noise": differences(COUNT),
    "own sigmas": differences(COUNT, sigma_m=SIGMAS_M),
    "road": Samples.of(*road(COUNT, wiggle_m=100), differences(COUNT).values_m),
}


@pytest.mark.parametrize("samples", NETWORKS.values(), ids=NETWORKS)
def test_leave_one_out_and_its_error_are_those_of_real_refits(settings_for, samples):
    settings = settings_for(samples)
    refits = np.empty((2, COUNT))
    for row in range(COUNT):
        others = settings.fit(samples.subset(np.arange(COUNT) != row))
        place = samples.latitude_deg[[row]], samples.longitude_deg[[row]]
        refits[:, [row]] = others.at(*place, with_error=has_error(settings))
    surface = settings.fit(samples)
    assert_allclose(surface.leave_one_out_m, samples.values_m - refits[0], atol=ROUNDING_M)
    assert_allclose(surface.internal_m, surface.residuals_m(samples), atol=ROUNDING_M)
    if has_error(settings):
        expected_m = np.sqrt(refits[1] ** 2 + NOISE_M**2 + samples.variance_m2)
        assert_allclose(surface.leave_one_out_error_m(), expected_m, atol=ROUNDING_M)


def assert_same_surface(ours, fresh):
    with_error = has_error(fresh.settings)
    for ask in (
        lambda surface: surface.at(*places(20, seed=9), with_error),
        lambda surface: surface.on(Lattice(46.5, 2.5, 0.2, 0.2, 5, 6), with_error),
        lambda surface: (surface.internal_m, surface.leave_one_out_m),
        lambda surface: surface.leave_one_out_error_m(),
    ):
        assert_allclose(ask(ours), ask(fresh), atol=ROUNDING_M)


def test_downdates_are_fresh_fits(settings_for):
    samples = differences(COUNT)
    settings = settings_for(samples)
    surface = settings.fit(samples)
    for dropped in ([7], [0, 7, 20], range(3, 14), [2]):  # few, then too many to downdate
        kept = ~np.isin(np.arange(len(samples)), dropped)
        surface, samples = surface.keeping(kept), samples.subset(kept)
        assert_same_surface(surface, settings.fit(samples))


def test_another_noise_after_a_downdate_is_a_fresh_fit(settings_for):
    samples, kept = differences(COUNT, sigma_m=SIGMAS_M), np.arange(COUNT) != 4
    settings = settings_for(samples)
    surface = settings.fit(samples).keeping(kept).with_noise(0.03)
    assert_same_surface(surface, replace(settings, noise_m=0.03).fit(samples.subset(kept)))


def test_a_point_that_alone_fixes_a_tilt_has_no_leave_one_out_residual():
    latitude, longitude = np.array([46, 46, 46, 46, 47.0]), np.array([2, 2.5, 3, 4, 3.0])
    samples = Samples.of(latitude, longitude, np.array([0.1, 0.12, 0.09, 0.1, 0.3]))
    unchecked = np.isnan(collocation(samples).fit(samples).leave_one_out_m)
    assert unchecked.tolist() == [False, False, False, False, True]


def test_coincident_points_with_no_noise_give_their_mean():
    samples = differences(COUNT, terms=COVARIANCES["markov"]).subset(np.r_[:COUNT, 0])
    samples.values_m[-1] += 0.04
    surface = collocation(samples, COVARIANCES["markov"], noise_m=0).fit(samples)
    assert_allclose(
        surface.residuals_m(samples), np.r_[-0.02, np.zeros(COUNT - 1), 0.02], atol=1e-5
    )
