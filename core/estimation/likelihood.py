"""Estimating a covariance by restricted maximum likelihood, with the trend solved jointly.

    −2 log L = log|K| + log|XᵀWX| + yᵀPy,    P = W − WX (XᵀWX)⁻¹ XᵀW,    W = K⁻¹
    its gradient = Σ (P − ααᵀ) ∘ ∂K,         α = P y

Compact groups of points count as independent, so the cost grows with the points and not with
their cube. Every candidate is tried on small groups, and the best is refined on large ones.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy.linalg import blas, lapack
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from ..common.progress import Progress
from ..data.results import Candidate
from ..data.terms import FAMILIES, Term
from ..interpolation.covariance import FAMILY
from ..interpolation.priors import log_noise_prior
from ..interpolation.samples import Samples, thinned
from ..interpolation.trend import Design, detrended_m
from .empirical import rounded_term
from .estimate import Estimate, shares

FREE_TILT_PPM = 1000.0  # a large network needs no shrinking
_SCREENING = 130, 16  # points in a group, and groups
_REFINING = 520, 8
_NUDGE = 1e-4
_FAR = 1e12  # the misfit of parameters that give no valid matrix


@dataclass(frozen=True, eq=False)
class Fit:
    families: tuple[str, ...]
    parameters: np.ndarray  # logarithms: length and sigma of each term, then the noise
    log_likelihood: float

    @property
    def terms(self) -> tuple[Term, ...]:
        pairs = np.exp(self.parameters[:-1]).reshape(-1, 2)
        found = (rounded_term(length, sigma, f) for (length, sigma), f in zip(pairs, self.families))
        return tuple(sorted(found, key=lambda term: term.length_arcmin))

    @property
    def noise_m(self) -> float:
        return float(f"{np.exp(self.parameters[-1]):.4g}")


class Likelihood:
    def __init__(
        self, samples: Samples, design: Design, group_points: int, max_groups: int
    ) -> None:
        groups = samples.split(group_points)
        self._groups = [groups[index] for index in thinned(len(groups), max_groups)]
        self.size = sum(map(len, self._groups))
        # The upper triangles of all the groups lie packed in one array, in LAPACK's order.
        among = [cdist(*[samples.places[group]] * 2, "sqeuclidean") for group in self._groups]
        triangles = [lapack.dtrttp(squared)[0] for squared in among]
        self._squared = np.concatenate(triangles)
        self._starts = np.cumsum([len(triangle) for triangle in triangles[:-1]], dtype=int)
        heights = np.concatenate([np.arange(len(group)) + 1 for group in self._groups])
        self._diagonal = np.cumsum(heights) - 1
        self._variance_m2 = samples.variance_m2[np.concatenate(self._groups)]
        self.scatter_m = max(float(detrended_m(samples, design).std()), 1e-4)
        columns, (means, precisions) = design.at(samples), design.priors()
        free = precisions == 0
        # Any basis of the free columns gives the same estimates, and this one is well conditioned.
        basis, sizes, _ = np.linalg.svd(columns[:, free], full_matrices=False)
        basis = basis[:, sizes > 1e-12 * sizes.max(initial=0)]
        values_m = samples.values_m - columns @ means
        values_m -= basis @ (basis.T @ values_m)  # P ignores this part, which only costs digits
        self._sides = np.column_stack([values_m, basis, columns[:, ~free]])
        self._precisions = np.r_[[1e-9 / self.scatter_m**2] * basis.shape[1], precisions[~free]]
        self.spacing_arcmin, self.diameter_arcmin = samples.spacing_arcmin, samples.diameter_arcmin

    def misfit(self, parameters: np.ndarray, families: tuple[str, ...]) -> tuple[float, np.ndarray]:
        """−2 log L, and its gradient."""
        *others, noise_m = np.exp(parameters)
        terms = list(zip(families, others[::2], others[1::2]))
        signals = [s**2 * FAMILY[f].correlation(self._squared, length) for f, length, s in terms]
        packed = sum(signals[1:], signals[0].copy())
        packed[self._diagonal] += noise_m**2 + self._variance_m2
        factors = list(map(_cholesky, np.split(packed, self._starts), self._groups))
        if any(factor is None for factor in factors):
            return _FAR, np.zeros(len(parameters))
        value, weights = self._value_and_weights(factors)
        gradient = []
        for (family, length, _), signal in zip(terms, signals):
            signal *= weights
            slopes = FAMILY[family].log_slope(self._squared / length**2)
            gradient += [np.einsum("i,i", signal, slopes), 2 * signal.sum()]
        return value, np.array([*gradient, 2 * noise_m**2 * weights[self._diagonal].sum()])

    def _value_and_weights(self, factors: list[np.ndarray]) -> tuple[float, np.ndarray]:
        """Return −2 log L, and P − ααᵀ packed, with each pair of points counted twice."""
        sides = [self._sides[group] for group in self._groups]
        solved = [lapack.dpotrs(factor, side)[0] for factor, side in zip(factors, sides)]
        products = np.vstack(sides).T @ np.vstack(solved)
        normal = products[1:, 1:] + np.diag(self._precisions)
        normal_inverse = np.linalg.inv(normal)
        mix = np.concatenate([[1], -normal_inverse @ products[1:, 0]])
        value = 2 * np.log(np.concatenate([factor.diagonal() for factor in factors])).sum()
        value += np.linalg.slogdet(normal)[1] + products[0] @ mix
        taken = np.outer(mix, mix)
        taken[1:, 1:] += normal_inverse

        parts = []
        for factor, part in zip(factors, solved):
            inverse = lapack.dpotri(factor, overwrite_c=True)[0]
            both = blas.dgemm(-2.0, part @ taken, part, 2.0, inverse, trans_b=True, overwrite_c=True)
            parts.append(lapack.dtrttp(both)[0])
        weights = np.concatenate(parts)
        weights[self._diagonal] /= 2
        return float(value), weights

    def _noise_penalty(self, log_noise: float) -> tuple[float, float]:
        """Return −2 log of the noise's prior, and its slope.

        Without it, a very short term can take the noise's place, and the error falls to nothing
        at each point.
        """
        own_m2 = float(np.median(self._variance_m2))
        noises_m2 = np.exp(2 * (log_noise + np.array([-_NUDGE, 0, _NUDGE]))) + own_m2
        below, here, above = -2 * log_noise_prior(noises_m2, own_m2)
        return here, (above - below) / (2 * _NUDGE)

    def maximise(
        self,
        families: tuple[str, ...],
        start: np.ndarray,
        noise_m: float | None,
        progress: Progress,
    ) -> Fit:
        """A noise that is given is held."""
        size = self.size

        def objective(parameters: np.ndarray) -> tuple[float, np.ndarray]:
            progress()
            value, gradient = self.misfit(parameters, families)
            penalty, slope = self._noise_penalty(parameters[-1])
            value, gradient[-1] = value + penalty, gradient[-1] + slope
            return value / size, gradient / size  # per point, so that a unit step is about right

        lengths = self.spacing_arcmin / 5, 2 * self.diameter_arcmin
        sigmas = self.scatter_m / 100, self.scatter_m * 10
        noises = (self.scatter_m / 1000, sigmas[1]) if noise_m is None else [max(noise_m, 1e-4)] * 2
        bounds = np.log([lengths, sigmas] * len(families) + [noises])
        found = minimize(
            objective,
            np.clip(start, *bounds.T),
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options={"gtol": 1 / size, "ftol": 1e-3 / size, "maxiter": 60},
        )
        return Fit(families, found.x, -found.fun * size / 2)


def _cholesky(packed: np.ndarray, group: np.ndarray) -> np.ndarray | None:
    matrix = lapack.dtpttr(len(group), packed)[0]
    factor, failed = lapack.dpotrf(matrix, clean=False, overwrite_a=True)
    return None if failed else factor


def rough_estimate(
    samples: Samples, design: Design, noise_m: float | None, progress: Progress
) -> Estimate:
    """Return one exponential term, the family that blunders mislead least."""
    fit = _single(Likelihood(samples, design, *_SCREENING), "exponential", noise_m, progress)
    return Estimate(fit.terms, fit.noise_m, FREE_TILT_PPM, ())


def estimate_by_likelihood(
    samples: Samples, design: Design, noise_m: float | None, progress: Progress
) -> Estimate:
    """Return the best of each family alone and each pair, by Schwarz's criterion."""
    screening, steps = Likelihood(samples, design, *_SCREENING), progress.part(0, 0.7)
    singles = {family: _single(screening, family, noise_m, steps.held()) for family in FAMILIES}
    fits = list(singles.values())
    for pair in steps.each(list(combinations_with_replacement(FAMILIES, 2))):
        fits.append(screening.maximise(pair, _split(singles, pair), noise_m, progress.held()))

    price = np.log(screening.size) / 2  # Schwarz's, for each parameter
    weights = shares(np.array([fit.log_likelihood - price * len(fit.parameters) for fit in fits]))
    most = max(fit.log_likelihood for fit in fits)
    best = fits[int(np.argmax(weights))]
    refined = best
    if len(samples) > _SCREENING[0]:
        refining = Likelihood(samples, design, *_REFINING)
        refined = refining.maximise(
            best.families, best.parameters, noise_m, progress.part(0.7, 0.7)
        )
    candidates = [
        Candidate(shown.terms, shown.noise_m, fit.log_likelihood - most, float(weight))
        for fit, weight in zip(fits, weights)
        for shown in [refined if fit is best else fit]
    ]
    candidates.sort(key=lambda candidate: -candidate.weight)
    return Estimate(refined.terms, refined.noise_m, FREE_TILT_PPM, tuple(candidates))


def _single(likelihood: Likelihood, family: str, noise_m: float | None, progress: Progress) -> Fit:
    length_arcmin = 3 * likelihood.spacing_arcmin / FAMILY[family].half_value
    start = np.log([length_arcmin, likelihood.scatter_m, likelihood.scatter_m / 3])
    return likelihood.maximise((family,), start, noise_m, progress)


def _split(singles: dict[str, Fit], pair: tuple[str, ...]) -> np.ndarray:
    """A start for two terms: a short weak one, and a long strong one."""
    short, long = (singles[family].parameters for family in pair)
    return np.concatenate([short[:2] - np.log([3, 2.5]), long + np.log([1.5, 0.9, 0.9])])
