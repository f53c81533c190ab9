"""Error bars that follow the neighbourhood.

One covariance for a whole country is too long in the lowland and too short in the mountains. So
the stated variance at a place is multiplied by

    s² = (Σ wᵢ min(zᵢ², 20) + 4) / (Σ wᵢ + 4 − 2)

zᵢ is a mark's leave-one-out residual divided by its stated error. The sum runs over the 30 nearest
marks, whose weights wᵢ fall linearly with distance and are ½ on average. The cap limits what one
blunder can do, and 4 more marks of value 1 steady the mean. The −2 gives the variance of Student's
t, since s is itself uncertain. Far from all the marks, s returns to 1.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..geometry.lattice import Lattice
from ..geometry.sphere import longitude_near, positions_arcmin
from ..interpolation.kernel import row_blocks
from ..interpolation.samples import Samples

MIN_MARKS = 30  # fewer show no difference between neighbourhoods
_NEIGHBOURS = 30
_MAX_SQUARE = 20.0
_PRIOR_MARKS = 4
_NODES_PER_MARK, _MIN_NODES, _MAX_NODES = 16, 1_000, 120_000
_MARGIN = 0.1  # of the diameter; s fades to 1 over the outer half of this distance from a mark


class LocalScale:
    """The factor s. It is kept on coarse nodes, so that it is continuous and quick to grid."""

    def __init__(self, marks: Samples, scores: np.ndarray) -> None:
        self._marks = marks
        self._squares = np.minimum(np.nan_to_num(scores, nan=1.0) ** 2, _MAX_SQUARE)

    def without_own(self) -> np.ndarray:
        """Return the factor at each mark, from the other marks alone."""
        return np.sqrt(self._variance(self._marks.places, skipped=1))

    def at(self, latitude_deg: np.ndarray, longitude_deg: np.ndarray) -> np.ndarray:
        (top, down), (left, across) = self._cells(latitude_deg, longitude_deg)
        values = self._nodes[1]
        above, below = (
            values[row, left] * (1 - across) + values[row, left + 1] * across
            for row in (top, top + 1)
        )
        return above + (below - above) * down

    def on(self, lattice: Lattice) -> np.ndarray:
        """Return the same as ``at`` for the nodes of a lattice, row after row."""
        (top, down), (left, across) = self._cells(lattice.latitudes_deg, lattice.longitudes_deg)
        values = self._nodes[1]
        rows = values[top] + (values[top + 1] - values[top]) * down[:, None]
        return (rows[:, left] * (1 - across) + rows[:, left + 1] * across).ravel()

    def _cells(
        self, latitude_deg: np.ndarray, longitude_deg: np.ndarray
    ) -> list[tuple[np.ndarray, np.ndarray]]:
        """Return the row before each place with the next one's weight, and so for columns."""
        lattice = self._nodes[0]
        longitude_deg = longitude_near(longitude_deg, (lattice.west_deg + lattice.east_deg) / 2)
        row = (lattice.north_deg - latitude_deg) / lattice.latitude_step_deg
        column = (longitude_deg - lattice.west_deg) / lattice.longitude_step_deg
        cells = []
        for index, count in zip((row, column), lattice.shape):
            first = np.clip(index, 0, count - 2).astype(np.intp)
            cells.append((first, np.clip(index - first, 0, 1)))
        return cells

    @cached_property
    def _nodes(self) -> tuple[Lattice, np.ndarray]:
        lattice = _lattice_around(self._marks)
        places = positions_arcmin(*lattice.nodes()).reshape(-1, 3)
        beyond = self._marks.tree.query(places)[0] / (_MARGIN * self._marks.diameter_arcmin)
        nearness = np.clip(2 - 2 * beyond, 0, 1)
        variance = 1 + (self._variance(places) - 1) * nearness
        return lattice, np.sqrt(variance).reshape(lattice.shape)

    def _variance(self, places: np.ndarray, skipped: int = 0) -> np.ndarray:
        """Return s² at places, without so many of the nearest marks."""
        count, variance = min(_NEIGHBOURS, len(self._marks) - 2), np.empty(len(places))
        for rows in row_blocks(len(places), count):
            distance, nearest = self._marks.tree.query(places[rows], skipped + count + 1)
            weights = 1 + 1e-9 - distance[:, skipped:-1] / distance[:, -1:].clip(min=1e-12)
            mean = np.average(self._squares[nearest[:, skipped:-1]], axis=1, weights=weights)
            variance[rows] = (count / 2 * mean + _PRIOR_MARKS) / (count / 2 + _PRIOR_MARKS - 2)
        return variance


def _lattice_around(marks: Samples) -> Lattice:
    shrink = max(np.cos(np.radians(marks.latitude_deg.mean())), 0.05)
    margin_deg = _MARGIN * marks.diameter_arcmin / 60
    south = max(marks.latitude_deg.min() - margin_deg, -90)
    north = min(marks.latitude_deg.max() + margin_deg, 90)
    west = marks.longitude_deg.min() - margin_deg / shrink
    east = min(marks.longitude_deg.max() + margin_deg / shrink, west + 360)
    nodes = np.clip(_NODES_PER_MARK * len(marks), _MIN_NODES, _MAX_NODES)
    height_deg, width_deg = north - south, east - west
    step_deg = np.sqrt(height_deg * width_deg * shrink / nodes)
    rows, columns = int(height_deg / step_deg) + 2, int(width_deg * shrink / step_deg) + 2
    return Lattice(north, west, height_deg / (rows - 1), width_deg / (columns - 1), rows, columns)
