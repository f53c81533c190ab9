"""One exact solve for all the points."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.linalg import lapack, lu_factor, lu_solve

from ..common.progress import SILENT, Progress
from ..geometry.lattice import Lattice
from ..geometry.sphere import positions_arcmin
from .kernel import row_blocks
from .products import product
from .solver import Projection, Solver, System, nothing_explained
from .tiles import project_on_lattice

_MAX_DOWNDATED_FRACTION = 0.2  # of the points; beyond it a fresh solve is quicker


class Dense(Solver):
    def __init__(
        self, system: System, progress: Progress = SILENT, signal: np.ndarray | None = None
    ) -> None:
        self.system = system
        if signal is None:
            signal = system.kernel.matrix(system.samples.places, progress.held())
        # The solve for all points, which solvers for fewer of them share.
        self._signal = signal
        self._all_solved, self._all_inverse = _solve(system, signal, progress.held())
        self._kept = np.ones(len(signal), dtype=bool)
        self.solved, self.inverse_diagonal = self._all_solved, self._all_inverse.diagonal()

    def with_noise(self, noise_m2: np.ndarray, progress: Progress) -> Solver:
        system = replace(self.system, noise_m2=noise_m2)
        return type(self)(system, progress, _part(self._signal, self._kept))

    def keeping(self, kept: np.ndarray, progress: Progress) -> Solver:
        """Removing the points R takes W[:, R] W[R, R]⁻¹ W[R, :] off the inverse W."""
        still = self._kept.copy()
        still[still] = kept
        if (~still).mean() > _MAX_DOWNDATED_FRACTION:
            return type(self)(self.system.subset(kept), progress, _part(self._signal, still))
        fewer = object.__new__(type(self))
        fewer.system, fewer._kept, fewer._signal = self.system.subset(kept), still, self._signal
        fewer._all_solved, fewer._all_inverse = self._all_solved, self._all_inverse
        removed, shares = fewer._downdate()
        fewer.solved = self._all_solved[still] - shares.T @ self._all_solved[~still]
        fewer.inverse_diagonal = self._all_inverse.diagonal()[still] - (removed * shares).sum(0)
        return fewer

    def _downdate(self) -> tuple[np.ndarray, np.ndarray]:
        """W[R, kept], and W[R, R]⁻¹ times it."""
        rows = self._all_inverse[~self._kept]
        removed = rows[:, self._kept]
        return removed, np.linalg.solve(rows[:, ~self._kept], removed)

    @cached_property
    def inverse(self) -> np.ndarray:
        if self._kept.all():
            return self._all_inverse
        removed, shares = self._downdate()
        return _part(self._all_inverse, self._kept) - product(removed.T, shares)

    def kernel_times(self, columns: np.ndarray, progress: Progress) -> np.ndarray:
        padded = np.zeros((len(self._kept), columns.shape[1]))
        padded[self._kept] = columns
        return product(self._signal, padded)[self._kept]

    def at(
        self,
        latitude_deg: np.ndarray,
        longitude_deg: np.ndarray,
        mix: np.ndarray,
        with_variance: bool,
        progress: Progress,
    ) -> Projection:
        places = positions_arcmin(latitude_deg, longitude_deg)
        inverse = self.inverse if with_variance else None
        return project_at_places(self.system, self.solved @ mix, inverse, places, progress)

    def on(
        self, lattice: Lattice, mix: np.ndarray, with_variance: bool, progress: Progress
    ) -> Projection:
        inverse = self.inverse if with_variance else None
        return project_on_lattice(self.system, self.solved @ mix, inverse, lattice, progress)


def project_at_places(
    system: System,
    weights: np.ndarray,
    inverse: np.ndarray | None,
    places: np.ndarray,
    progress: Progress,
) -> Projection:
    sums, explained_m2 = nothing_explained(len(places), weights)
    blocks = row_blocks(len(places), len(weights), least=16 if inverse is None else 256)
    for rows in progress.each(blocks):
        kernel = system.kernel.between(places[rows], system.samples.places)
        sums[rows] = product(kernel, weights)
        if inverse is not None:
            explained_m2[rows] = np.einsum("ij,ij->i", product(kernel, inverse), kernel)
    return sums, explained_m2


def _part(matrix: np.ndarray, kept: np.ndarray) -> np.ndarray:
    return matrix if kept.all() else matrix[kept][:, kept]


def _solve(system: System, signal: np.ndarray, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
    """K⁻¹ B and K⁻¹. The former comes from the factors, which is the more accurate way."""
    factor = _cholesky(system, signal)
    progress()
    if factor is None:
        return _solve_indefinite(system, signal, progress)
    solved = lapack.dpotrs(factor, system.sides, lower=True)[0]
    return solved, mirrored(lapack.dpotri(factor, lower=True, overwrite_c=True)[0].T)


def _cholesky(system: System, signal: np.ndarray) -> np.ndarray | None:
    if not system.kernel.definite:
        return None
    matrix = _with_noise(system, signal)
    factor, failed = lapack.dpotrf(matrix, lower=True, clean=False, overwrite_a=True)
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


def mirrored(upper: np.ndarray) -> np.ndarray:
    """A matrix with its upper triangle copied over its lower one, in place."""
    for start in range(0, len(upper), 64):
        rows = slice(start, start + 64)
        corner = np.triu(upper[rows, rows])
        upper[rows.stop :, rows] = upper[rows, rows.stop :].T
        upper[rows, rows] = corner + np.triu(corner, 1).T
    return upper
