"""The bend of the base between its nodes, which bilinear lookup cuts off.

    bend = −½ u (1 − u) δ²ₓ − ½ v (1 − v) δ²ᵧ

This is the second term of Bessel's interpolation formula, in metres. u and v give the place in its
cell, from 0 to 1, and δ² are the base's second differences there, across and down. For EGM2008 at
2.5′ it is about 1 mm rms in lowland, and up to 1 cm in high mountains.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..common.statistics import Statistics
from ..data.grid import Grid, GridSource
from ..data.recipe import Recipe
from ..estimation.tuning import MIN_POINTS_TO_ESTIMATE
from ..interpolation.samples import Samples
from ..interpolation.surface import Surface
from ..interpolation.trend import AnyCovariate, Covariate
from .gridding import GRIDDING_LIMIT_M

# The right factor is 1 for long waves, and 1.7 for waves of four nodes, which are EGM2008's
# shortest. It is 0 for a base that is defined by bilinear lookup, so the points may overrule it.
_PRIOR_FACTOR, _PRIOR_SD = 1.2, 1.0
_MAX_OVER_SEEN = 2.0  # times the largest bend at the points; a step in the base would give more


class Bend(GridSource):
    """It is zero on the base's nodes, and where a second difference is not known."""

    def __init__(self, base: Grid, limit_m: float = np.inf) -> None:
        self._base, self._limit_m = base, limit_m
        self.lattice, self.crs, self.source, self.metadata = base.lattice, base.crs, base.source, {}

    def sample(self, latitude_deg: Any, longitude_deg: Any) -> np.ndarray:
        lattice, sample = self.lattice, self._base.sample
        twice_m, bend_m = 2 * sample(latitude_deg, longitude_deg), np.zeros(())
        for index, north_deg, east_deg in (
            (lattice.row_of(latitude_deg), lattice.latitude_step_deg, 0),
            (lattice.column_of(longitude_deg), 0, lattice.longitude_step_deg),
        ):
            second_m = sample(latitude_deg + north_deg, longitude_deg + east_deg) - twice_m
            second_m += sample(latitude_deg - north_deg, longitude_deg - east_deg)
            fraction = index - np.floor(index)
            bend_m = bend_m - np.nan_to_num(fraction * (1 - fraction) * second_m) / 2
        return bend_m.clip(-self._limit_m, self._limit_m)


def bend_covariates(
    base: GridSource | None, samples: Samples, recipe: Recipe, others: tuple[AnyCovariate, ...]
) -> tuple[Covariate, ...]:
    """Return the bend as a column of the trend, or nothing if the output would not show it."""
    is_estimated = recipe.is_automatic and len(samples) >= MIN_POINTS_TO_ESTIMATE
    if not is_estimated or not isinstance(base, Grid):  # the cells of other bases are not known
        return ()
    base_steps_deg = np.array([base.lattice.latitude_step_deg, base.lattice.longitude_step_deg])
    if recipe.step_arcmin and np.any(np.array(recipe.step_arcmin) / 60 > 0.501 * base_steps_deg):
        return ()
    degrees = samples.latitude_deg, samples.longitude_deg
    seen = Statistics.of(Bend(base).sample(*degrees))
    # Where the terrain's part is larger, it holds the same detail better.
    parts_m = [
        one.prior_mean * one.sample(*degrees) for one in others if isinstance(one, Covariate)
    ]
    if seen.rms_m < max([GRIDDING_LIMIT_M, *(float(part.std()) for part in parts_m)]):
        return ()
    return (Covariate(Bend(base, _MAX_OVER_SEEN * seen.worst_m), _PRIOR_FACTOR, _PRIOR_SD),)


def bend_factor(surface: Surface) -> tuple[float, float] | None:
    """Return the fitted factor and its standard deviation, or None if there is no bend."""
    fitted = zip(surface.settings.design.covariates, surface.covariate_coefficients())
    for (covariate, _), factor in fitted:
        if isinstance(covariate, Covariate) and isinstance(covariate.grid, Bend):
            return factor
    return None
