"""One exact solve for all the points."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..common.progress import SILENT, Progress
from ..geometry.lattice import Lattice
from ..geometry.sphere import positions_arcmin
from .inversion import Inversion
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
        self._all = Inversion(system, signal, progress.held())
        self._kept = np.ones(len(signal), dtype=bool)
        self.solved, self.inverse_diagonal = self._all.solved, self._all.diagonal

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
        fewer._all = self._all
        removed, shares = fewer._downdate()
        fewer.solved = self._all.solved[still] - shares.T @ self._all.solved[~still]
        fewer.inverse_diagonal = self._all.diagonal[still] - (removed * shares).sum(0)
        return fewer

    def _downdate(self) -> tuple[np.ndarray, np.ndarray]:
        """W[R, kept], and W[R, R]⁻¹ times it."""
        rows = self._all.inverse[~self._kept]
        removed = rows[:, self._kept]
        return removed, np.linalg.solve(rows[:, ~self._kept], removed)

    @cached_property
    def inverse(self) -> np.ndarray:
        if self._kept.all():
            return self._all.inverse
        removed, shares = self._downdate()
        return _part(self._all.inverse, self._kept) - product(removed.T, shares)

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
