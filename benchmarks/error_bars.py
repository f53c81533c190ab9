"""Whether the 95 % band of ``auto`` holds in calm and in rough country alike."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hybrid_geoid import Recipe, build
from hybrid_geoid.core.checks.validation import BAND_95

from . import real, table

FOLDS, SHUFFLES, NEIGHBOURS = 5, 10, 25


def held_out(name: str, fold: np.ndarray) -> np.ndarray:
    """Return rows of each point's miss, its stated sigma, and that sigma with no local factor."""
    points, base = real.load(name)
    found = np.empty((3, len(points)))
    for held in (fold == number for number in range(FOLDS)):
        model = build(points.subset(~held), base, Recipe(covariance="auto"))
        uniform = replace(model, geoid=replace(model.geoid, scale=None))
        degrees = points.latitude_deg[held], points.longitude_deg[held]
        miss_m = points.geoid_m[held] - model.geoid_m(*degrees)
        found[:, held] = miss_m, model.misfit_sigma_m(*degrees), uniform.misfit_sigma_m(*degrees)
    return found


def inside_by_fifth(name: str, fold: np.ndarray) -> np.ndarray:
    """Return the percentages of each fifth and of all: with local error bars, and without."""
    miss_m, *sigmas_m = held_out(name, fold)
    # A point's own miss has no say in its fifth.
    roughness = np.mean(miss_m[real.differences(name).neighbours(NEIGHBOURS)[1]] ** 2, axis=1)
    inside = 100.0 * (np.abs(miss_m) < BAND_95 * np.array(sigmas_m))
    fifths = np.array_split(np.argsort(roughness), 5)
    return np.column_stack(
        [*(inside[:, rows].mean(axis=1) for rows in fifths), inside.mean(axis=1)]
    )


def main() -> None:
    title = "Held-out points inside the 95 % band, in %, from the calmest fifth to the roughest"
    table.heading(title, "Data", "Error bars", "Folds", "1", "2", "3", "4", "5", "All")
    for name in ("Norway", "Colorado"):
        fold, random = np.arange(len(real.load(name)[0])) % FOLDS, np.random.default_rng(SHUFFLES)
        shuffled = [inside_by_fifth(name, random.permutation(fold)) for _ in range(SHUFFLES)]
        local, uniform = np.mean(shuffled, axis=0)
        for *labels, percentages in (
            ("Local", "By row", inside_by_fifth(name, fold)[0]),
            ("Local", "Random", local),
            ("One covariance", "Random", uniform),
        ):
            table.row(name, *labels, *(f"{percent:.1f}" for percent in percentages))
