"""Grids of heights, and bilinear lookup in them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from ..common.errors import refusal
from ..common.messages import tr
from ..geometry.lattice import ON_NODE_CELLS, Lattice, within

DEFAULT_CRS = "EPSG:4326"
_CHUNK_PLACES = 32_768  # keeps the temporaries in the processor's cache
_WINDOW_NODES = 4_000_000  # the most that one lookup reads from a file at a time


class Values(Protocol):
    """A 2-D array, or a file that reads ``[rows, columns]`` slices. NaN is an empty node."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __getitem__(self, window: Any, /) -> np.ndarray: ...


class GridSource(ABC):
    """Heights in metres by latitude and longitude, however they are stored."""

    lattice: Lattice  # geographic nodes that cover the source at its own resolution
    crs: str  # the geographic CRS as "EPSG:n" or WKT; empty if the file names none
    source: str  # the file, or a name for messages
    metadata: Mapping[str, str]

    @abstractmethod
    def sample(self, latitude_deg: Any, longitude_deg: Any) -> np.ndarray:
        """Return bilinear values: NaN outside, and where a corner that has weight is empty."""

    def on(self, lattice: Lattice) -> np.ndarray:
        """Return the values at the nodes of a lattice."""
        return self.sample(*lattice.nodes())

    def why_empty(self, latitude_deg: float, longitude_deg: float) -> str:
        """Return why a place has no value, as words that can follow "The point is"."""
        inside = self.lattice.contains(np.array([latitude_deg]), np.array([longitude_deg]))[0]
        if inside:
            return tr("in a cell of the grid that has an empty node")
        return tr("outside the grid")


@dataclass(frozen=True, eq=False)
class Grid(GridSource):
    """Heights in metres on the nodes of a lattice.

    Args:
        lattice: Where the nodes lie.
        values: An array of ``lattice.rows`` × ``lattice.columns``, with the northern row first.
            NaN is an empty node.
        crs: The geographic CRS, such as ``"EPSG:6668"``. Leave it empty if it is not known.
        source: The file that the grid came from, or a name for messages.
        metadata: Texts that a GeoTIFF export keeps.
    """

    lattice: Lattice
    values: Values
    crs: str = ""
    source: str = ""
    metadata: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        shape = getattr(self.values, "shape", self.lattice.shape)
        if shape != self.lattice.shape:
            raise refusal(
                "grid_shape_mismatch",
                "The values have the shape {shape}, but the lattice has {rows} rows and {columns} "
                "columns. Give one row for each latitude, from north to south.",
                shape=shape,
                rows=self.lattice.rows,
                columns=self.lattice.columns,
            )

    def sample(self, latitude_deg: Any, longitude_deg: Any) -> np.ndarray:
        latitude, longitude = np.asarray(latitude_deg, float), np.asarray(longitude_deg, float)
        with np.errstate(invalid="ignore"):  # a failed transformation gives infinities
            row, column = self.lattice.row_of(latitude), self.lattice.column_of(longitude)
        return bilinear(self.values, row, column, self.lattice.wraps)

    def on(self, lattice: Lattice) -> np.ndarray:
        """Return the same as ``sample`` at each node, by interpolating one axis after the other."""
        own, shape = self.lattice, self.lattice.shape
        row, column = own.row_of(lattice.latitudes_deg), own.column_of(lattice.longitudes_deg)
        has_row, has_column = within(row, 0, shape, own.wraps), within(0, column, shape, own.wraps)
        result = np.full(lattice.shape, np.nan)
        if has_row.any() and has_column.any():
            row, column = row[has_row], column[has_column]
            rows, columns = _window_around(row, column, shape, own.wraps)
            height = rows.stop - rows.start
            if height * max(columns.stop - columns.start, len(column)) > _WINDOW_NODES:
                return super().on(lattice)
            along_rows = _blend_along(1, _read(self.values, rows, columns), column - columns.start)
            values = _blend_along(0, along_rows, row - rows.start)
            if values.shape == result.shape:
                return values
            result[np.ix_(has_row, has_column)] = values
        return result


def bilinear(
    values: Values, row: np.ndarray, column: np.ndarray, wraps: bool = False
) -> np.ndarray:
    """Return the values at fractional indices. Read only the windows that they touch."""
    row, column = np.broadcast_arrays(row, column)
    result = np.full(row.shape, np.nan)
    inside = within(row, column, values.shape, wraps)
    if inside.any():
        result[inside] = _from_windows(values, row[inside], column[inside], wraps)
    return result


def _window_around(
    row: np.ndarray, column: np.ndarray, shape: tuple[int, ...], wraps: bool
) -> tuple[slice, slice]:
    rows = slice(int(row.min()), min(int(row.max()) + 2, shape[0]))
    return rows, slice(int(column.min()), min(int(column.max()) + 2, shape[1] + wraps))


def _from_windows(values: Values, row: np.ndarray, column: np.ndarray, wraps: bool) -> np.ndarray:
    rows, columns = _window_around(row, column, values.shape, wraps)
    height, width = rows.stop - rows.start, columns.stop - columns.start
    result = np.empty(len(row))
    if height * width > _WINDOW_NODES:
        along = row if height > width else column
        first = along < (along.min() + along.max()) / 2
        for half in (first, ~first):
            result[half] = _from_windows(values, row[half], column[half], wraps)
        return result
    window = np.ascontiguousarray(_read(values, rows, columns))
    for start in range(0, len(row), _CHUNK_PLACES):
        part = slice(start, start + _CHUNK_PLACES)
        result[part] = _blend(window, row[part] - rows.start, column[part] - columns.start)
    return result


def _read(values: Values, rows: slice, columns: slice) -> np.ndarray:
    count = values.shape[1]
    if columns.stop <= count:
        return values[rows, columns]
    first_again = values[rows, 0:1]
    if columns.start >= count:
        return first_again
    return np.hstack([values[rows, columns.start : count], first_again])


def _blend(window: np.ndarray, row: np.ndarray, column: np.ndarray) -> np.ndarray:
    height, width = window.shape
    top, down, has_below = cell_of(row, height)
    left, across, has_right = cell_of(column, width)
    # A corner without weight is never read, so a node keeps its value beside an empty one.
    flat, upper = window.ravel(), top * width + left
    lower = upper + has_below * width
    above = flat.take(upper) * (1 - across) + flat.take(upper + has_right) * across
    below = flat.take(lower) * (1 - across) + flat.take(lower + has_right) * across
    return above + (below - above) * down


def _blend_along(axis: int, window: np.ndarray, index: np.ndarray) -> np.ndarray:
    first, weight, has_next = cell_of(index, window.shape[axis])
    weight = np.expand_dims(weight, 1 - axis)
    return window.take(first, axis) * (1 - weight) + window.take(first + has_next, axis) * weight


def cell_of(index: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the node before each index, the next node's weight, and whether that is above 0."""
    first = (index + ON_NODE_CELLS).astype(np.intp)
    weight = index - first
    return first, weight, (weight > ON_NODE_CELLS) & (first < count - 1)


def corners(
    lattice: Lattice, latitude_deg: np.ndarray, longitude_deg: np.ndarray
) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Return the row, column and bilinear weight of the four nodes around each place."""
    top, down, has_below = cell_of(lattice.row_of(latitude_deg), lattice.rows)
    left, across, has_right = cell_of(lattice.column_of(longitude_deg), lattice.columns)
    return [
        (row, column, row_weight * column_weight)
        for row, row_weight in ((top, 1 - down), (top + has_below, down))
        for column, column_weight in ((left, 1 - across), (left + has_right, across))
    ]
