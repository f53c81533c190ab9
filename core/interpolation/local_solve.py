"""One of many small solves, which spares the inverse where it can.

With K = L Lᵀ, the variance that the points explain at a place is |L⁻¹ c|².
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy.linalg import blas, lapack

from ..common.progress import Progress
from .dense import Dense, project_at_places
from .kernel import row_blocks
from .solver import System


class LocalSolve:
    """``fewer`` is the solve of the system's first points, whose factor is then only extended."""

    def __init__(self, system: System, fewer: LocalSolve | None = None) -> None:
        self.system = system
        self._factor: np.ndarray | None = None  # L; a spline's matrix has none
        if system.kernel.definite:
            self._factor = _factor(system, fewer._factor if fewer else None)

    @cached_property
    def dense(self) -> Dense:
        return Dense(self.system)

    @cached_property
    def solved(self) -> np.ndarray:
        """K⁻¹ B."""
        if self._factor is None:
            return self.dense.solved
        return lapack.dpotrs(self._factor, self.system.sides, lower=True)[0]

    def inverse_diagonal(self, count: int) -> np.ndarray:
        """Return the diagonal of K⁻¹ for the first points."""
        if self._factor is None:
            return self.dense.inverse_diagonal[:count].copy()
        return self._squared_lengths(np.eye(len(self._factor), count, order="F"))

    def explained_m2(self, places: np.ndarray, progress: Progress) -> np.ndarray:
        system = self.system
        if self._factor is None:
            inverse = self.dense.inverse
            return project_at_places(system, self.solved, inverse, places, progress)[1]
        parts = [
            self._squared_lengths(system.kernel.rectangle(places[rows], system.samples.places).T)
            for rows in progress.each(row_blocks(len(places), len(self._factor), least=256))
        ]
        return np.concatenate(parts)

    def _squared_lengths(self, columns: np.ndarray) -> np.ndarray:
        whitened = blas.dtrsm(1.0, self._factor, columns, lower=True, overwrite_b=True)
        return np.einsum("ij,ij->j", whitened, whitened)


def _factor(system: System, leading: np.ndarray | None) -> np.ndarray | None:
    """Return L, or None if rounding has made K indefinite. Only its lower triangle counts."""
    known, places = 0 if leading is None else len(leading), system.samples.places
    added = system.kernel.matrix(places[known:]).T  # in LAPACK's order, so that it works in place
    added.flat[:: len(added) + 1] += system.noise_m2[known:]
    if known:
        crossed = system.kernel.rectangle(places[:known], places[known:]).T
        crossed = blas.dtrsm(1.0, leading, crossed, side=1, lower=1, trans_a=1, overwrite_b=1)
        added = blas.dsyrk(-1.0, crossed, 1.0, added, lower=True, overwrite_c=True)
    corner, failed = lapack.dpotrf(added, lower=True, clean=False, overwrite_a=True)
    if failed or not known:
        return None if failed else corner
    factor = np.empty((len(places), len(places)), order="F")
    factor[:known, :known], factor[known:, :known] = leading, crossed
    factor[known:, known:] = corner
    return factor
