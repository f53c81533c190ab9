"""Setting geoid grids against check points, and against each other."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Callable

import numpy as np

from ..checks.plausibility import check_plausible
from ..errors import GeoidError, some_of
from ..findings import EXCLUDED, SKIPPED, USED
from ..grid import GridSource
from ..lattice import Extent, Lattice
from ..points import Points
from ..progress import SILENT, Progress
from ..screening import skipped_warning, unreadable
from ..sphere import longitude_near
from ..statistics import Statistics, pooled

WriteTile = Callable[[slice, slice, np.ndarray], None]  # rows, columns and their values


@dataclass(frozen=True, eq=False)
class PointCheck:
    """Arrays have a row for each geoid, and a column for every input point."""

    points: Points
    geoid_m: np.ndarray
    residual_m: np.ndarray  # observed − geoid
    status: np.ndarray  # "used" where every geoid has a value
    reason: np.ndarray
    warnings: tuple[str, ...]

    def statistics(self, geoid: int = 0, where: np.ndarray | bool = True) -> Statistics:
        """At the points that all the geoids share, so that their figures can be compared."""
        return Statistics.of(self.residual_m[geoid, (self.status == USED) & where])

    def own_statistics(self, geoid: int) -> Statistics:
        """At all the points that one geoid covers."""
        return Statistics.of(self.residual_m[geoid, self.status != EXCLUDED])


def check_at_points(
    points: Points, geoids: Sequence[GridSource], excluded: tuple[str, ...] = ()
) -> PointCheck:
    reason = unreadable(points)
    readable = reason == ""
    warnings = [*points.warnings, *check_plausible(points.subset(readable), geoids[0], True)]
    geoid_m = np.array([g.sample(points.latitude_deg, points.longitude_deg) for g in geoids])
    for geoid, values_m in zip(geoids, geoid_m):
        reason[np.isnan(values_m) & (reason == "")] = f"no value in {name_of(geoid)}"
    residual_m = np.where(readable, points.geoid_m - geoid_m, np.nan)
    if np.isnan(residual_m).all():
        raise GeoidError(
            f"No point can be checked. {skipped_warning(points, reason)} "
            "Check the points' CRS, or choose a geoid that covers them."
        )
    if (reason != "").any():
        warnings.append(skipped_warning(points, reason))
    if unknown := sorted(set(excluded) - set(points.keys)):
        warnings.append(f"No point has these names, so none was left out: {some_of(unknown)}.")
    left_out = np.isin(points.keys, excluded)
    status = np.where(left_out, EXCLUDED, np.where(reason == "", USED, SKIPPED)).astype(object)
    return PointCheck(points, geoid_m, residual_m, status, reason, tuple(warnings))


def name_of(grid: GridSource) -> str:
    return PurePath(grid.source).name or "the grid"


def extent_near(extent: Extent, other: Extent) -> Extent:
    """An extent in the longitudes of another, since grids use both ±180° and 0…360°."""
    middle_deg = (extent.west + extent.east) / 2
    turn = float(longitude_near(middle_deg, (other.west + other.east) / 2)) - middle_deg
    return extent._replace(west=extent.west + turn, east=extent.east + turn)


def overlap(extent: Extent, lattice: Lattice) -> Extent | None:
    """The part of an extent that a lattice covers."""
    other = extent_near(lattice.extent, extent)
    if other.east - other.west + lattice.longitude_step_deg > 360 - 1e-6:  # all round the globe
        other = other._replace(west=extent.west, east=extent.east)
    shared = Extent(*map(max, extent[:2], other[:2]), *map(min, extent[2:], other[2:]))
    return shared if shared.west < shared.east and shared.south < shared.north else None


def difference_lattice(first: GridSource, second: GridSource) -> Lattice:
    """Where both have nodes; along each axis, on the nodes of the finer."""
    narrow, wide = sorted((first.lattice, second.lattice), key=lambda n: n.east_deg - n.west_deg)
    shared = overlap(narrow.extent, wide)
    if shared is None:
        raise GeoidError(
            f"{name_of(first)} and {name_of(second)} do not overlap. Choose geoids of one area."
        )
    both = first.lattice, second.lattice
    rows = min(both, key=lambda lattice: lattice.latitude_step_deg)
    columns = min(both, key=lambda lattice: lattice.longitude_step_deg)
    anchor_deg = rows.north_deg, extent_near(columns.extent, shared).west
    return Lattice.covering(shared, rows.latitude_step_deg, columns.longitude_step_deg, anchor_deg)


def write_difference(
    first: GridSource,
    second: GridSource,
    lattice: Lattice,
    write: WriteTile,
    progress: Progress = SILENT,
) -> Statistics:
    """Hand over first − second tile by tile, and return its statistics over the nodes."""
    parts = []
    for tile in progress.each(lattice.tiles()):
        window = lattice.window(*tile)
        difference_m = first.on(window) - second.on(window)
        write(*tile, difference_m)
        parts.append(Statistics.of(difference_m))
    if not any(part.count for part in parts):
        raise GeoidError(
            f"{name_of(first)} and {name_of(second)} have a value at no common place. "
            "Choose geoids of one area."
        )
    return pooled(parts)
