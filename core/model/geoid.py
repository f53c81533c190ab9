"""The hybrid geoid as a function of place: base + surface + island bias, in its area of use."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..checks.local_scale import LocalScale
from ..common.progress import SILENT, Progress
from ..data.grid import GridSource
from ..geometry.lattice import Lattice
from ..interpolation.surface import Surface
from .coverage import Coverage
from .islands import Island


class Heights(NamedTuple):
    geoid_m: np.ndarray
    correction_m: np.ndarray
    error_m: np.ndarray


@dataclass(frozen=True, eq=False)
class Geoid:
    base: GridSource | None
    surface: Surface
    has_error: bool
    islands: tuple[Island, ...] = ()
    coverage: Coverage | None = None
    outside: GridSource | None = None  # what lies beyond the coverage
    scale: LocalScale | None = None  # of the error, where it follows the neighbourhood

    def at(
        self,
        latitude_deg: Any,
        longitude_deg: Any,
        with_error: bool = False,
        progress: Progress = SILENT,
    ) -> Heights:
        both = np.array(np.broadcast_arrays(latitude_deg, longitude_deg), dtype=float)
        known = (np.abs(both[0]) <= 90) & np.isfinite(both[1])
        latitude, longitude = both[:, known]
        with_error = with_error and self.has_error
        correction_m, error_m = self.surface.at(latitude, longitude, with_error, progress)
        if with_error and self.scale:
            error_m *= self.scale.at(latitude, longitude)
        heights = np.full((3, *known.shape), np.nan)
        base_m = 0.0 if self.base is None else self.base.sample(latitude, longitude)
        heights[:, known] = self._compose(latitude, longitude, base_m, correction_m, error_m)
        return Heights(*heights)

    def on(self, lattice: Lattice, with_error: bool = True, progress: Progress = SILENT) -> Heights:
        """Return the heights at the nodes of a lattice, or of one tile of it."""
        with_error = with_error and self.has_error
        correction_m, error_m = self.surface.on(lattice, with_error, progress)
        if with_error and self.scale:
            error_m *= self.scale.on(lattice)
        latitude_deg, longitude_deg = map(np.ravel, lattice.nodes())
        base_m = 0.0 if self.base is None else self.base.on(lattice).ravel()
        heights = self._compose(latitude_deg, longitude_deg, base_m, correction_m, error_m)
        return Heights(*(values_m.reshape(lattice.shape) for values_m in heights))

    def _compose(
        self,
        latitude_deg: np.ndarray,
        longitude_deg: np.ndarray,
        base_m: np.ndarray | float,
        correction_m: np.ndarray,
        error_m: np.ndarray,
    ) -> Heights:
        taken = np.zeros(len(latitude_deg), dtype=bool)
        for island in self.islands:
            inside = island.area.contains(latitude_deg, longitude_deg) & ~taken
            correction_m[inside] += island.finding.bias_m
            error_m[inside] = np.hypot(error_m[inside], island.error_m)
            taken |= inside
        geoid_m = base_m + correction_m
        if self.coverage is not None:
            beyond = ~self.coverage.contains(latitude_deg, longitude_deg)
            geoid_m[beyond] = error_m[beyond] = np.nan
            if self.outside is not None:
                geoid_m[beyond] = self.outside.sample(latitude_deg[beyond], longitude_deg[beyond])
        error_m[np.isnan(geoid_m)] = np.nan
        return Heights(geoid_m, geoid_m - base_m, error_m)
