"""Overlapping local solves, for networks too large for one.

The map is cut into cells of equal point counts. Each cell is solved with the points around it,
which screen off the rest. Near its edges, neighbouring answers are blended, so no seam is left.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..lattice import Extent, Lattice
from ..progress import Progress
from ..sphere import longitude_near, positions_arcmin
from .dense import Dense, project_at_places
from .kernel import row_blocks
from .samples import Samples, thinned
from .solver import Projection, Solver, System, nothing_explained
from .surroundings import surrounded
from .tiles import project_on_lattice

_CELL_POINTS = 360  # at most
_BLEND = 0.05  # of a cell's side, on either side of its edge
_SAMPLED_POINTS = 2000  # that stand for all in the trend's error, a small share of the whole


@dataclass(frozen=True, eq=False)
class _Cell:
    bounds: Extent  # within the points' own
    open_sides: tuple[bool, ...]  # on the rim of the network, where it goes on for ever
    own: np.ndarray  # indices of its points

    @property
    def blended_bounds(self) -> Extent:
        west, south, east, north = self.bounds
        across, down = _BLEND * (east - west), _BLEND * (north - south)
        return Extent(west - across, south - down, east + across, north + down)

    def weight(self, degrees: np.ndarray, axis: int) -> np.ndarray:
        """The blending weight along longitude (axis 0) or latitude (axis 1)."""
        weight = np.ones(len(degrees))
        for side in (axis, axis + 2):
            if not self.open_sides[side]:
                edge, beyond = self.bounds[side], self.blended_bounds[side]
                half_width = max(abs(edge - beyond), 1e-9) * (1 if side == axis else -1)
                ramp = np.clip(0.5 + (degrees - edge) / (2 * half_width), 0, 1)
                weight *= ramp**2 * (3 - 2 * ramp)
        return weight


@dataclass(frozen=True, eq=False)
class _Patch:
    """A cell's solve. Inverses are not kept: together they would fill the memory."""

    cell: _Cell
    members: np.ndarray  # the points that are in it one by one, its own first
    system: System
    solved: np.ndarray
    inverse_diagonal: np.ndarray

    @classmethod
    def solve(cls, cell: _Cell, whole: System) -> _Patch:
        members, system = surrounded(whole, cell.own, cell.blended_bounds)
        dense = Dense(system)
        return cls(cell, members, system, dense.solved, dense.inverse_diagonal.copy())

    def inverse(self, wanted: bool) -> np.ndarray | None:
        return Dense(self.system).inverse if wanted else None


class Patchwork(Solver):
    def __init__(
        self, system: System, progress: Progress, patches: list[_Patch] | None = None
    ) -> None:
        self.system = system
        if patches is None:
            cells = list(_cells(system.samples))
            patches = [_Patch.solve(cell, system) for cell in progress.each(cells)]
        self._patches = patches
        longitude_deg = system.samples.longitude_deg
        self._middle_deg = (longitude_deg.min() + longitude_deg.max()) / 2
        self.solved = np.empty_like(system.sides)
        self.inverse_diagonal = np.empty(len(system.samples))
        for patch in patches:
            own = patch.cell.own
            self.solved[own] = patch.solved[: len(own)]
            self.inverse_diagonal[own] = patch.inverse_diagonal[: len(own)]

    def with_noise(self, noise_m2: np.ndarray, progress: Progress) -> Solver:
        return Patchwork(replace(self.system, noise_m2=noise_m2), progress)

    def keeping(self, kept: np.ndarray, progress: Progress) -> Solver:
        system, new_index = self.system.subset(kept), np.cumsum(kept) - 1
        patches = []
        for patch in progress.each(self._patches):
            cell = replace(patch.cell, own=new_index[patch.cell.own[kept[patch.cell.own]]])
            if kept[patch.members].all():
                patches.append(replace(patch, cell=cell, members=new_index[patch.members]))
            else:
                patches.append(_Patch.solve(cell, system))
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
                solve = patch.system, patch.solved @ mix, patch.inverse(with_variance)
                blend.add(
                    inside, weight[inside], project_at_places(*solve, places, progress.held())
                )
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
                solve = patch.system, patch.solved @ mix, patch.inverse(with_variance)
                part = project_on_lattice(*solve, lattice.window(*window), progress.held())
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


def _cells(samples: Samples) -> Iterator[_Cell]:
    """Halve the map at the median point of its longer side, again and again."""
    degrees = np.column_stack([samples.longitude_deg, samples.latitude_deg])
    pending = [
        _Cell(Extent(*degrees.min(0), *degrees.max(0)), (True,) * 4, np.arange(len(samples)))
    ]
    while pending:
        cell = pending.pop()
        if len(cell.own) <= _CELL_POINTS:
            yield cell
            continue
        west, south, east, north = cell.bounds
        axis = int(north - south > (east - west) * np.cos(np.radians(south + north) / 2))
        halves = np.array_split(cell.own[np.argsort(degrees[cell.own, axis], kind="stable")], 2)
        cut = (degrees[halves[0][-1], axis] + degrees[halves[1][0], axis]) / 2
        for half, side in zip(halves, (axis + 2, axis)):
            bounds, open_sides = list(cell.bounds), list(cell.open_sides)
            bounds[side], open_sides[side] = cut, False
            pending.append(_Cell(Extent(*bounds), tuple(open_sides), half))
