"""Overlapping local solves, for networks too large for one.

The map is cut into cells of equal point counts. Each cell is solved with the points around it,
which screen off the rest: a few hundred while settings are being tried, and for the final
surface as many as make a difference. Near its edges, neighbouring answers are blended, so no
seam is left.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..common.progress import Progress
from ..geometry.lattice import Lattice
from ..geometry.sphere import longitude_near, positions_arcmin
from .cells import Cell, cells_of
from .chebyshev import Nodes
from .dense import Dense, project_at_places
from .kernel import row_blocks
from .local_solve import LocalSolve
from .samples import thinned
from .solver import Projection, Solver, System, nothing_explained
from .tiles import project_on_lattice

_GROWTH = 1.5
_SETTLED_M = 0.0004  # if half as many points again change a cell by less, it has enough
_MAX_MEMBERS = 3500
_MAX_SMOOTH_NODES = 10_000  # over a larger cell, skipping the points out of reach saves more
_SAMPLED_POINTS = 2000  # that stand for all in the trend's error, a small share of the whole


@dataclass(frozen=True, eq=False)
class _Patch:
    """A cell's solve. Inverses are not kept: together they would fill the memory."""

    cell: Cell
    members: np.ndarray  # indices of its points: the cell's own, the near ones, the rest
    near: int  # how many of them it has before it is widened
    system: System
    solved: np.ndarray
    inverse_diagonal: np.ndarray  # of the cell's own points

    @classmethod
    def of(cls, cell: Cell, members: np.ndarray, near: int, solve: LocalSolve) -> _Patch:
        diagonal = solve.inverse_diagonal(len(cell.own))
        return cls(cell, members, near, solve.system, solve.solved, diagonal)

    @classmethod
    def around(cls, cell: Cell, whole: System, least: int = 0) -> _Patch:
        near = cell.near_points(whole.samples)
        members = near if len(near) >= least else cell.further_points(whole.samples, near, least)
        return cls.of(cell, members, len(near), LocalSolve(whole.subset(members)))

    def widened(self, whole: System, mix: np.ndarray, progress: Progress) -> tuple[_Patch, float]:
        """The patch with enough points around it, and how much the last step changed it."""
        probes = self.cell.probes(whole.samples)
        members = self.cell.further_points(whole.samples, self.members, _MAX_MEMBERS)
        to_members = whole.kernel.rectangle(probes, whole.samples.places[members])
        count, solve, change_m = len(self.members), None, np.inf
        values_m = to_members[:, :count] @ (self.solved @ mix[:, 0])
        while change_m > _SETTLED_M and count < len(members):
            progress()
            count = min(int(_GROWTH * count), len(members))
            solve = LocalSolve(whole.subset(members[:count]), solve)
            narrower_m, values_m = values_m, to_members[:, :count] @ solve.weights(mix[:, 0])
            change_m = float(np.abs(values_m - narrower_m).max())
        if solve is None:
            return self, 0
        patch = _Patch.of(self.cell, members[:count], self.near, solve)
        return patch, change_m if count < len(whole.samples) else 0

    def at(
        self, places: np.ndarray, mix: np.ndarray, with_variance: bool, progress: Progress
    ) -> Projection:
        weights = self.solved @ mix
        sums, explained_m2 = project_at_places(self.system, weights, None, places, progress)
        if with_variance:
            explained_m2 = LocalSolve(self._nearer_system()).explained_m2(places, progress)
        return sums, explained_m2

    def on(
        self, lattice: Lattice, mix: np.ndarray, with_variance: bool, progress: Progress
    ) -> Projection:
        if nodes := Nodes.over(lattice, self.system.kernel.sampling_step_arcmin, _MAX_SMOOTH_NODES):
            sums, explained_m2 = self.at(nodes.places, mix, with_variance, progress)
            return np.column_stack([*map(nodes.filled, sums.T)]), nodes.filled(explained_m2)
        weights = self.solved @ mix
        sums, explained_m2 = project_on_lattice(self.system, weights, None, lattice, progress)
        if with_variance:
            near = Dense(self._nearer_system())
            _, explained_m2 = near.on(lattice, mix[:, :1], with_variance, progress)
        return sums, explained_m2

    def _nearer_system(self) -> System:
        """The variance settles long before the values do, so the nearer points give it."""
        return self.system.subset(np.arange(len(self.members))[: int(_GROWTH * self.near)])


