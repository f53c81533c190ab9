"""Choosing the nodes of the output.

The step divides the base's, so that the base's own detail comes through unchanged, and is made
finer until bilinear lookup in the grid agrees with the model at the points.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..common.errors import refusal
from ..common.progress import Progress
from ..common.statistics import Statistics
from ..data.grid import GridSource, corners
from ..data.recipe import Recipe
from ..geometry.lattice import Extent, Lattice
from ..geometry.sphere import KM_PER_ARCMIN, longitude_near
from ..interpolation.samples import Samples, thinned
from .geoid import Geoid

GRIDDING_LIMIT_M = 0.002
_AIM_M = 0.0015  # below the limit, since a sample of the points chooses the step
_SAMPLED_POINTS = 500
_AUTOMATIC_NODES = 10_000_000  # a step that the user has not set gives no more than this
_STEPS_ACROSS = 60  # at least, so that a small site's maps are smooth
_ROUND_DIVISORS = sorted(
    {int(first * 10**power) for first in (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6) for power in range(8)}
)


def choose_lattice(
    geoid: Geoid,
    samples: Samples,
    recipe: Recipe,
    progress: Progress,
    max_step_arcmin: float = np.inf,
) -> Lattice:
    """Return the coarsest lattice in which lookup agrees with the model at the points."""
    detail_arcmin = geoid.surface.settings.kernel.detail_arcmin
    sample = samples.subset(thinned(len(samples), _SAMPLED_POINTS))
    exact_m = geoid.at(sample.latitude_deg, sample.longitude_deg, progress=progress.held()).geoid_m
    for lattice in lattices(samples, geoid.base, recipe, min(detail_arcmin / 3, max_step_arcmin)):
        gridded = gridded_m(geoid, lattice, sample, progress.held())
        if not Statistics.of(gridded - exact_m).rms_m > _AIM_M:
            break
    return lattice


def gridded_m(geoid: Geoid, lattice: Lattice, samples: Samples, progress: Progress) -> np.ndarray:
    """Return what bilinear lookup in the output would give at the points; NaN off it."""
    inside = lattice.contains(samples.latitude_deg, samples.longitude_deg)
    around = corners(lattice, samples.latitude_deg[inside], samples.longitude_deg[inside])
    rows, columns, weights = (np.array(values) for values in zip(*around))
    nodes, node = np.unique(rows * lattice.columns + columns, return_inverse=True)
    rows, columns = np.divmod(nodes, lattice.columns)
    nodes_deg = lattice.latitudes_deg[rows], lattice.longitudes_deg[columns]
    corners_m = geoid.at(*nodes_deg, progress=progress).geoid_m[node].reshape(weights.shape)
    values_m = np.full(len(samples), np.nan)
    values_m[inside] = (weights * corners_m).sum(axis=0)
    return values_m


def lattices(
    samples: Samples, base: GridSource | None, recipe: Recipe, step_arcmin: float
) -> Iterator[Lattice]:
    """Yield at least one lattice for the output, from about this step to ever finer ones."""
    extent = _given_extent(recipe, base) or _default_extent(samples, base, recipe)
    anchor_deg, steps_deg = (0.0, 0.0), (1.0, 1.0)
    if base is not None:
        anchor_deg = base.lattice.north_deg, _base_west_deg(base, extent)
        steps_deg = base.lattice.latitude_step_deg, base.lattice.longitude_step_deg
    if recipe.extent_deg is not None:
        anchor_deg = extent.south, extent.west
    if recipe.step_arcmin is not None:
        latitude_step, longitude_step = recipe.step_arcmin
        yield Lattice.covering(extent, latitude_step / 60, longitude_step / 60, anchor_deg)
        return

    shrink = math.cos(math.radians(extent.south + extent.north) / 2)
    spans_deg = extent.north - extent.south, extent.east - extent.west

    def with_steps(steps: list[float]) -> Lattice:
        if recipe.extent_deg is not None:  # its bounds are nodes
            steps = [span / math.ceil(span / step - 1e-4) for span, step in zip(spans_deg, steps)]
        return Lattice.covering(extent, steps[0], steps[1], anchor_deg)

    def no_coarser_than(step_deg: float) -> Lattice:
        return with_steps(
            [_divided(steps_deg[0], step_deg), _divided(steps_deg[1], step_deg / shrink)]
        )

    step_deg = min(step_arcmin, samples.diameter_arcmin / _STEPS_ACROSS) / 60
    while no_coarser_than(step_deg).size > _AUTOMATIC_NODES and step_deg < max(steps_deg):
        step_deg *= 1.3
    lattice, multiple = no_coarser_than(step_deg), 1
    while lattice.size > _AUTOMATIC_NODES:  # even the base's own nodes are too many
        multiple += 1
        lattice = with_steps([multiple * step for step in steps_deg])
    while lattice.size <= _AUTOMATIC_NODES:
        yield lattice
        lattice = no_coarser_than(max(lattice.cell_arcmin) / 60 / 1.3)


def _divided(step_deg: float, max_step_deg: float) -> float:
    least = step_deg / max_step_deg - 1e-9
    return step_deg / next((k for k in _ROUND_DIVISORS if k >= least), math.ceil(least))


def _given_extent(recipe: Recipe, base: GridSource | None) -> Extent | None:
    if recipe.extent_deg is None:
        return None
    west, south, east, north = recipe.extent_deg
    turn = 360 * math.floor((west + 180) / 360)
    extent = Extent(west - turn, south, east - turn, north)
    shared = _clipped(extent, base)
    if shared.west >= shared.east or shared.south >= shared.north:
        raise refusal(
            "extent_off_base",
            "The extent {extent} lies off the base geoid. "
            "Give it as west, south, east, north in degrees.",
            extent=tuple(recipe.extent_deg),
        )
    return extent


def _default_extent(samples: Samples, base: GridSource | None, recipe: Recipe) -> Extent:
    """Return the extent of the points or of the area of use, with a margin."""
    latitude_deg, longitude_deg = samples.latitude_deg, samples.longitude_deg
    margin_arcmin = max(min(samples.diameter_arcmin / 10, 30), samples.spacing_arcmin)
    if recipe.area is not None:
        west, south, east, north = recipe.area.extent
        turn = longitude_near((west + east) / 2, longitude_deg.mean()) - (west + east) / 2
        latitude_deg, longitude_deg = np.array([south, north]), np.array([west, east]) + turn
    elif recipe.area_distance_km is not None:
        margin_arcmin += recipe.area_distance_km / KM_PER_ARCMIN
    south = max(latitude_deg.min() - margin_arcmin / 60, -90)
    north = min(latitude_deg.max() + margin_arcmin / 60, 90)
    across_deg = margin_arcmin / 60 / max(math.cos(math.radians(max(-south, north))), 0.05)
    west = longitude_deg.min() - across_deg
    east = min(longitude_deg.max() + across_deg, west + 360)
    return _clipped(Extent(float(west), float(south), float(east), float(north)), base)


def _base_west_deg(base: GridSource, extent: Extent) -> float:
    """Return the base's west edge in the extent's own longitudes."""
    half_span_deg = (base.lattice.east_deg - base.lattice.west_deg) / 2
    middle_deg = (extent.west + extent.east) / 2
    return float(longitude_near(base.lattice.west_deg, middle_deg - half_span_deg))


def _clipped(extent: Extent, base: GridSource | None) -> Extent:
    if base is None:
        return extent
    west, east = extent.west, extent.east
    span_deg = base.lattice.east_deg - base.lattice.west_deg
    if span_deg + base.lattice.longitude_step_deg < 360 - 1e-6:  # not all round the globe
        base_west_deg = _base_west_deg(base, extent)
        west, east = max(west, base_west_deg), min(east, base_west_deg + span_deg)
    south, north = (
        max(extent.south, base.lattice.south_deg),
        min(extent.north, base.lattice.north_deg),
    )
    return Extent(west, south, east, north)


def surface_lattices(
    samples: Samples, base: GridSource | None, recipe: Recipe, max_step_arcmin: float = np.inf
) -> tuple[Lattice, Lattice]:
    """Return the surface method's output, and the same nodes extended around all the points."""
    output = next(lattices(samples, base, recipe, min(samples.spacing_arcmin / 4, max_step_arcmin)))
    west, south, east, north = output.extent
    longitude_deg = samples.longitude_deg
    turn = longitude_near(longitude_deg.mean(), (west + east) / 2) - longitude_deg.mean()
    latitudes = [south, north, *samples.latitude_deg]
    longitudes = [west, east, *(longitude_deg + turn)]
    around = Extent(min(longitudes), min(latitudes), max(longitudes), max(latitudes))
    steps_deg = output.latitude_step_deg, output.longitude_step_deg
    solved = Lattice.covering(around, *steps_deg, (north, west))
    if not solved.contains(samples.latitude_deg, longitude_deg).all():  # within rounding of it
        wider = np.array(around) + np.array([-1, -1, 1, 1]) * min(steps_deg) / 2
        solved = Lattice.covering(Extent(*wider), *steps_deg, (north, west))
    return output, solved
