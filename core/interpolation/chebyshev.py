"""Carrying a smooth function from Chebyshev nodes over a lattice to the lattice's own nodes."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from ..geometry.lattice import Lattice
from ..geometry.sphere import positions_arcmin
from .products import product

_NODES_PER_STEP = 1.0  # which keeps an error map to about 0.03 mm, and heights far closer
_SPARE_NODES = 6  # along a side, however short it is
_NODES_PER_DEGREE = 0.1  # for the bend of a parallel, however smooth the function is on the ground


class Nodes:
    """Chebyshev nodes over a lattice, so many down and so many across."""

    def __init__(self, lattice: Lattice, rows: int, columns: int) -> None:
        down, self._by_row = interpolation(lattice.rows, rows)
        across, self._by_column = interpolation(lattice.columns, columns)
        self.places = places_at(lattice, down, across)

    @classmethod
    def over(cls, lattice: Lattice, step_arcmin: float, max_nodes: int) -> Nodes | None:
        """Return nodes that hold what an even step holds, or None if that takes too many."""
        if not step_arcmin:
            return None
        west, south, east, north = lattice.extent
        nodes_per_deg = _NODES_PER_STEP * 60 / step_arcmin
        across_per_deg = nodes_per_deg * lattice.widest_cosine + _NODES_PER_DEGREE
        rows = min(math.ceil((north - south) * nodes_per_deg) + _SPARE_NODES, lattice.rows)
        columns = min(math.ceil((east - west) * across_per_deg) + _SPARE_NODES, lattice.columns)
        return cls(lattice, rows, columns) if rows * columns <= max_nodes else None

    def filled(self, values: np.ndarray) -> np.ndarray:
        """Return the values at the lattice's nodes. Both are flat, row after row."""
        grid = values.reshape(self._by_row.shape[1], -1)
        return product(self._by_row, product(grid, self._by_column.T)).ravel()


def places_at(lattice: Lattice, down: np.ndarray, across: np.ndarray) -> np.ndarray:
    """Return the places at fractions of a lattice's height and width, row after row."""
    west, south, east, north = lattice.extent
    latitude_deg, longitude_deg = north + down * (south - north), west + across * (east - west)
    return positions_arcmin(latitude_deg[:, None], longitude_deg).reshape(-1, 3)


@lru_cache(maxsize=128)
def interpolation(count: int, order: int) -> tuple[np.ndarray, np.ndarray]:
    """Return coarse nodes as fractions of a side, and the matrix from them to even ones."""
    even = np.linspace(-1, 1, count)
    if count <= order:
        return (even + 1) / 2, np.eye(count)
    coarse = chebyshev.chebpts1(order)
    to_series = np.linalg.inv(chebyshev.chebvander(coarse, order - 1))
    return (coarse + 1) / 2, chebyshev.chebvander(even, order - 1) @ to_series
