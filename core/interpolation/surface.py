"""A trend plus a kernel's signal: collocation, and the splines in the same form.

With K = kernel + noise, X the trend's columns, β its coefficients and l = y − Xβ:

    value   = xᵀβ + cᵀ K⁻¹ l
    error²  = C(0) − cᵀ K⁻¹ c + rᵀ Cov(β) r,    r = x − Xᵀ K⁻¹ c
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..common.progress import SILENT, Progress
from ..geometry.lattice import Lattice
from ..geometry.sphere import longitude_near
from .dense import Dense
from .finite_difference import FiniteDifference, FiniteDifferenceSolver
from .kernel import Kernel
from .patches import Patchwork
from .samples import Samples
from .solver import NoiseOnly, Projection, Solver, System
from .trend import Design
from .trend_fit import JointTrend, LeastSquaresTrend, TrendFit
from .upsampling import Upsampling

MAX_DENSE_POINTS = 3500  # beyond this, one solve is slower than local ones, and slow to cancel
# With less noise the variance falls to about zero at the points, and its root magnifies any slip.
_MIN_NOISE_TO_UPSAMPLE_M = 0.005


@dataclass(frozen=True, eq=False)
class Settings:
    """All that defines a surface but its points. Checks hold these fixed."""

    design: Design
    kernel: Kernel
    noise_m: float
    # None: the paper's least-squares trend. Otherwise the trend is solved jointly with the
    # signal, and the tilt is expected to be of this size.
    tilt_prior_ppm: float | None = None
    unresolved_m: float = 0.0  # geoid detail that the model leaves out, for its error

    def fit(
        self,
        samples: Samples,
        progress: Progress = SILENT,
        max_dense_points: int = MAX_DENSE_POINTS,
    ) -> Surface:
        sides = np.column_stack([samples.values_m, self.design.at(samples)])
        system = System(self.kernel, samples, self.noise_m2(samples), sides)
        if self.kernel.reach_arcmin == 0:
            return Surface(self, NoiseOnly(system))
        if isinstance(self.kernel, FiniteDifference):
            return Surface(self, FiniteDifferenceSolver(system, progress))
        solver = Dense if len(samples) <= max_dense_points else Patchwork
        return Surface(self, solver(system, progress))

    def noise_m2(self, samples: Samples) -> np.ndarray:
        """Return the diagonal D."""
        stated_m2 = np.maximum(self.noise_m**2 + samples.variance_m2, self.kernel.least_noise_m2)
        return stated_m2 + samples.doubt_m2


class Surface:
    def __init__(self, settings: Settings, solver: Solver) -> None:
        self.settings, self._solver = settings, solver
        self.samples = solver.system.samples
        self.trend: TrendFit
        # Least squares ignores the signal, so it would trust the points too much against a prior.
        if settings.tilt_prior_ppm is None and not settings.design.has_priors:
            self.trend = LeastSquaresTrend(solver)
        else:
            self.trend = JointTrend(
                solver, *settings.design.priors(settings.tilt_prior_ppm or np.inf)
            )

    def covariate_coefficients(self) -> list[tuple[float, float]]:
        """Return each covariate's fitted coefficient and its standard deviation.

        A spline has no error model, so under one the standard deviation is only a rough guide.
        """
        first = self.settings.design.tilt_columns.stop
        sds = np.sqrt(np.abs(np.diag(self.trend.covariance)))
        return list(zip(self.trend.coefficients[first:].tolist(), sds[first:].tolist()))

    @property
    def is_local(self) -> bool:
        return isinstance(self._solver, Patchwork)

    @property
    def internal_m(self) -> np.ndarray:
        """Residuals at the points: D K⁻¹ l."""
        return self._solver.system.noise_m2 * self.trend.weights

    @property
    def leave_one_out_m(self) -> np.ndarray:
        """Each point's residual from a trend and a signal both fitted without it.

        NaN for a point without which the trend is undefined.
        """
        return self.trend.leave_one_out_m

    def leave_one_out_error_m(
        self, progress: Progress = SILENT, with_trend: bool = True
    ) -> np.ndarray:
        """Return the sd that the model expects of those residuals: with noise, without doubt."""
        variance_m2 = np.abs(1 / self._solver.inverse_diagonal - self.samples.doubt_m2)
        if with_trend and self.settings.kernel.variance_m2 is not None:
            self.trend.prepare_errors(progress)
            unseen_m2 = self.settings.design.unseen_variance_m2
            variance_m2 = variance_m2 + self.trend.leave_one_out_variance_m2()
            variance_m2 += unseen_m2(self.samples.latitude_deg, self.samples.longitude_deg)
        return np.sqrt(variance_m2)

    def refined(self, progress: Progress = SILENT) -> Surface:
        """The surface at its most exact, which for local solves takes longer."""
        solver = self._solver.refined(self._mix(with_error=False), progress)
        return self if solver is self._solver else Surface(self.settings, solver)

    @property
    def unsettled_m(self) -> float:
        return self._solver.unsettled_m

    def with_noise(self, noise_m: float, progress: Progress = SILENT) -> Surface:
        settings = replace(self.settings, noise_m=noise_m)
        return Surface(settings, self._solver.with_noise(settings.noise_m2(self.samples), progress))

    def keeping(self, kept: np.ndarray, progress: Progress = SILENT) -> Surface:
        """The surface through the points in a mask, with the same settings."""
        return self if kept.all() else Surface(self.settings, self._solver.keeping(kept, progress))

    def at(
        self,
        latitude_deg: np.ndarray,
        longitude_deg: np.ndarray,
        with_error: bool = False,
        progress: Progress = SILENT,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Values at places given as flat arrays, and their errors (NaN unless asked for)."""
        mix = self._mix(with_error)
        projection = self._solver.at(latitude_deg, longitude_deg, mix, with_error, progress)
        return self._assemble(projection, latitude_deg, longitude_deg, with_error)

    def on(
        self, lattice: Lattice, with_error: bool = False, progress: Progress = SILENT
    ) -> tuple[np.ndarray, np.ndarray]:
        """The same for a lattice's nodes, row after row, at a fraction of the cost."""
        upsampling = Upsampling(lattice, self._sampling_step_arcmin(lattice))
        if not upsampling.is_worthwhile:
            return self._on_each_node(lattice, with_error, progress)
        values_m, errors_m = self._on_each_node(upsampling.coarse, with_error, progress)
        if not with_error:
            return upsampling.filled(values_m), np.full(lattice.size, np.nan)
        return upsampling.filled(values_m), np.sqrt(upsampling.filled(errors_m**2).clip(min=0))

    def _sampling_step_arcmin(self, lattice: Lattice) -> float:
        """Return the distance between nodes that hold all the detail, or 0 if there is none."""
        design = self.settings.design
        centre_deg = design.centre_deg[1]
        east_deg = longitude_near(lattice.longitudes_deg, centre_deg) - centre_deg
        # The tilt jumps on the far side of the globe. Local solves and rasters have seams too.
        if np.abs(east_deg).max() > 90 or self.is_local or design.covariates:
            return 0.0
        if self.settings.noise_m < _MIN_NOISE_TO_UPSAMPLE_M:
            return 0.0
        return self.settings.kernel.sampling_step_arcmin

    def _on_each_node(
        self, lattice: Lattice, with_error: bool, progress: Progress
    ) -> tuple[np.ndarray, np.ndarray]:
        projection = self._solver.on(lattice, self._mix(with_error), with_error, progress)
        latitude_deg, longitude_deg = lattice.nodes()
        return self._assemble(projection, latitude_deg.ravel(), longitude_deg.ravel(), with_error)

    def residuals_m(self, samples: Samples, progress: Progress = SILENT) -> np.ndarray:
        """Observed − surface at other points."""
        values_m, _ = self.at(samples.latitude_deg, samples.longitude_deg, progress=progress)
        return samples.values_m - values_m

    def _mix(self, with_error: bool) -> np.ndarray:
        """The combinations of [y, X] to project: l, and for the error X too."""
        mix = np.eye(1 + len(self.trend.coefficients))
        mix[1:, 0] = -self.trend.coefficients
        return mix if with_error else mix[:, :1]

    def _assemble(
        self,
        projection: Projection,
        latitude_deg: np.ndarray,
        longitude_deg: np.ndarray,
        with_error: bool,
    ) -> tuple[np.ndarray, np.ndarray]:
        (sums, explained_m2), design = projection, self.settings.design
        columns = design.matrix(latitude_deg, longitude_deg)
        values_m = columns @ self.trend.coefficients + sums[:, 0]
        if not with_error or self.settings.kernel.variance_m2 is None:
            return values_m, np.full(len(values_m), np.nan)
        columns -= sums[:, 1:]
        variance_m2 = np.maximum(self.settings.kernel.variance_m2 - explained_m2, 0)
        variance_m2 += np.einsum("ij,ij->i", columns @ self.trend.covariance, columns)
        variance_m2 += design.unseen_variance_m2(latitude_deg, longitude_deg)
        return values_m, np.sqrt(np.maximum(variance_m2, 0) + self.settings.unresolved_m**2)
