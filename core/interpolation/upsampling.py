"""Evaluating a smooth surface on coarse nodes, and filling in the nodes between them.

A sum of Gaussians has next to no detail finer than its shortest length, and neither has its
variance. By the sampling theorem, nodes that are close enough hold all of it. The values between
them come from Shannon's sinc series, which a Gaussian window cuts off after a few nodes.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from ..geometry.lattice import Lattice

_REACH = 12  # coarse nodes on each side of a place
_WINDOW_VARIANCE = _REACH / 2  # in coarse steps²; a narrower one blurs, a wider one is cut off
_MAX_STEP_DEG = 1.0  # a parallel near a pole is a small circle, however long the kernel is
_MAX_COARSE_FRACTION = 0.7  # of the fine nodes; with more, filling in saves no time


class _Axis(NamedTuple):
    fine_count: int
    step_deg: float
    coarse_step_deg: float

    @classmethod
    def of(cls, count: int, step_deg: float, coarse_step_deg: float) -> _Axis:
        """Return the axis with coarse nodes, or with the fine ones if those are no more."""
        axis = cls(count, step_deg, max(coarse_step_deg, step_deg))
        return axis if axis.coarse_count < count else cls(count, step_deg, step_deg)

    @property
    def margin(self) -> int:
        """The number of coarse nodes before the first fine one."""
        return _REACH if self.coarse_step_deg > self.step_deg else 0

    @property
    def coarse_count(self) -> int:
        span = (self.fine_count - 1) * (self.step_deg / self.coarse_step_deg)
        return math.ceil(span) + 2 * self.margin + 1


class Upsampling:
    """Coarse nodes around a lattice, no further apart on the ground than ``step_arcmin``."""

    def __init__(self, fine: Lattice, step_arcmin: float) -> None:
        step_deg = min(step_arcmin / 60, _MAX_STEP_DEG)
        if max(fine.north_deg, -fine.south_deg) + (_REACH + 1) * step_deg > 90:
            step_deg = 0.0
        across_deg = min(step_deg / fine.widest_cosine, _MAX_STEP_DEG)
        self._down = down = _Axis.of(fine.rows, fine.latitude_step_deg, step_deg)
        self._across = across = _Axis.of(fine.columns, fine.longitude_step_deg, across_deg)
        self.coarse = Lattice(
            fine.north_deg + down.margin * down.coarse_step_deg,
            fine.west_deg - across.margin * across.coarse_step_deg,
            down.coarse_step_deg,
            across.coarse_step_deg,
            down.coarse_count,
            across.coarse_count,
        )
        self.is_worthwhile = self.coarse.size < _MAX_COARSE_FRACTION * fine.size

    def filled(self, coarse_values: np.ndarray) -> np.ndarray:
        """Return the values at the fine nodes. Both are flat, row after row."""
        grid = coarse_values.reshape(self.coarse.shape)
        return _filled_down(_filled_down(grid.T, self._across).T, self._down).ravel()


def _filled_down(coarse_values: np.ndarray, axis: _Axis) -> np.ndarray:
    return _weights(axis) @ coarse_values if axis.margin else coarse_values


@lru_cache(maxsize=8)  # the tiles of a grid share them
def _weights(axis: _Axis) -> csr_matrix:
    """Return a row for each fine node, and a column for each coarse one."""
    places = _REACH + np.arange(axis.fine_count) * (axis.step_deg / axis.coarse_step_deg)
    around = places.astype(int)[:, None] + np.arange(1 - _REACH, _REACH + 1)
    offsets = places[:, None] - around
    weights = np.sinc(offsets) * np.exp(-(offsets**2) / (2 * _WINDOW_VARIANCE))
    weights /= weights.sum(axis=1, keepdims=True)
    starts = 2 * _REACH * np.arange(axis.fine_count + 1)
    return csr_matrix(
        (weights.ravel(), around.ravel(), starts), (axis.fine_count, axis.coarse_count)
    )
