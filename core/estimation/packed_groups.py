"""Symmetric matrices over independent groups of points.

The upper triangles of all the groups lie packed in one flat array, in LAPACK's order, so that a
covariance function is evaluated for all of them in one call.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg import blas, lapack
from scipy.spatial.distance import cdist


class PackedGroups:
    """Vectors and columns hold the groups' points one group after the other."""

    def __init__(self, places: list[np.ndarray]) -> None:
        triangles = [lapack.dtrttp(cdist(own, own, "sqeuclidean"))[0] for own in places]
        sizes = np.array([len(own) for own in places])
        self.squared_arcmin2 = np.concatenate(triangles)
        self.diagonal = np.cumsum(np.concatenate([np.arange(size) + 1 for size in sizes])) - 1
        self._rows, self._entries = _slices(sizes), _slices(sizes * (sizes + 1) // 2)

    def cholesky(self, packed: np.ndarray) -> list[np.ndarray] | None:
        """Return each group's factor, or None if a matrix is not positive definite."""
        factors = []
        for rows, entries in zip(self._rows, self._entries):
            matrix = lapack.dtpttr(rows.stop - rows.start, packed[entries])[0]
            factor, failed = lapack.dpotrf(matrix, clean=False, overwrite_a=True)
            if failed:
                return None
            factors.append(factor)
        return factors

    def solve(self, factors: list[np.ndarray], columns: np.ndarray) -> np.ndarray:
        parts = zip(factors, self._rows)
        return np.vstack([lapack.dpotrs(factor, columns[rows])[0] for factor, rows in parts])

    def times(self, packed: np.ndarray, vector: np.ndarray) -> np.ndarray:
        parts = [
            blas.dspmv(rows.stop - rows.start, 1.0, packed[entries], vector[rows])
            for rows, entries in zip(self._rows, self._entries)
        ]
        return np.concatenate(parts)

    def trace_weights(
        self, factors: list[np.ndarray], left: np.ndarray, right: np.ndarray
    ) -> np.ndarray:
        """Return w such that w · M is the trace of (K⁻¹ − left rightᵀ) M, for any packed M.

        The factors of K are used up.
        """
        parts = []
        for factor, rows in zip(factors, self._rows):
            inverse = lapack.dpotri(factor, overwrite_c=True)[0]
            twice = blas.dgemm(-2, left[rows], right[rows], 2, inverse, trans_b=1, overwrite_c=1)
            parts.append(lapack.dtrttp(twice)[0])
        weights = np.concatenate(parts)
        weights[self.diagonal] /= 2  # only the others stand for two entries
        return weights


def _slices(sizes: np.ndarray) -> list[slice]:
    return [slice(stop - size, stop) for size, stop in zip(sizes, np.cumsum(sizes))]
