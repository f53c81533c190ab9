"""Choosing among the sums of Gaussians that fit an empirical covariance."""

from __future__ import annotations

import numpy as np

from ..findings import EmpiricalCovariance
from ..surfaces.covariance import Covariance
from ..surfaces.empirical import gaussian_fits
from ..surfaces.samples import Samples, thinned
from ..terms import Term
from .sweep import noise_ladder_m

_GROUP_POINTS = 250
_MOST_GROUPS = 8


def best_gaussians(
    empirical: EmpiricalCovariance, samples: Samples, detrended_m: np.ndarray
) -> tuple[Term, ...]:
    """The fit that, with the noise a sweep would give it, best foretells each point left out.

    It is judged on compact groups of points, which is quick, and good enough to rank the fits.
    """
    groups = samples.split(_GROUP_POINTS)
    groups = [groups[index] for index in thinned(len(groups), _MOST_GROUPS)]
    noises_m2 = np.square(noise_ladder_m(detrended_m.std())) + np.median(samples.variance_m2)

    def surprise(terms: tuple[Term, ...]) -> float:
        kernel = Covariance(terms)
        parts = [
            _leave_one_out(kernel.matrix(samples.places[group]), detrended_m[group], noises_m2)
            for group in groups
        ]
        residuals_m, variances_m2 = np.concatenate(parts, axis=1)
        scores = np.mean(residuals_m**2 / variances_m2 + np.log(variances_m2), axis=0)
        return scores[np.argmin(residuals_m.std(axis=0))]  # the negative log density, doubled

    return min(gaussian_fits(empirical), key=surprise, default=())


def _leave_one_out(signal: np.ndarray, values_m: np.ndarray, noises_m2: np.ndarray) -> np.ndarray:
    """Residuals and their variances, a column for each noise, from one eigendecomposition."""
    eigenvalues, vectors = np.linalg.eigh(signal)
    inverses = 1 / (eigenvalues[:, None].clip(min=0) + noises_m2)
    diagonal = vectors**2 @ inverses
    weights = vectors @ (inverses * (vectors.T @ values_m)[:, None])
    return np.array([weights / diagonal, 1 / diagonal])
