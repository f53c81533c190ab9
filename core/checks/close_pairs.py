"""Neighbouring points that disagree far more than the noise allows."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from ..findings import ClosePair
from ..sphere import METRES_PER_ARCMIN
from ..statistics import robust_sd
from ..surfaces.surface import Surface

_CLOSE = 0.75  # of the mean spacing
_LEAST_SCALE_M = 0.007
_ENOUGH_PAIRS = 20


def find_close_pairs(surface: Surface, keys: np.ndarray) -> tuple[ClosePair, ...]:
    """Worst first. ``keys`` name the input rows."""
    samples, detrended_m = surface.samples, surface.trend.detrended_m
    _, nearest = samples.neighbours(2)
    pairs = np.column_stack([np.repeat(np.arange(len(samples)), nearest.shape[1]), nearest.ravel()])
    first, second = np.unique(np.sort(pairs, axis=1), axis=0).T
    distance_arcmin = np.linalg.norm(samples.places[first] - samples.places[second], axis=1)
    gap_m = np.abs(detrended_m[first] - detrended_m[second])
    close = distance_arcmin < _CLOSE * samples.spacing_arcmin
    if not close.any():
        return ()
    # A bad pair inflates the fitted noise, and a spline may have none, so the other pairs set
    # the strict limit, and the stated noise only a loose one.
    peers_m = gap_m[close] if close.sum() >= _ENOUGH_PAIRS else gap_m
    scale_m = max(robust_sd(np.concatenate([peers_m, -peers_m])), _LEAST_SCALE_M)
    noise_m2 = surface.settings.noise_m2(samples)
    bad = close & (gap_m > max(3, -ndtri(0.025 / close.sum())) * scale_m)
    bad &= gap_m > 2 * np.sqrt(noise_m2[first] + noise_m2[second])
    return tuple(
        ClosePair(
            keys[samples.rows[first[pair]]],
            keys[samples.rows[second[pair]]],
            float(distance_arcmin[pair] * METRES_PER_ARCMIN),
            float(gap_m[pair]),
        )
        for pair in sorted(np.flatnonzero(bad), key=lambda pair: -gap_m[pair])
    )
