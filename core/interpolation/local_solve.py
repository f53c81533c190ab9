"""One of many small solves, which spares the inverse where it can.

With K = L Lᵀ, the variance that the points explain at a place is |L⁻¹ c|².

Where the noise keeps K well conditioned, L is found in single precision, which is twice as quick.
That moves a height by under 0.05 mm, a tenth of what a local solve leaves out anyway.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs, lapack

from ..common.progress import Progress
from .dense import Dense, project_at_places
from .kernel import row_blocks
from .solver import System

_MAX_SINGLE_CONDITION = 15_000
_SAMPLED_ROWS = 16
_FLOOR = 1e-9  # of the variance: too small to count, yet it keeps products clear of underflow


class LocalSolve:
    """``fewer`` is the solve of the system's first points, whose factor is then only extended."""

    def __init__(self, system: System, fewer: LocalSolve | None = None) -> None:
        self.system = system
        is_single = _condition(system) < _MAX_SINGLE_CONDITION
        self._type = np.float32 if is_single else np.float64
        self._floor_m2 = _FLOOR * (system.kernel.variance_m2 or 0) if is_single else 0.0
        self._factor: np.ndarray | None = None  # L; a spline's matrix has none
        if system.kernel.definite:
            is_alike = fewer is not None and fewer._type is self._type
            self._factor = self._cholesky(fewer._factor if fewer and is_alike else None)

    @cached_property
    def dense(self) -> Dense:
        return Dense(self.system)

    @cached_property
    def solved(self) -> np.ndarray:
        """K⁻¹ B. It is always in double precision, since B's columns nearly cancel later."""
        if self._factor is None:
            return self.dense.solved
        return lapack.dpotrs(self._factor, self.system.sides, lower=True)[0]

    def weights(self, mix: np.ndarray) -> np.ndarray:
        """Return K⁻¹ B mix for one combination of B, at less cost than ``solved``."""
        if self._factor is None:
            return self.solved @ mix
        potrs = get_lapack_funcs("potrs", dtype=self._type)
        return potrs(self._factor, self.system.sides @ mix, lower=True)[0]

    def inverse_diagonal(self, count: int) -> np.ndarray:
        """Return the diagonal of K⁻¹ for the first points."""
        if self._factor is None:
            return self.dense.inverse_diagonal[:count].copy()
        return self._squared_lengths(np.eye(len(self._factor), count, 0, self._type, "F"))

    def explained_m2(self, places: np.ndarray, progress: Progress) -> np.ndarray:
        system = self.system
        if self._factor is None:
            inverse = self.dense.inverse
            return project_at_places(system, self.solved, inverse, places, progress)[1]
        parts = [
            self._squared_lengths(self._between(system.samples.places, places[rows]))
            for rows in progress.each(row_blocks(len(places), len(self._factor), least=512))
        ]
        return np.concatenate(parts)

    def _between(self, first: np.ndarray, second: np.ndarray, lower: bool = False) -> np.ndarray:
        """Return the kernel in LAPACK's order; with ``lower``, its lower triangle alone."""
        matrix = np.zeros((len(second), len(first)), self._type)
        for rows in row_blocks(len(second), len(first)):
            start = rows.start if lower else 0
            block = self.system.kernel.between(second[rows], first[start:], self._type)
            np.add(block, self._floor_m2, out=matrix[rows, start:])
        return matrix.T

    def _squared_lengths(self, columns: np.ndarray) -> np.ndarray:
        trsm = get_blas_funcs("trsm", dtype=self._type)
        whitened = trsm(1.0, self._factor, columns, lower=True, overwrite_b=True)
        return np.einsum("ij,ij->j", whitened, whitened, dtype=float)

    def _cholesky(self, leading: np.ndarray | None) -> np.ndarray | None:
        """Return L, or None if rounding has made K indefinite."""
        trsm, syrk = get_blas_funcs(("trsm", "syrk"), dtype=self._type)
        potrf = get_lapack_funcs("potrf", dtype=self._type)
        known, places = 0 if leading is None else len(leading), self.system.samples.places
        added = self._between(places[known:], places[known:], lower=True)
        added.flat[:: len(added) + 1] += self.system.noise_m2[known:]
        if known:
            crossed = self._between(places[known:], places[:known])
            crossed = trsm(1.0, leading, crossed, side=1, lower=1, trans_a=1, overwrite_b=1)
            added = syrk(-1.0, crossed, 1.0, added, lower=True, overwrite_c=True)
        corner, failed = potrf(added, lower=True, clean=False, overwrite_a=True)
        if failed or not known:
            return None if failed else corner
        factor = np.zeros((len(places), len(places)), self._type, "F")
        factor[:known, :known], factor[known:, :known] = leading, crossed
        factor[known:, known:] = corner
        return factor


def _condition(system: System) -> float:
    """Return about the largest condition number that K can have: a row's sum over the noise."""
    places = system.samples.places
    if not system.kernel.definite or not len(places):
        return np.inf
    rows = system.kernel.between(places[:: len(places) // _SAMPLED_ROWS + 1], places)
    return float(rows.sum(axis=1).max() / system.noise_m2.min())