class Patchwork(Solver):
    def __init__(
        self, system: System, progress: Progress, patches: list[_Patch] | None = None
    ) -> None:
        self.system = system
        if patches is None:
            cells = list(cells_of(system.samples))
            patches = [_Patch.around(cell, system) for cell in progress.each(cells)]
        self._patches = patches
        longitude_deg = system.samples.longitude_deg
        self._middle_deg = (longitude_deg.min() + longitude_deg.max()) / 2
        self.solved = np.empty_like(system.sides)
        self.inverse_diagonal = np.empty(len(system.samples))
        for patch in patches:
            own = patch.cell.own
            self.solved[own] = patch.solved[: len(own)]
            self.inverse_diagonal[own] = patch.inverse_diagonal

    def refined(self, mix: np.ndarray, progress: Progress) -> Solver:
        widened = [
            p.widened(self.system, mix, progress.held()) for p in progress.each(self._patches)
        ]
        solver = Patchwork(self.system, progress, [patch for patch, _ in widened])
        solver.unsettled_m = max(change_m for _, change_m in widened)
        return solver

    def with_noise(self, noise_m2: np.ndarray, progress: Progress) -> Solver:
        system = replace(self.system, noise_m2=noise_m2)
        patches = [
            _Patch.of(
                patch.cell, patch.members, patch.near, LocalSolve(system.subset(patch.members))
            )
            for patch in progress.each(self._patches)
        ]
        return Patchwork(system, progress, patches)

    def keeping(self, kept: np.ndarray, progress: Progress) -> Solver:
        system, new_index = self.system.subset(kept), np.cumsum(kept) - 1
        patches = []
        for patch in progress.each(self._patches):
            cell = replace(patch.cell, own=new_index[patch.cell.own[kept[patch.cell.own]]])
            if kept[patch.members].all():
                patches.append(replace(patch, cell=cell, members=new_index[patch.members]))
            else:
                widened = len(patch.members) > patch.near
                patches.append(_Patch.around(cell, system, len(patch.members) if widened else 0))
        return Patchwork(system, progress, patches)

    def kernel_times(self, columns: np.ndarray, progress: Progress) -> np.ndarray:
        kernel, places = self.system.kernel, self.system.samples.places
        sample = thinned(len(places), _SAMPLED_POINTS)
        product = np.empty_like(columns)
        for rows in progress.each(row_blocks(len(places), len(sample))):
            product[rows] = kernel.between(places[rows], places[sample]) @ columns[sample]
        # A point's covariance with itself is counted once, not scaled up with the sample.
        own = (kernel.variance_m2 or 0) * columns
        product[sample] -= own[sample]
        return product * (len(places) / len(sample)) + own

    def at(
        self,
        latitude_deg: np.ndarray,
        longitude_deg: np.ndarray,
        mix: np.ndarray,
        with_variance: bool,
        progress: Progress,
    ) -> Projection:
        longitude_deg = longitude_near(longitude_deg, self._middle_deg)
        blend = _Blend(len(latitude_deg), mix)
        for patch in progress.each(self._patches):
            weight = patch.cell.weight(longitude_deg, 0) * patch.cell.weight(latitude_deg, 1)
            inside = np.flatnonzero(weight > 0)
            if len(inside):
                places = positions_arcmin(latitude_deg[inside], longitude_deg[inside])
                part = patch.at(places, mix, with_variance, progress.held())
                blend.add(inside, weight[inside], part)
        return blend.result()

    def on(
        self, lattice: Lattice, mix: np.ndarray, with_variance: bool, progress: Progress
    ) -> Projection:
        longitudes_deg = longitude_near(lattice.longitudes_deg, self._middle_deg)
        blend, index = _Blend(lattice.size, mix), np.arange(lattice.size).reshape(lattice.shape)
        for patch in self._patches:
            down = patch.cell.weight(lattice.latitudes_deg, 1)
            across = patch.cell.weight(longitudes_deg, 0)
            if down.any() and across.any():
                window = _nonzero_span(down), _nonzero_span(across)
                part = patch.on(lattice.window(*window), mix, with_variance, progress.held())
                weight = np.outer(down[window[0]], across[window[1]])
                blend.add(index[window].ravel(), weight.ravel(), part)
        return blend.result()


class _Blend:
    """A weighted mean of projections."""

    def __init__(self, count: int, mix: np.ndarray) -> None:
        self._sums, self._explained_m2 = nothing_explained(count, mix)
        self._weight = np.zeros(count)

    def add(self, index: np.ndarray, weight: np.ndarray, part: Projection) -> None:
        self._sums[index] += weight[:, None] * part[0]
        self._explained_m2[index] += weight * part[1]
        self._weight[index] += weight

    def result(self) -> Projection:
        return self._sums / self._weight[:, None], self._explained_m2 / self._weight


def _nonzero_span(weight: np.ndarray) -> slice:
    nonzero = np.flatnonzero(weight)
    return slice(int(nonzero[0]), int(nonzero[-1]) + 1)
