"""Evaluating a dense solve on a lattice, quickly.

Over one tile, the kernel of most points is either nothing or smooth. Points beyond its reach are
skipped. Smooth ones are evaluated at 16 × 16 Chebyshev nodes and interpolated. Only the few near
points whose kernel is rough there are evaluated at every node. The result is that of the plain
formulas to about 0.001 mm.
"""

from __future__ import annotations

import numpy as np
from scipy.spatial.distance import cdist

from ..common.progress import Progress
from ..geometry.lattice import Lattice
from ..geometry.sphere import positions_arcmin
from .chebyshev import interpolation, places_at
from .kernel import row_blocks
from .products import product, triangle_product
from .solver import Projection, System

_ORDER = 16
_GAP_CELLS = 6  # along each side of a tile
_WIDEST_DEG = 30  # near a pole, a wider tile is not smooth however small it is on the ground
_KERNEL_COST = 400  # one kernel value, in multiply-adds of a matrix product


def project_on_lattice(
    system: System,
    weights: np.ndarray,
    inverse: np.ndarray | None,
    lattice: Lattice,
    progress: Progress,
) -> Projection:
    sums = np.zeros((*lattice.shape, weights.shape[1]))
    explained_m2 = np.zeros(lattice.shape)
    pending = [(slice(0, lattice.rows), slice(0, lattice.columns), np.arange(len(weights)))]
    done = 0
    while pending:
        progress(done / lattice.size)
        rows, columns, candidates = pending.pop()
        tile = _Tile(system, lattice.window(rows, columns), candidates, inverse is not None)
        if len(tile.reached) and tile.worth_halving():
            pending += [(*half, tile.reached) for half in tile.halves(rows, columns)]
            continue
        if len(tile.reached):
            tile.project(weights, inverse, sums[rows, columns], explained_m2[rows, columns])
        done += tile.lattice.size
    return sums.reshape(lattice.size, -1), explained_m2.ravel()


class _Tile:
    def __init__(
        self, system: System, lattice: Lattice, candidates: np.ndarray, with_variance: bool
    ) -> None:
        self.kernel, self.places, self.lattice = system.kernel, system.samples.places, lattice
        self._with_variance = with_variance
        outline = places_at(self.lattice, *[np.array([0, 0.5, 1])] * 2)
        self._half_height, self._half_width = np.linalg.norm(outline[[1, 3]] - outline[4], axis=1)
        gap = self._gap_arcmin(self.places[candidates])
        within = gap < self.kernel.reach_arcmin
        self.reached = candidates[within]
        # Half a side away from the tile, even a kernel with a cusp is smooth over it.
        half_side = max(self._half_height, self._half_width)
        rough_reach = self.kernel.rough_reach_arcmin(half_side)
        self._near = gap[within] < (-np.inf if rough_reach is None else min(rough_reach, half_side))

    def _gap_arcmin(self, places: np.ndarray) -> np.ndarray:
        """Return a close lower bound of each place's distance from the tile."""
        edges = np.linspace(0, 1, _GAP_CELLS + 1)
        middles = (edges[1:] + edges[:-1]) / 2
        centres = places_at(self.lattice, middles, middles)
        radius = cdist(places_at(self.lattice, edges, edges), centres).min(axis=1).max()
        return cdist(places, centres).min(axis=1, initial=np.inf) - radius

    def _cost(self, nodes: int, points: int) -> int:
        return nodes * points * (_KERNEL_COST + points * self._with_variance)

    def worth_halving(self) -> bool:
        """Halving about doubles the smooth part's cost, and cuts the rough part's by a third."""
        if self.lattice.east_deg - self.lattice.west_deg > _WIDEST_DEG:
            return True
        rough_cost = self._cost(self.lattice.size, int(self._near.sum()))
        return rough_cost > 3 * self._cost(_ORDER**2, len(self.reached) + _ORDER**2 // 2)

    def halves(self, rows: slice, columns: slice) -> list[tuple[slice, slice]]:
        too_wide = self.lattice.east_deg - self.lattice.west_deg > _WIDEST_DEG
        if self._half_height > self._half_width and not too_wide:
            return [(half, columns) for half in _halved(rows)]
        return [(rows, half) for half in _halved(columns)]

    def project(
        self,
        weights: np.ndarray,
        inverse: np.ndarray | None,
        sums: np.ndarray,
        explained_m2: np.ndarray,
    ) -> None:
        """Fill the tile's share of the two results."""
        down, by_row = interpolation(self.lattice.rows, _ORDER)
        across, by_column = interpolation(self.lattice.columns, _ORDER)

        def along_rows(coarse: np.ndarray) -> np.ndarray:
            """Values at the coarse nodes, carried to every column of the coarse rows."""
            by_place = coarse.reshape(len(down), len(across), -1).swapaxes(0, 1)
            carried = product(by_column, by_place.reshape(len(across), -1))
            by_coarse_row = carried.reshape(len(by_column), len(down), -1).swapaxes(0, 1)
            return by_coarse_row.reshape(len(down), -1)

        far, near = self.reached[~self._near], self.reached[self._near]
        smooth = self.kernel.between(places_at(self.lattice, down, across), self.places[far])
        sums[:] = product(by_row, along_rows(product(smooth, weights[far]))).reshape(sums.shape)
        if inverse is not None:
            # The kernel is interpolated, not the three parts of cᵀ K⁻¹ c, which nearly cancel.
            among_far = product(triangle_product(smooth, _part(inverse, far, far)), smooth.T)
            explained_m2[:] = _quadratic_form(among_far, by_row, by_column)
        if not len(near):
            return
        if inverse is not None:
            crossed = along_rows(2 * product(smooth, _part(inverse, near, far).T))
            among_near = _part(inverse, near, near)
        nodes = positions_arcmin(self.lattice.latitudes_deg[:, None], self.lattice.longitudes_deg)
        for rows in row_blocks(self.lattice.rows, self.lattice.columns * len(near), least=2):
            rough = self.kernel.between(nodes[rows].reshape(-1, 3), self.places[near])
            sums[rows] += product(rough, weights[near]).reshape(sums[rows].shape)
            if inverse is not None:
                partner = triangle_product(rough, among_near)
                partner += product(by_row[rows], crossed).reshape(rough.shape)
                share_m2 = np.einsum("ij,ij->i", rough, partner)
                explained_m2[rows] += share_m2.reshape(-1, self.lattice.columns)


def _part(matrix: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    return matrix.take(rows, axis=0).take(columns, axis=1)  # quicker than indexing with both


def _halved(indices: slice) -> tuple[slice, slice]:
    middle = (indices.start + indices.stop) // 2
    return slice(indices.start, middle), slice(middle, indices.stop)


def _quadratic_form(matrix: np.ndarray, by_row: np.ndarray, by_column: np.ndarray) -> np.ndarray:
    """vᵀ M v at every node, where v is the outer product of its row's and its column's weights."""
    height, width = by_row.shape[1], by_column.shape[1]
    paired = matrix.reshape(height, width, height, width).transpose(0, 2, 1, 3)
    rows, columns = ((w[:, :, None] * w[:, None]).reshape(len(w), -1) for w in (by_row, by_column))
    return product(product(rows, paired.reshape(height**2, width**2)), columns.T)
