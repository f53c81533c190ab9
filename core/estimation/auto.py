"""The automatic covariance: estimated without the blunders, and fitted with heavy-tailed noise.

Real errors have longer tails than normal ones. A point that misses by more than k = 2.5 of its
stated errors gets as much more variance as brings it back to k:

    doubtᵢ = max(eᵢ² / k² − vᵢ, 0)

eᵢ is its leave-one-out residual in metres and vᵢ that residual's stated variance, but at least
(2 cm)²: a miss of a few centimetres is more often geoid than blunder. The point's pull on the
surface then falls as 1 / eᵢ, as under Student's distribution.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ..checks.sites import Protection
from ..checks.suspects import find_suspects
from ..common.progress import Progress
from ..data.results import Candidate
from ..interpolation.covariance import Covariance
from ..interpolation.samples import Samples
from ..interpolation.surface import Settings, Surface
from ..interpolation.trend import USUAL_NOISE_M, Design
from .averaging import estimate_by_averaging
from .blunders import MAX_SMALL_NETWORK
from .estimate import Estimate
from .likelihood import estimate_by_likelihood, rough_estimate

_MIN_TRUSTED_PLACES = 6
# On the limit for a suspect. Leaving the long tails out too would make the error bars too short.
_GROSS_MARGIN = 1.3
_TAIL_SCORE = 2.5
# Without a base, a large network's relief has long tails of its own: its mountains are far rougher
# than its lowland. Both limits are then this much wider, or good marks would lose their weight.
_RELIEF_ALLOWANCE = 1.6


@dataclass(frozen=True, eq=False)
class AutomaticFit:
    design: Design
    noise_m: float | None  # if it is given
    protection: Protection
    has_base: bool

    def fit(
        self, samples: Samples, blunder_rows: Collection[int], progress: Progress
    ) -> tuple[Surface, tuple[Candidate, ...]]:
        """Return the surface through all the points, and the covariances that were weighed.

        The blunders of a small network are given. Those of a large one are found here.
        """
        if len(samples) > MAX_SMALL_NETWORK:
            blunder_rows = self._gross_suspects(samples, progress.part(0, 0.2))
        trusted = samples.without_rows(blunder_rows)
        if len(trusted.distinct_places) < _MIN_TRUSTED_PLACES:
            trusted = samples
        estimating = progress.part(0.2, 0.8)
        if len(trusted) > MAX_SMALL_NETWORK:
            found = estimate_by_likelihood(trusted, self.design, self.noise_m, estimating)
        else:
            found = estimate_by_averaging(trusted, self.design, self.noise_m)
        settings = self._settings(found)
        if self.noise_m != 0:  # which asks for a surface through every point
            samples = self._doubted(settings.fit(trusted, progress.part(0.8, 0.9)), samples)
        return settings.fit(samples, progress.part(0.9, 1)), found.candidates

    def _settings(self, found: Estimate) -> Settings:
        noise_m = found.noise_m if self.noise_m is None else self.noise_m
        return Settings(self.design, Covariance(found.terms), noise_m, found.tilt_prior_ppm)

    def _gross_suspects(self, samples: Samples, progress: Progress) -> Collection[int]:
        """A rough estimate is enough to find them, since each is judged against the others."""
        rough = rough_estimate(samples, self.design, self.noise_m, progress.held())
        surface = self._settings(rough).fit(samples, progress.part(0.3, 0.8))
        margin = _GROSS_MARGIN * self._allowance(samples)
        return find_suspects(surface, progress.part(0.8, 1), margin)

    def _allowance(self, samples: Samples) -> float:
        return 1.0 if self.has_base or len(samples) <= MAX_SMALL_NETWORK else _RELIEF_ALLOWANCE

    def _doubted(self, trusted: Surface, samples: Samples) -> Samples:
        """Return the samples with more variance for those that the trusted ones do not support."""
        fitted = np.isin(samples.rows, trusted.samples.rows)
        misses_m, stated_m2 = np.empty((2, len(samples)))
        misses_m[fitted] = trusted.leave_one_out_m
        stated_m2[fitted] = trusted.leave_one_out_error_m() ** 2
        if not fitted.all():
            others = samples.subset(~fitted)
            values_m, errors_m = trusted.at(others.latitude_deg, others.longitude_deg, True)
            misses_m[~fitted] = others.values_m - values_m
            stated_m2[~fitted] = errors_m**2 + trusted.settings.noise_m2(others)
        # A known blunder gets its whole miss as its error.
        scores = np.where(fitted, _TAIL_SCORE * self._allowance(samples), 1)
        stated_m2 = stated_m2.clip(min=USUAL_NOISE_M**2)
        doubt_m2 = np.nan_to_num((misses_m / scores) ** 2 - stated_m2).clip(min=0)
        doubted_m = dict(zip(samples.rows[doubt_m2 > 0].tolist(), misses_m[doubt_m2 > 0]))
        protected = self.protection.kept_rows | self.protection.lone_rows(samples, doubted_m)
        doubt_m2[np.isin(samples.rows, list(protected))] = 0
        return replace(samples, doubt_m2=doubt_m2)
