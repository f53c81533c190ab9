"""Fitting a surface with the outliers left out.

Three tests follow each other: the search for blunders in a small network, which needs no estimate;
the rule for gross blunders; and the paper's rule. Points that they find are set aside, so that none
is blamed for another's error. Those that are protected or unclear return for the final fit.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ..checks.outlier_findings import Fate, Outliers
from ..checks.outliers import GROSS_FACTOR, find_breaches, find_gross, hardly_changed
from ..checks.sites import Protection, Sites
from ..common.messages import tr
from ..common.progress import Progress
from ..data.recipe import Recipe
from ..interpolation.samples import Samples
from ..interpolation.surface import Surface
from .blunders import MAX_SMALL_NETWORK, Blunder, find_blunders
from .tuning import Tuner, Tuning

_MIN_ODDS_TO_REMOVE = 10.0


def fit_without_outliers(
    tuner: Tuner,
    samples: Samples,
    keys: np.ndarray,
    progress: Progress,
    heights_m: np.ndarray | None = None,
) -> tuple[Tuning, Outliers]:
    """Estimate the settings, fit, and remove outliers. Names and heights are by input row."""
    recipe, limit_m = tuner.recipe, tuner.recipe.outlier_limit_m
    kept = set(recipe.kept)
    protection = Protection(frozenset(row for row in samples.rows if keys[row] in kept), heights_m)
    tuner = replace(tuner, protection=protection)
    fitting = progress.part(0, 0.6, tr("Fitting the surface"))
    if limit_m is None:
        return tuner.tune(samples, fitting), Outliers()

    blunders = find_blunders(samples, tuner.design(samples), tuner.has_base, fitting.held())
    misses_m = {
        row: blunder.miss_m
        for row, blunder in blunders.items()
        if blunder.odds > _MIN_ODDS_TO_REMOVE and abs(blunder.miss_m) > limit_m
    }
    first = tuner.tune(samples.without_rows(misses_m), fitting, blunders)
    fits = _Refits(tuner, first, blunders, progress.part(0.6, 1, tr("Looking for outliers")))

    sites = Sites(first.surface.samples)
    surface = first.surface.keeping(sites.is_first, fits.progress)
    gross_m, surface = find_gross(surface, limit_m, fits.estimate_again, fits.progress)
    clear_m, unclear_m, too_many = find_breaches(
        surface, limit_m, fits.estimate_again, fits.progress
    )
    if limit_m < (Recipe().outlier_limit_m or 0) and not too_many:
        clear_m, unclear_m = {**clear_m, **unclear_m}, {}  # a strict limit is the user's demand
    misses_m.update(sites.spread({**gross_m, **clear_m}))

    unclear = Fate.ONE_OF_MANY if too_many else Fate.WITHIN_SCATTER
    fates = {row: (unclear, miss_m) for row, miss_m in sites.spread(unclear_m).items()}
    lone = protection.lone_rows(samples, misses_m)
    for row, miss_m in misses_m.items():
        fate = Fate.LONE if row in lone else Fate.REMOVED
        fates[row] = Fate.KEPT_BY_USER if row in protection.kept_rows else fate, miss_m
    outliers = Outliers(limit_m, fates, too_many)
    return fits.final(samples, outliers.rows(Fate.REMOVED)), outliers


class _Refits:
    """Fits to fewer points. It estimates again only where that can change something."""

    def __init__(
        self, tuner: Tuner, first: Tuning, blunders: dict[int, Blunder], progress: Progress
    ) -> None:
        self._tuner, self._blunders, self._remaining = tuner, blunders, progress
        self._first = self._latest = first
        self.progress = Progress(lambda *_: self._remaining())  # wherever the bar has got to

    def estimate_again(self, fewer: Surface) -> Surface:
        if self._estimates_hold(self._latest.surface, fewer):
            self._latest = replace(self._latest, surface=fewer)
        else:
            self._latest = self._tune(fewer.samples)
        return self._latest.surface

    def final(self, samples: Samples, removed_rows: Collection[int]) -> Tuning:
        """Return the fit to all the points but some."""
        samples = samples.without_rows(removed_rows)
        for tuning in (self._first, self._latest):
            if np.array_equal(tuning.surface.samples.rows, samples.rows):
                return tuning
        first = self._first.surface
        wanted = np.isin(first.samples.rows, samples.rows)
        if wanted.sum() == len(samples) > MAX_SMALL_NETWORK:
            fewer = first.keeping(wanted, self.progress)
            if self._estimates_hold(first, fewer):
                return replace(self._first, surface=fewer)
        return self._tune(samples)

    def _tune(self, samples: Samples) -> Tuning:
        tuning = self._tuner.tune(samples, self._remaining.part(0, 0.7), self._blunders)
        self._remaining = self._remaining.part(0.7, 1)
        return tuning

    def _estimates_hold(self, before: Surface, after: Surface) -> bool:
        recipe = self._tuner.recipe
        if recipe.is_automatic and len(after.samples) > MAX_SMALL_NETWORK:
            # That estimate already ignored the suspects. Only gross ones can have misled it.
            gone = ~np.isin(before.samples.rows, after.samples.rows)
            worst_m = np.abs(before.leave_one_out_m[gone]).max(initial=0)
            return bool(worst_m < GROSS_FACTOR * (recipe.outlier_limit_m or 0))
        return hardly_changed(before, after)
