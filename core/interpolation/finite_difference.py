"""Finite-difference gridding in tension, after Smith and Wessel (1990).

On a lattice, (1 − t) L² ∇⁴z − t ∇²z = 0 holds at every node but the corners of cells with a point.
The surface is bilinear in each cell, and level across the lattice's edges. A cosine transform
diagonalises that operator, so its Green's function is known exactly: nothing iterates, and
leave-one-out has the same closed form as for the other methods.
"""

from __future__ import annotations

from itertools import product

import numpy as np
from scipy.fft import dctn, idctn

from ..common.errors import refusal
from ..common.progress import Progress
from ..data.grid import Grid, corners
from ..geometry.lattice import Lattice
from ..geometry.sphere import degrees_of
from .dense import Dense
from .kernel import Kernel
from .solver import Projection, Solver
from .spline import Spline

MAX_POINTS = 6000
MAX_NODES = 10_000_000


def refuse_if_too_large(points: int, lattice: Lattice) -> None:
    if points > MAX_POINTS or lattice.size > MAX_NODES:
        raise refusal(
            "surface_method_too_large",
            "The surface method holds at most {max_points:,} points and {max_nodes:,} nodes in "
            "memory, and this job has {points:,} and {nodes:,}. Use the spline or "
            "collocation, or a larger step.",
            max_points=MAX_POINTS,
            max_nodes=MAX_NODES,
            points=points,
            nodes=lattice.size,
        )


class FiniteDifference(Kernel):
    """The lattice's counterpart of a spline: it solves the same equation, on the same scale."""

    def __init__(self, spline: Spline, lattice: Lattice) -> None:
        self._spline, self.lattice, self.length_km = spline, lattice, spline.length_km
        self.least_noise_m2 = 100 * spline.least_noise_m2
        self.detail_arcmin = spline.detail_arcmin
        self._constant_m2 = 1000 * spline.scale_m2  # stands for the free mean
        down, across = lattice.cell_arcmin
        laplacian = _eigenvalues(lattice.rows, down)[:, None] + _eigenvalues(
            lattice.columns, across
        )
        laplacian[0, 0] = np.inf
        operator = laplacian**2 / spline.per_arcmin**2 + laplacian
        self._spectrum_m2 = spline.scale_m2 * 2 * np.pi / (down * across) / operator
        self._green_m2 = idctn(self._spectrum_m2, type=1)

    def of_squared(self, distance_arcmin2: np.ndarray) -> np.ndarray:
        """The spline's, which the lattice's own follows over a cell or more, away from edges."""
        return self._spline.of_squared(distance_arcmin2)

    def between(self, first: np.ndarray, second: np.ndarray, dtype: type = float) -> np.ndarray:
        """Every pair of corners, directly and through the mirror of each edge."""
        ones, others = (corners(self.lattice, *degrees_of(places)) for places in (first, second))
        green_m2 = self._green_m2.ravel()
        total_m2: np.ndarray = np.full((len(first), len(second)), self._constant_m2, dtype)
        for (row, column, weight), (to_row, to_column, to_weight) in product(ones, others):
            rows = [r * self.lattice.columns for r in _offsets(row, to_row, self.lattice.rows)]
            columns = _offsets(column, to_column, self.lattice.columns)
            images_m2 = sum(green_m2.take(r + c) for r, c in product(rows, columns))
            total_m2 += np.outer(weight, to_weight) * images_m2
        return total_m2

    def field(self, latitude_deg: np.ndarray, longitude_deg: np.ndarray, loads: np.ndarray) -> Grid:
        """The surface that loads at the points make."""
        sources = np.zeros(self.lattice.shape)
        for row, column, weight in corners(self.lattice, latitude_deg, longitude_deg):
            np.add.at(sources, (row, column), weight * loads)
        sources[[0, -1]] *= 2  # a node on an edge coincides with its mirror image
        sources[:, [0, -1]] *= 2
        values_m = idctn(dctn(sources, type=1) * self._spectrum_m2, type=1)
        return Grid(self.lattice, values_m + self._constant_m2 * loads.sum())


def _eigenvalues(count: int, step_arcmin: float) -> np.ndarray:
    """Of the negative second difference between mirrors."""
    return (2 * np.sin(np.linspace(0, np.pi / 2, count)) / step_arcmin) ** 2


def _offsets(first: np.ndarray, second: np.ndarray, count: int) -> list[np.ndarray]:
    mirrored = first[:, None] + second
    return [np.abs(first[:, None] - second), np.minimum(mirrored, 2 * (count - 1) - mirrored)]


class FiniteDifferenceSolver(Dense):
    """Reads values off the solved lattice instead of summing over the points."""

    _solved_field: tuple[bytes, Grid] | None = None

    on = Solver.on

    def at(
        self,
        latitude_deg: np.ndarray,
        longitude_deg: np.ndarray,
        mix: np.ndarray,
        with_variance: bool,
        progress: Progress,
    ) -> Projection:
        progress()
        kernel, samples = self.system.kernel, self.system.samples
        if not isinstance(kernel, FiniteDifference) or mix.shape[1] > 1:
            raise TypeError("This solver gives the values of a finite-difference surface only.")
        if self._solved_field is None or self._solved_field[0] != mix.tobytes():
            loads = self.solved @ mix[:, 0]
            field = kernel.field(samples.latitude_deg, samples.longitude_deg, loads)
            self._solved_field = mix.tobytes(), field
        values_m = self._solved_field[1].sample(latitude_deg, longitude_deg)
        return values_m[:, None], np.zeros(len(values_m))
