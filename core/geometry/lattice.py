"""Where the nodes of a geographic grid lie."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..common.errors import refusal

MAX_NODES = 1_000_000_000
# A place this close to a node, in cells, is on it: headers and users round their degrees.
ON_NODE_CELLS = 1e-6


class Extent(NamedTuple):
    """Bounds in degrees. East exceeds west, so it passes 180 across the antimeridian."""

    west: float
    south: float
    east: float
    north: float


@dataclass(frozen=True)
class Lattice:
    """Evenly spaced nodes; row 0 is the northernmost and column 0 the westernmost.

    Args:
        north_deg: The latitude of the first row.
        west_deg: The longitude of the first column.
        latitude_step_deg: The distance between two rows, which is positive.
        longitude_step_deg: The distance between two columns.
        rows: The number of rows.
        columns: The number of columns.
    """

    north_deg: float
    west_deg: float
    latitude_step_deg: float
    longitude_step_deg: float
    rows: int
    columns: int

    @classmethod
    def covering(
        cls,
        extent: Extent,
        latitude_step_deg: float,
        longitude_step_deg: float,
        anchor_deg: tuple[float, float] = (0.0, 0.0),
    ) -> Lattice:
        """Return the smallest lattice over an extent with nodes whole steps from the anchor."""
        south, north = _span(extent.south, extent.north, anchor_deg[0], latitude_step_deg)
        west, east = _span(extent.west, extent.east, anchor_deg[1], longitude_step_deg)
        return cls(
            anchor_deg[0] + north * latitude_step_deg,
            anchor_deg[1] + west * longitude_step_deg,
            latitude_step_deg,
            longitude_step_deg,
            north - south + 1,
            east - west + 1,
        )

    @property
    def south_deg(self) -> float:
        return self.north_deg - (self.rows - 1) * self.latitude_step_deg

    @property
    def east_deg(self) -> float:
        return self.west_deg + (self.columns - 1) * self.longitude_step_deg

    @property
    def extent(self) -> Extent:
        return Extent(self.west_deg, self.south_deg, self.east_deg, self.north_deg)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def size(self) -> int:
        return self.rows * self.columns

    @property
    def latitudes_deg(self) -> np.ndarray:
        return self.north_deg - np.arange(self.rows) * self.latitude_step_deg

    @property
    def longitudes_deg(self) -> np.ndarray:
        return self.west_deg + np.arange(self.columns) * self.longitude_step_deg

    @property
    def cell_arcmin(self) -> tuple[float, float]:
        """The height and the width of a cell on the ground, at the middle latitude."""
        shrink = math.cos(math.radians(self.north_deg + self.south_deg) / 2)
        return 60 * self.latitude_step_deg, 60 * self.longitude_step_deg * shrink

    @property
    def widest_cosine(self) -> float:
        """The cosine of the latitude at which the columns are furthest apart."""
        return math.cos(math.radians(max(self.south_deg, -self.north_deg, 0)))

    @property
    def wraps(self) -> bool:
        """Whether the first column follows the last, around the globe."""
        return abs(360 / self.longitude_step_deg - self.columns) < 1e-3

    def nodes(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the latitude and the longitude of every node, each in the lattice's shape."""
        longitude_deg, latitude_deg = np.meshgrid(self.longitudes_deg, self.latitudes_deg)
        return latitude_deg, longitude_deg

    def row_of(self, latitude_deg: np.ndarray) -> np.ndarray:
        """Return fractional rows."""
        return (self.north_deg - latitude_deg) / self.latitude_step_deg

    def column_of(self, longitude_deg: np.ndarray) -> np.ndarray:
        """Return fractional columns east of the first, in any convention of longitude."""
        offset_deg = longitude_deg - self.west_deg
        turns = np.floor((offset_deg + ON_NODE_CELLS * self.longitude_step_deg) / 360)
        return (offset_deg - 360 * turns) / self.longitude_step_deg

    def contains(self, latitude_deg: np.ndarray, longitude_deg: np.ndarray) -> np.ndarray:
        row, column = self.row_of(latitude_deg), self.column_of(longitude_deg)
        return within(row, column, self.shape, self.wraps)

    def window(self, rows: slice, columns: slice) -> Lattice:
        """Return the part between explicit start and stop indices."""
        return replace(
            self,
            north_deg=self.north_deg - rows.start * self.latitude_step_deg,
            west_deg=self.west_deg + columns.start * self.longitude_step_deg,
            rows=rows.stop - rows.start,
            columns=columns.stop - columns.start,
        )

    def tiles(self, side: int = 512) -> list[tuple[slice, slice]]:
        """Return the rows and columns of square windows that cover the lattice, north first."""
        return [
            (
                slice(row, min(row + side, self.rows)),
                slice(column, min(column + side, self.columns)),
            )
            for row in range(0, self.rows, side)
            for column in range(0, self.columns, side)
        ]

    def refuse_if_too_large(self) -> None:
        if self.size > MAX_NODES:
            raise refusal(
                "too_many_grid_nodes",
                "The grid would have {rows:,} × {columns:,} nodes, and the limit is {limit:,}. "
                "Choose a larger step or a smaller extent.",
                rows=self.rows,
                columns=self.columns,
                limit=MAX_NODES,
            )


def within(row: Any, column: Any, shape: tuple[int, ...], wraps: bool) -> np.ndarray:
    """Return whether fractional indices lie among the nodes."""
    last_row, last_column = shape[0] - 1, shape[1] - (0 if wraps else 1)
    slack = 2 * ON_NODE_CELLS
    within_rows = (row >= -slack) & (row <= last_row + slack)
    return within_rows & (column >= -slack) & (column <= last_column + slack)


def _span(low: float, high: float, anchor: float, step: float) -> tuple[int, int]:
    # Typed bounds have about six decimals, which must not cost an extra node.
    slack = min(1e-6 / step, 0.01)
    first = math.floor((low - anchor) / step + slack)
    return first, max(math.ceil((high - anchor) / step - slack), first + 1)
