"""Estimating what the recipe leaves open: the trend's columns, the covariance and the noise."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from ..checks.sites import Protection
from ..common.progress import SILENT, Progress
from ..data.recipe import Recipe
from ..data.results import Candidate, EmpiricalCovariance, Sweep
from ..geometry.lattice import Lattice
from ..geometry.sphere import KM_PER_ARCMIN
from ..interpolation.covariance import Covariance
from ..interpolation.finite_difference import FiniteDifference
from ..interpolation.kernel import Kernel
from ..interpolation.samples import Samples
from ..interpolation.spline import Spline
from ..interpolation.surface import Settings, Surface
from ..interpolation.trend import (
    USUAL_NOISE_M,
    AnyCovariate,
    Design,
    cautious_scatter_m,
    choose_design,
    detrended_m,
)
from .auto import AutomaticFit
from .blunders import find_blunders
from .empirical import empirical_covariance
from .gaussians import best_gaussians
from .sweep import sweep_noise

MIN_POINTS_TO_ESTIMATE = 8


@dataclass(frozen=True, eq=False)
class Tuning:
    surface: Surface
    empirical: EmpiricalCovariance | None = None
    sweep: Sweep | None = None
    candidates: tuple[Candidate, ...] = ()
    too_few: bool = False  # to estimate something that the recipe left open


@dataclass(frozen=True, eq=False)
class Tuner:
    recipe: Recipe
    has_base: bool
    covariates: tuple[AnyCovariate, ...] = ()
    lattice: Lattice | None = None  # where the surface method solves
    protection: Protection = field(default_factory=Protection)

    def tune(
        self,
        samples: Samples,
        progress: Progress = SILENT,
        blunder_rows: Collection[int] | None = None,
    ) -> Tuning:
        """Estimate and fit. ``blunder_rows`` is the result of ``find_blunders``, if it is known."""
        if samples.doubt_m2.any():
            samples = replace(samples, doubt_m2=np.zeros(len(samples)))
        recipe, design = self.recipe, self.design(samples)
        enough = len(samples) >= MIN_POINTS_TO_ESTIMATE
        if recipe.method == "collocation" and isinstance(recipe.covariance, str) and not enough:
            return Tuning(self._trend_alone(samples, design), too_few=True)
        if recipe.is_automatic:
            return self._automatic(samples, design, blunder_rows, progress)
        empirical = None
        if recipe.method == "collocation":
            empirical = self.empirical(samples, design, progress.part(0, 0.1))
        kernel = self.kernel(samples, design, empirical)
        if kernel.reach_arcmin == 0:
            return Tuning(self._trend_alone(samples, design), empirical)
        settings = Settings(design, kernel, self._known_noise_m)
        if recipe.noise_m is not None or not enough:
            surface = settings.fit(samples, progress.part(0.1, 1))
            return Tuning(surface, empirical, too_few=recipe.noise_m is None)
        sweep, surface = sweep_noise(settings, samples, progress=progress.part(0.1, 1))
        if sweep.ended == "cap":
            surface = self._trend_alone(samples, design)
        return Tuning(surface, empirical, sweep)

    def design(self, samples: Samples) -> Design:
        return choose_design(samples, self.recipe.trend, self.has_base, self.covariates)

    def empirical(
        self, samples: Samples, design: Design, progress: Progress = SILENT
    ) -> EmpiricalCovariance:
        bins = self.recipe.bin_arcmin, self.recipe.fit_range_arcmin
        return empirical_covariance(samples, detrended_m(samples, design), *bins, progress)

    def kernel(
        self, samples: Samples, design: Design, empirical: EmpiricalCovariance | None
    ) -> Kernel:
        """The recipe's kernel. Collocation passes its empirical covariance, the others None."""
        recipe, values_m = self.recipe, detrended_m(samples, design)
        if empirical is not None:
            if isinstance(recipe.covariance, str):
                return Covariance(best_gaussians(empirical, samples, values_m))
            return Covariance(recipe.covariance)
        if design.has_priors:
            # The spline's scale weighs the points against a prior, and a few can agree by luck.
            values_m = values_m * cautious_scatter_m(values_m, design) / max(values_m.std(), 1e-9)
        # GMT measures the tension of its finite differences in grid steps.
        usual_arcmin = self.lattice.cell_arcmin[0] if self.lattice else samples.spacing_arcmin
        length_km = recipe.tension_length_km or float(f"{usual_arcmin * KM_PER_ARCMIN:.4g}")
        spline = Spline(samples, values_m, recipe.tension, length_km, exact=recipe.noise_m == 0)
        return FiniteDifference(spline, self.lattice) if self.lattice else spline

    def _automatic(
        self,
        samples: Samples,
        design: Design,
        blunder_rows: Collection[int] | None,
        progress: Progress,
    ) -> Tuning:
        if blunder_rows is None:
            blunder_rows = find_blunders(samples, design, self.has_base, progress.held())
        if blunder_rows:  # they may have hidden a tilt
            design = self.design(samples.without_rows(blunder_rows))
        empirical = self.empirical(samples, design, progress.part(0, 0.1))
        automatic = AutomaticFit(design, self.recipe.noise_m, self.protection, self.has_base)
        surface, candidates = automatic.fit(samples, blunder_rows, progress.part(0.1, 1))
        return Tuning(surface, empirical, candidates=candidates)

    @property
    def _known_noise_m(self) -> float:
        return USUAL_NOISE_M if self.recipe.noise_m is None else self.recipe.noise_m

    def _trend_alone(self, samples: Samples, design: Design) -> Surface:
        """The scatter about the trend is its noise. What exceeds a survey's is geoid left out."""
        settings = Settings(design, Covariance(()), self._known_noise_m)
        plain = settings.fit(samples)
        freedom = max(len(samples) - len(plain.trend.coefficients), 1)
        weights = 1 / settings.noise_m2(samples)
        scatter_m2 = np.average(plain.internal_m**2, weights=weights) * len(samples) / freedom
        scatter_m2 -= np.average(samples.variance_m2, weights=weights)
        # A handful of points can agree by luck.
        least_m = self._known_noise_m if len(samples) < MIN_POINTS_TO_ESTIMATE else 0.001
        noise_m = round(float(np.sqrt(max(scatter_m2, least_m**2))), 4)
        unresolved_m = float(np.sqrt(max(noise_m**2 - self._known_noise_m**2, 0)))
        if self.recipe.noise_m is None:  # nothing tells the two apart, so half may be geoid
            unresolved_m = max(unresolved_m, noise_m / np.sqrt(2))
        return replace(settings, noise_m=noise_m, unresolved_m=unresolved_m).fit(samples)
