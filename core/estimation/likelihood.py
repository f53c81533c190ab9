"""Estimating a covariance by restricted maximum likelihood, with the trend solved jointly.

    −2 log L = log|K| + log|XᵀWX| + yᵀPy,    P = W − WX (XᵀWX)⁻¹ XᵀW,    W = K⁻¹
    its gradient = Σ (P − ααᵀ) ∘ ∂K,         α = P y
    its curvature ≈ (∂K α)ᵀ P (∂K α),        the "average information"

Compact groups of points count as independent, so the cost grows with the points and not with
their cube. Every candidate is tried on small groups, and the best is refined on large ones.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from ..common.progress import Progress
from ..data.results import Candidate
from ..data.terms import Term
from ..interpolation.covariance import FAMILY
from ..interpolation.priors import log_noise_prior
from ..interpolation.samples import Samples, thinned
from ..interpolation.trend import Design, detrended_m
from .empirical import rounded_term
from .estimate import Estimate, shares
from .newton import Parabola, minimise
from .packed_groups import PackedGroups

FREE_TILT_PPM = 1000.0  # a large network needs no shrinking
# A pair of these predicts as well as any with the third-order Markov, which would only cost time.
_FAMILIES = "gaussian", "markov", "exponential"
_SCREENING = 130, 16  # points in a group, and groups
_REFINING = 520, 8
_FAR = 1e12  # the misfit of parameters that give no valid matrix
_NUDGE = 1e-3
_TOLERANCE = 0.01  # of −2 log L, in which chance alone moves each parameter by 1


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
        groups = [groups[index] for index in thinned(len(groups), max_groups)]
        order = np.concatenate(groups)  # in which the points are kept here
        self.size = len(order)
        self._groups = PackedGroups([samples.places[group] for group in groups])
        self._variance_m2 = samples.variance_m2[order]
        self.scatter_m = max(float(detrended_m(samples, design).std()), 1e-4)
        columns, (means, precisions) = design.at(samples), design.priors()
        free = precisions == 0
        # Any basis of the free columns gives the same estimates, and this one is well conditioned.
        basis, sizes, _ = np.linalg.svd(columns[:, free], full_matrices=False)
        basis = basis[:, sizes > 1e-12 * sizes.max(initial=0)]
        values_m = samples.values_m - columns @ means
        values_m -= basis @ (basis.T @ values_m)  # P ignores this part, which only costs digits
        self._sides = np.column_stack([values_m, basis, columns[:, ~free]])[order]
        self._precisions = np.r_[[1e-9 / self.scatter_m**2] * basis.shape[1], precisions[~free]]
        self.spacing_arcmin, self.diameter_arcmin = samples.spacing_arcmin, samples.diameter_arcmin

    def misfit(self, parameters: np.ndarray, families: tuple[str, ...]) -> Parabola:
        """Return −2 log L, with its gradient and its curvature."""
        groups, (matrix, changes) = self._groups, self._matrix(parameters, families)
        factors = groups.cholesky(matrix)
        if factors is None:
            return Parabola(_FAR, np.zeros(len(parameters)), np.eye(len(parameters)))
        solved = groups.solve(factors, self._sides)
        products = self._sides.T @ solved
        normal = products[1:, 1:] + np.diag(self._precisions)
        normal_inverse = np.linalg.inv(normal)
        mix = np.concatenate([[1], -normal_inverse @ products[1:, 0]])
        value = 2 * np.log(np.concatenate([factor.diagonal() for factor in factors])).sum()
        value += np.linalg.slogdet(normal)[1] + products[0] @ mix

        pulls = np.column_stack([groups.times(change, solved @ mix) for change in changes])
        on_trend = solved[:, 1:].T @ pulls
        curvature = pulls.T @ groups.solve(factors, pulls) - on_trend.T @ normal_inverse @ on_trend

        taken = np.outer(mix, mix)
        taken[1:, 1:] += normal_inverse
        weights = groups.trace_weights(factors, solved @ taken, solved)  # of P − ααᵀ
        gradient = np.array([np.einsum("i,i", change, weights) for change in changes])
        return Parabola(float(value), gradient, curvature)

    def _matrix(
        self, parameters: np.ndarray, families: tuple[str, ...]
    ) -> tuple[np.ndarray, list[np.ndarray]]:
        """Return K and its derivative by each parameter, all packed."""
        *others, noise_m = np.exp(parameters)
        squared, diagonal = self._groups.squared_arcmin2, self._groups.diagonal
        matrix, by_noise, changes = np.zeros(len(squared)), np.zeros(len(squared)), []
        for family, length, sigma_m in zip(families, others[::2], others[1::2]):
            signal = sigma_m**2 * FAMILY[family].correlation(squared, length)
            matrix += signal
            changes += [signal * FAMILY[family].log_slope(squared / length**2), 2 * signal]
        matrix[diagonal] += noise_m**2 + self._variance_m2
        by_noise[diagonal] = 2 * noise_m**2
        return matrix, [*changes, by_noise]

    def _with_noise_prior(self, misfit: Parabola, log_noise: float) -> Parabola:
        """Without this prior, a very short term can take the noise's place.

        The error would then fall to nothing at each point.
        """
        own_m2 = float(np.median(self._variance_m2))
        noises_m2 = np.exp(2 * (log_noise + np.array([-_NUDGE, 0, _NUDGE]))) + own_m2
        below, here, above = -2 * log_noise_prior(noises_m2, own_m2)
        misfit.gradient[-1] += (above - below) / (2 * _NUDGE)
        misfit.curvature[-1, -1] += max(above - 2 * here + below, 0) / _NUDGE**2
        return misfit._replace(value=misfit.value + here)

    def maximise(
        self,
        families: tuple[str, ...],
        start: np.ndarray,
        noise_m: float | None,
        progress: Progress,
    ) -> Fit:
        """A noise that is given is held."""

        def objective(parameters: np.ndarray) -> Parabola:
            progress()
            return self._with_noise_prior(self.misfit(parameters, families), parameters[-1])

        lengths = self.spacing_arcmin / 5, 2 * self.diameter_arcmin
        sigmas = self.scatter_m / 100, self.scatter_m * 10
        noises = (self.scatter_m / 1000, sigmas[1]) if noise_m is None else [max(noise_m, 1e-4)] * 2
        bounds = np.log([lengths, sigmas] * len(families) + [noises])
        parameters, misfit = minimise(objective, start, bounds, _TOLERANCE)
        return Fit(families, parameters, -misfit / 2)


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
    singles = {family: _single(screening, family, noise_m, steps.held()) for family in _FAMILIES}
    fits = list(singles.values())
    for pair in steps.each(list(combinations_with_replacement(_FAMILIES, 2))):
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
