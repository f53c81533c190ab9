"""Choosing among the sums of Gaussians that fit an empirical covariance."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..findings import EmpiricalCovariance
from ..surfaces.covariance import Covariance
from ..surfaces.empirical import gaussian_fits
from ..surfaces.samples import Samples, thinned
from ..terms import Term
from .sweep import noise_ladder_m

_GROUP_POINTS = 250
_MOST_GROUPS = 8
_CLEARLY = 1.0  # standard errors


@dataclass(frozen=True, eq=False)
class _Trial:
    terms: tuple[Term, ...]
    squares_m2: np.ndarray  # of the leave-one-out residuals
    surprise: float  # their mean negative log density, doubled

    def clearly_beats(self, other: _Trial) -> bool:
        cut_m2 = other.squares_m2 - self.squares_m2
        return bool(cut_m2.mean() > _CLEARLY * cut_m2.std() / np.sqrt(len(cut_m2)))


def best_gaussians(
    empirical: EmpiricalCovariance, samples: Samples, detrended_m: np.ndarray
) -> tuple[Term, ...]:
    """The fit that, with the noise a sweep would give it, best foretells each point left out.

    It is judged on compact groups of points, which is quick, and good enough to rank the fits.
    """
    groups = samples.split(_GROUP_POINTS)
    groups = [groups[index] for index in thinned(len(groups), _MOST_GROUPS)]
    noises_m2 = np.square(noise_ladder_m(detrended_m.std())) + np.median(samples.variance_m2)

    def trial(terms: tuple[Term, ...]) -> _Trial:
        kernel = Covariance(terms)
        parts = [
            _leave_one_out(kernel.matrix(samples.places[group]), detrended_m[group], noises_m2)
            for group in groups
        ]
        residuals_m, variances_m2 = np.concatenate(parts, axis=1)
        surprise = np.mean(residuals_m**2 / variances_m2 + np.log(variances_m2), axis=0)
        best = np.argmin(residuals_m.std(axis=0))
        return _Trial(terms, residuals_m[:, best] ** 2, surprise[best])

    trials = [trial(terms) for terms in gaussian_fits(empirical)]
    # A short second term can stand in for the noise, and then swallows blunders whole. So it has
    # to earn its place by better heights, and not by better error bars alone.
    singles = [t for t in trials if len(t.terms) == 1]
    eligible = [t for t in trials if t in singles or all(t.clearly_beats(s) for s in singles)]
    return min(eligible, key=lambda t: t.surprise).terms if eligible else ()


def _leave_one_out(signal: np.ndarray, values_m: np.ndarray, noises_m2: np.ndarray) -> np.ndarray:
    """Residuals and their variances, a column for each noise, from one eigendecomposition."""
    eigenvalues, vectors = np.linalg.eigh(signal)
    inverses = 1 / (eigenvalues[:, None].clip(min=0) + noises_m2)
    diagonal = vectors**2 @ inverses
    weights = vectors @ (inverses * (vectors.T @ values_m)[:, None])
    return np.array([weights / diagonal, 1 / diagonal])
