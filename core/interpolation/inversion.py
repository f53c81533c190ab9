"""Inverting K = kernel + noise for all the points of one solve."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy.linalg import lapack, lu_factor, lu_solve

from ..common.progress import Progress
from .solver import System


class Inversion:
    """K⁻¹ B and the diagonal of K⁻¹. The rest of K⁻¹ waits, since a noise sweep does not need it.

    K⁻¹ B comes from the factors, which is the more accurate way.
    """

    def __init__(self, system: System, signal: np.ndarray, progress: Progress) -> None:
        factor = _cholesky(system, signal)
        progress()
        if factor is None:
            self.solved, self.inverse = _solve_indefinite(system, signal, progress)
            self.diagonal = self.inverse.diagonal()
            return
        self.solved = lapack.dpotrs(factor, system.sides, lower=True)[0]
        self._root = lapack.dtrtri(factor, lower=True, overwrite_c=True)[0]  # K⁻¹ = rootᵀ root
        self.diagonal = np.einsum("ij,ij->j", self._root, self._root)

    @cached_property
    def inverse(self) -> np.ndarray:
        root = self._root
        del self._root  # it is overwritten, which spares a matrix
        return _mirrored(lapack.dlauum(root, lower=True, overwrite_c=True)[0].T)


def _cholesky(system: System, signal: np.ndarray) -> np.ndarray | None:
    if not system.kernel.definite:
        return None
    matrix = _with_noise(system, signal)
    factor, failed = lapack.dpotrf(matrix, lower=True, overwrite_a=True)
    return None if failed else factor


def _solve_indefinite(
    system: System, signal: np.ndarray, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    factors = lu_factor(_with_noise(system, signal), overwrite_a=True, check_finite=False)
    progress()
    solved = lu_solve(factors, system.sides, check_finite=False)
    work = 64 * len(signal)  # room for LAPACK's blocked algorithm
    return solved, lapack.dgetri(*factors, lwork=work, overwrite_lu=True)[0].T


def _with_noise(system: System, signal: np.ndarray) -> np.ndarray:
    matrix = signal.copy()
    matrix.flat[:: len(matrix) + 1] += system.noise_m2
    return matrix.T  # the same matrix in LAPACK's order, so that it works in place


def _mirrored(upper: np.ndarray) -> np.ndarray:
    """A matrix with its upper triangle copied over its lower one, in place."""
    for start in range(0, len(upper), 64):
        rows = slice(start, start + 64)
        corner = np.triu(upper[rows, rows])
        upper[rows.stop :, rows] = upper[rows, rows.stop :].T
        upper[rows, rows] = corner + np.triu(corner, 1).T
    return upper
