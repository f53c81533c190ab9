"""What collocation and the splines have in common: a function of two places."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy.spatial.distance import cdist

from ..common.progress import SILENT, Progress
from ..data.terms import Term

BLOCK_ENTRIES = 60_000  # blocks of this size stay in the processor's cache


class Kernel(ABC):
    """A covariance in m², or a spline's Green's function scaled to act as one."""

    variance_m2: float | None = None  # C(0); None for a kernel that implies no error
    least_noise_m2: float  # keeps the system solvable when points coincide
    detail_arcmin: float  # the size of the finest feature that it can draw
    reach_arcmin: float = math.inf  # it is negligible beyond
    sampling_step_arcmin: float = 0.0  # nodes this close hold all its detail; none do at a cusp
    definite: bool = True
    terms: tuple[Term, ...] = ()  # of a covariance
    length_km: float | None = None  # against which a tension is measured

    @abstractmethod
    def of_squared(self, distance_arcmin2: np.ndarray) -> np.ndarray:
        """The kernel at squared distances, which it may overwrite."""

    def rough_reach_arcmin(self, half_side_arcmin: float) -> float | None:
        """How far from a point it is too rough to interpolate over a tile; None for nowhere."""
        return math.inf

    def between(self, first: np.ndarray, second: np.ndarray, dtype: type = float) -> np.ndarray:
        """The kernel from each of some Cartesian places to each of some others."""
        return self.of_squared(cdist(first, second, "sqeuclidean").astype(dtype, copy=False))

    def rectangle(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The same as ``between``, and quicker for many places."""
        matrix = np.empty((len(first), len(second)))
        for rows in row_blocks(len(first), len(second)):
            matrix[rows] = self.between(first[rows], second)
        return matrix

    def matrix(self, places: np.ndarray, progress: Progress = SILENT) -> np.ndarray:
        """The kernel among places, with each pair computed once."""
        matrix = np.empty((len(places), len(places)))
        for rows in progress.each(row_blocks(len(places), len(places) // 2)):
            block = self.between(places[rows], places[rows.start :])
            matrix[rows, rows.start :] = block
            matrix[rows.start :, rows] = block.T
        return matrix


def row_blocks(rows: int, columns: int, least: int = 16) -> list[slice]:
    height = max(least, BLOCK_ENTRIES // max(columns, 1))
    return [slice(start, min(start + height, rows)) for start in range(0, rows, height)]
