"""The paper's covariance: mean products in distance bins, fitted by one or two Gaussians."""

from __future__ import annotations

from itertools import combinations

import numpy as np
from scipy.optimize import least_squares, nnls
from scipy.spatial import cKDTree

from ..errors import GeoidError
from ..findings import EmpiricalCovariance
from ..progress import SILENT, Progress
from ..terms import Term
from .covariance import FAMILY
from .samples import Samples

PAPER_BIN_ARCMIN = 5.0
PAPER_RANGE_ARCMIN = 90.0
_PAPER_BINS = PAPER_RANGE_ARCMIN / PAPER_BIN_ARCMIN
_MOST_BINS = 2000
_SECOND_TERM_GAIN = 0.7  # a second Gaussian must cut the squared misfit to this share


def empirical_covariance(
    samples: Samples,
    detrended_m: np.ndarray,
    bin_arcmin: float | None = None,
    fit_range_arcmin: float | None = None,
    progress: Progress = SILENT,
) -> EmpiricalCovariance:
    """Bins are centred on multiples of their width; the first holds each point with itself."""
    range_arcmin = fit_range_arcmin or _default_range_arcmin(samples)
    # Few points make few pairs, which must not be spread over many bins.
    width_arcmin = bin_arcmin or range_arcmin / np.clip(len(samples) // 3, 4, _PAPER_BINS)
    bins = int(range_arcmin / width_arcmin + 1e-9) + 1
    if not 2 <= bins <= _MOST_BINS:
        raise GeoidError(
            f"Bins of {width_arcmin:g}′ do not suit a fitting range of {range_arcmin:g}′. "
            f"Choose them so that there are 2 to {_MOST_BINS:,} bins."
        )
    centres_arcmin = width_arcmin * np.arange(bins)
    edges_arcmin = centres_arcmin + width_arcmin / 2
    pairs, products_m2 = np.zeros(bins), np.zeros(bins)
    for group in progress.each(samples.split(1000)):
        count = cKDTree(samples.places[group]).count_neighbors
        pairs += count(samples.tree, edges_arcmin, cumulative=False)
        weights = detrended_m[group], detrended_m
        products_m2 += count(samples.tree, edges_arcmin, weights=weights, cumulative=False)
    # The trees count each pair twice, and each point with itself once.
    pairs[0] += len(samples)
    products_m2[0] += detrended_m @ detrended_m
    filled = pairs > 0
    return EmpiricalCovariance(
        centres_arcmin[filled],
        products_m2[filled] / pairs[filled],
        (pairs[filled] // 2).astype(int),
        float(width_arcmin),
        float(range_arcmin),
    )


def _default_range_arcmin(samples: Samples) -> float:
    """The paper's, but no more than half the network, nor too short to reach the neighbours."""
    return min(max(PAPER_RANGE_ARCMIN, 3 * samples.spacing_arcmin), samples.diameter_arcmin / 2)


def fit_gaussians(empirical: EmpiricalCovariance) -> tuple[Term, ...]:
    """One or two terms, shortest first; none if the differences have no variance."""
    scale_m2 = np.abs(empirical.covariance_m2).max()
    if scale_m2 < 1e-10:
        return ()
    squared, observed = empirical.distance_arcmin**2, empirical.covariance_m2 / scale_m2
    weights = np.minimum(np.sqrt(empirical.pairs / np.median(empirical.pairs)), 1)

    def shapes(log_lengths: np.ndarray) -> np.ndarray:
        correlation = FAMILY["gaussian"].correlation
        return np.column_stack([correlation(squared, length) for length in np.exp(log_lengths)])

    def variances(log_lengths: np.ndarray) -> np.ndarray:
        return nnls(shapes(log_lengths) * weights[:, None], observed * weights)[0]

    def misfit(log_lengths: np.ndarray) -> np.ndarray:
        return (shapes(log_lengths) @ variances(log_lengths) - observed) * weights

    # The misfit has several minima, so a search over lengths comes before the descent.
    bounds = np.log([empirical.bin_arcmin, 2 * empirical.fit_range_arcmin])
    ladder = np.linspace(bounds[0], bounds[1], 16)[1:-1]
    fits = []
    for count in (1, 2):
        start = min(combinations(ladder, count), key=lambda x: np.sum(misfit(np.array(x)) ** 2))
        fits.append(least_squares(misfit, start, bounds=bounds))
    one, two = fits
    best = two if len(observed) > 5 and two.cost < _SECOND_TERM_GAIN * one.cost else one
    found = sorted(zip(np.exp(best.x), np.sqrt(variances(best.x) * scale_m2)))
    return tuple(rounded_term(length, sigma) for length, sigma in found if sigma > 1e-5)


def rounded_term(length_arcmin: float, sigma_m: float, family: str = "gaussian") -> Term:
    """A term to four figures, so that one copied from a report gives the very same model."""
    return Term(float(f"{length_arcmin:.4g}"), float(f"{sigma_m:.4g}"), family)
