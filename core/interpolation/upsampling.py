"""Evaluating a smooth surface on coarse nodes, and filling in the nodes between them.

A sum of Gaussians has next to no detail finer than its shortest length, and neither has its
variance. By the sampling theorem, nodes that are close enough hold all of it. The values between
them come from Shannon's sinc series, which a Gaussian window cuts off after a few nodes.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..geometry.lattice import Lattice
from .products import product

_REACH = 12  # coarse nodes on each side of a place
_WINDOW_VARIANCE = _REACH / 2  # in coarse steps²; a narrower one blurs, a wider one is cut off
_MAX_STEP_DEG = 1.0  # a parallel near a pole is a small circle, however long the kernel is


class _Axis(NamedTuple):
    margin_deg: float  # from the first coarse node to the first fine one
    step_deg: float
    weights: np.ndarray  # a row for each fine node, and a column for each coarse one


class Upsampling:
    """Coarse nodes around a lattice, no further apart on the ground than ``step_arcmin``."""

    def __init__(self, fine: Lattice, step_arcmin: float) -> None:
        step_deg = min(step_arcmin / 60, _MAX_STEP_DEG)
        if max(fine.north_deg, -fine.south_deg) + (_REACH + 1) * step_deg > 90:
            step_deg = 0.0
        nearest_equator_deg = max(fine.south_deg, -fine.north_deg, 0)
        across_deg = min(step_deg / math.cos(math.radians(nearest_equator_deg)), _MAX_STEP_DEG)
        down = _axis(fine.rows, fine.latitude_step_deg, step_deg)
        across = _axis(fine.columns, fine.longitude_step_deg, across_deg)
        self._by_row, self._by_column = down.weights, across.weights
        self.coarse = Lattice(
            fine.north_deg + down.margin_deg,
            fine.west_deg - across.margin_deg,
            down.step_deg,
            across.step_deg,
            down.weights.shape[1],
            across.weights.shape[1],
        )

    def filled(self, coarse_values: np.ndarray) -> np.ndarray:
        """Return the values at the fine nodes. Both are flat, row after row."""
        grid = np.ascontiguousarray(coarse_values).reshape(self.coarse.shape)
        return product(self._by_row, product(grid, self._by_column.T)).ravel()


def _axis(count: int, step_deg: float, coarse_step_deg: float) -> _Axis:
    """Return the coarse nodes of one axis, or the fine ones if those are no more."""
    if coarse_step_deg > step_deg:
        places = _REACH + np.arange(count) * (step_deg / coarse_step_deg)
        coarse_count = math.ceil(places[-1]) + _REACH + 1
        if coarse_count < count:
            offsets = places[:, None] - np.arange(coarse_count)
            window = np.exp(-np.minimum(offsets**2, _REACH**2) / (2 * _WINDOW_VARIANCE))
            weights = np.where(np.abs(offsets) < _REACH, np.sinc(offsets) * window, 0)
            weights /= weights.sum(axis=1, keepdims=True)
            return _Axis(_REACH * coarse_step_deg, coarse_step_deg, weights)
    return _Axis(0.0, step_deg, np.eye(count))
