"""The automatic covariance, judged on points that it has not seen."""

from dataclasses import replace

import numpy as np
import pytest
from networks import base, chords, differences, draw, places, rms, sklearn_kernel, survey
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

from hybrid_geoid import Points, Recipe, Term, build
from hybrid_geoid.core.estimation.tuning import Tuner

AUTO = Recipe(covariance="auto", outlier_limit_m=None)
TRUTHS = {
    "relief": {"terms": (Term(15, 0.05, "markov"),), "noise_m": 0.015},
    "noise": {"terms": (), "noise_m": 0.025},
}


@pytest.mark.parametrize("truth", TRUTHS)
@pytest.mark.parametrize("count", [10, 30])
def test_small_networks_do_as_well_as_a_plane_and_their_band_holds(count, truth):
    ours_m, planes_m, scores = [], [], []
    for seed in range(12):
        everything = differences(count + 100, seed, **TRUTHS[truth])
        known, unseen = (
            everything.subset(np.r_[:count]),
            everything.subset(np.r_[count : count + 100]),
        )
        surface = Tuner(AUTO, has_base=True).tune(known).surface
        values_m, error_m = surface.at(unseen.latitude_deg, unseen.longitude_deg, with_error=True)
        ours_m.append(unseen.values_m - values_m)
        scores.append(ours_m[-1] / np.hypot(error_m, surface.settings.noise_m))
        columns = np.vander(everything.latitude_deg, 2), everything.longitude_deg
        columns = np.column_stack(columns)
        plane = np.linalg.lstsq(columns[:count], known.values_m, rcond=None)[0]
        planes_m.append(unseen.values_m - columns[count:] @ plane)
    # Where the truth is a plane, nothing can do better, and looking for more costs a little.
    assert rms(ours_m) < rms(planes_m) * (1.05 if truth == "noise" else 1)
    assert 0.88 <= np.mean(np.abs(scores) < 1.96) < 0.995


@pytest.mark.parametrize("count", [12, 75, 250])  # the last is estimated by likelihood
def test_a_blunder_neither_spoils_the_estimate_nor_hides(count):
    layout = {"size_deg": count**0.5 / 12, "noise_m": 0.01}
    clean = build(survey(count, **layout), base(), AUTO)
    spoilt = build(survey(count, blunders_m={4: 0.3}, **layout), base(), AUTO)
    assert np.flatnonzero(spoilt.residuals.status == "suspect").tolist() == [4]
    assert spoilt.noise_m == pytest.approx(clean.noise_m, rel=0.25)
    weights = [candidate.weight for candidate in spoilt.candidates]
    assert len(weights) > 1 and weights == sorted(weights, reverse=True)


def misses_beside_a_peers_m(latitude, longitude, geoid_m, count, kernel, **options):
    """At the places after the first so many: those of auto without a base, and scikit-learn's."""
    model = build(Points(latitude[:count], longitude[:count], geoid_m[:count]), None, AUTO)
    at = chords(latitude, longitude)
    peer = GaussianProcessRegressor(kernel, **options).fit(at[:count], geoid_m[:count])
    ours_m = model.geoid_m(latitude[count:], longitude[count:])
    return geoid_m[count:] - [ours_m, peer.predict(at[count:])]


def test_strong_smooth_relief_is_predicted_almost_as_well_as_by_its_true_covariance():
    truth, ratios = (Term(12, 1.0, "markov3"),), []
    for seed in range(20):
        degrees = places(245, seed, size_deg=1.0)
        geoid_m = draw(*degrees, truth, 0.01, seed)
        ours_m, best_m = misses_beside_a_peers_m(
            *degrees, geoid_m, 45, sklearn_kernel(truth), alpha=0.01**2, optimizer=None
        )
        ratios.append(rms(ours_m) / rms(best_m))
    assert np.mean(ratios) < 1.07


def test_good_marks_in_the_mountains_keep_their_weight_without_a_base():
    ratios = []
    for seed in range(4):
        latitude, longitude = places(700, seed)
        smooth_m, rough_m = (
            draw(latitude, longitude, (Term(length, sigma_m, "markov"),), 0.01, seed + length)
            for length, sigma_m in ((60, 1.0), (10, 0.3))
        )
        geoid_m = smooth_m + rough_m * (0.1 + 1 / (1 + np.exp(8 * (3.5 - longitude))))
        kernel = ConstantKernel() * Matern(20, nu=1.5) + WhiteKernel(0.01)
        misses_m = misses_beside_a_peers_m(
            latitude, longitude, geoid_m, 300, kernel, normalize_y=True
        )
        ratios.append(rms(misses_m[0]) / rms(misses_m[1]))
    assert max(ratios) < 1.05


def test_a_given_noise_is_kept():
    assert build(survey(30), base(), Recipe(covariance="auto", noise_m=0.03)).noise_m == 0.03


def test_the_points_own_sigmas_are_not_counted_again_as_noise():
    points = survey(120, noise_m=0.03)
    assert build(points, base(), AUTO).noise_m == pytest.approx(0.03, rel=0.2)
    assert build(replace(points, sigma_m=np.full(120, 0.03)), base(), AUTO).noise_m < 0.015


def test_a_tilt_that_is_only_noise_is_shrunk_and_a_plain_one_is_kept():
    kept = {0: [], 1: []}
    for seed in range(8):
        for rise_m in kept:
            points = survey(12, seed, terms=(), noise_m=0.03, size_deg=0.2)
            points.geoid_m[:] += rise_m * (points.longitude_deg - 3) / 0.2
            shrunk, plain = (build(points, base(), r).trend.slope_ppm for r in (AUTO, Recipe()))
            kept[rise_m].append(shrunk / plain)
    assert np.median(kept[0]) < 0.7 and min(kept[1]) > 0.95
