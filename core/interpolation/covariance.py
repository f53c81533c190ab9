"""Covariance functions: C(ψ) = Σ σᵢ² ρᵢ(ψ / ψᵢ)."""

from __future__ import annotations

import math
from typing import Callable, NamedTuple

import numpy as np

from ..data.terms import Term
from .kernel import Kernel

# exp() and BLAS both crawl on numbers near underflow, and e⁻⁴⁰ is as good as zero.
_LEAST_EXPONENT = -40.0


def _decay(exponent: np.ndarray) -> np.ndarray:
    # numpy compares with a row quicker than with a single number.
    least = np.full(exponent.shape[-1:], _LEAST_EXPONENT, exponent.dtype)
    return np.exp(np.maximum(exponent, least, out=exponent), out=exponent)


def _gaussian(squared: np.ndarray, length: float) -> np.ndarray:
    return _decay(squared * (-1 / length**2))


def _markov(squared: np.ndarray, length: float) -> np.ndarray:
    exponent = np.sqrt(squared) * (-1 / length)
    return (1 - exponent) * _decay(exponent)


def _markov3(squared: np.ndarray, length: float) -> np.ndarray:
    exponent = np.sqrt(squared) * (-1 / length)
    return (1 - exponent + exponent**2 / 3) * _decay(exponent)


def _markov3_log_slope(u2: np.ndarray) -> np.ndarray:
    first_terms = 1 + np.sqrt(u2)
    return u2 * first_terms / (3 * first_terms + u2)


def _exponential(squared: np.ndarray, length: float) -> np.ndarray:
    return _decay(np.sqrt(squared) * (-1 / length))


class Family(NamedTuple):
    """Lengths are in units of the term's own, u."""

    correlation: Callable[[np.ndarray, float], np.ndarray]  # of squared distance and length
    log_slope: Callable[[np.ndarray], np.ndarray]  # ∂ ln ρ / ∂ ln length, of u²
    half_value: float  # where the correlation is one half
    reach: float  # where it is one millionth
    smooth_half_side: float  # of a tile that can be interpolated even with the point inside
    sampling_step: float  # between nodes that hold all its detail, and all of its square's


FAMILY = {
    "gaussian": Family(_gaussian, lambda u2: 2 * u2, 0.8326, 3.72, 1.6, 0.25),
    "markov": Family(_markov, lambda u2: u2 / (1 + np.sqrt(u2)), 1.6783, 16.7, 0.0, 0.0),
    "markov3": Family(_markov3, _markov3_log_slope, 2.3303, 18.7, 0.0, 0.0),
    "exponential": Family(_exponential, np.sqrt, 0.6931, 13.8, 0.0, 0.0),
}


class Covariance(Kernel):
    """A sum of terms. With none, the surface is the trend alone."""

    variance_m2: float

    def __init__(self, terms: tuple[Term, ...]) -> None:
        self.terms = terms
        self.variance_m2 = sum(term.sigma_m**2 for term in terms)
        self.least_noise_m2 = max(1e-8 * self.variance_m2, 1e-12)
        self.reach_arcmin = max(map(_reach_arcmin, terms), default=0.0)
        self.detail_arcmin = min(
            (term.length_arcmin * FAMILY[term.family].half_value for term in terms),
            default=math.inf,
        )
        self.sampling_step_arcmin = min(
            (term.length_arcmin * FAMILY[term.family].sampling_step for term in terms), default=0.0
        )

    def of_squared(self, distance_arcmin2: np.ndarray) -> np.ndarray:
        total = None
        for term in self.terms:
            part = FAMILY[term.family].correlation(distance_arcmin2, term.length_arcmin)
            part *= term.sigma_m**2
            total = part if total is None else np.add(total, part, out=total)
        return np.zeros_like(distance_arcmin2) if total is None else total

    def rough_reach_arcmin(self, half_side_arcmin: float) -> float | None:
        rough = [
            term
            for term in self.terms
            if half_side_arcmin > FAMILY[term.family].smooth_half_side * term.length_arcmin
        ]
        return max(map(_reach_arcmin, rough), default=None)


def _reach_arcmin(term: Term) -> float:
    return FAMILY[term.family].reach * term.length_arcmin


def covariance_m2(terms: tuple[Term, ...], distance_arcmin: np.ndarray) -> np.ndarray:
    return Covariance(terms).of_squared(np.array(distance_arcmin, dtype=float, ndmin=1) ** 2)
