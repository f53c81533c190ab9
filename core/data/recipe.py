"""Every setting of a build, with its default."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field

from ..common.errors import refusal
from ..geometry.area import Area
from ..geometry.lattice import Extent
from .names import language_names, method_names, trend_names
from .reading import Reading
from .setting import (
    CHOICE,
    FILE,
    GRID,
    NUMBER,
    SPECIAL,
    TEXT,
    WORDS,
    check_list,
    check_number,
    check_settings,
    setting,
    settings_of,
    wrong_type,
)
from .terms import Term, parse_terms

METHODS = ("collocation", "spline", "surface")
ESTIMATORS = ("empirical", "auto")
TRENDS = ("plane", "bias", "none")
_COLLOCATION, _IN_TENSION = METHODS[:1], METHODS[1:]
_COARSEST_STEP_ARCMIN = 1000


@dataclass(frozen=True)
class Recipe:
    """The inputs and settings of one model.

    Each field is described by its declaration below, and in docs/command-line.md. Add a new field
    at the end, because a script may give the others by position.
    """

    points: str | None = None
    reading: Reading = field(default_factory=Reading)
    base: str | None = setting(
        None,
        GRID,
        "base",
        section="inputs",
        metavar="GRID|NAME",
        label="Base geoid",
        when_unset="None: fit the points alone",
        help="A gravimetric geoid on the points' ellipsoid, such as EGM2008. It gives the shape "
        "between the points. Give a grid file, or the name of a grid that PROJ has.",
    )
    excluded: tuple[str, ...] = setting(
        (),
        WORDS,
        "exclude",
        section="points",
        metavar="ID,ID",
        parameter="EXCLUDED",
        label="Points to leave out",
        help="Their names, with commas between them.",
    )

    method: str = setting(
        METHODS[0],
        CHOICE,
        "method",
        section="fit",
        choices=method_names,
        label="Method",
        help="Collocation suits most networks and gives an error map. The spline suits a small, "
        "dense one, such as an island. The finite-difference surface is for comparison.",
    )
    trend: str = setting(
        TRENDS[0],
        CHOICE,
        "trend",
        section="fit",
        choices=trend_names,
        label="Trend",
        help="What is taken out first: the offset and tilt between your datum and the base.",
    )
    covariance: str | tuple[Term, ...] = setting(
        ESTIMATORS[0],
        TEXT,
        "covariance",
        section="fit",
        metavar="empirical|auto|TERMS",
        methods=_COLLOCATION,
        label="Covariance",
        help="“empirical” for the paper's recipe, “auto” for the automatic one, or terms as "
        "[family:]arc-minutes:metres, such as 26:0.049,47:0.047.",
    )
    bin_arcmin: float | None = setting(
        None,
        NUMBER,
        "bin",
        section="fit",
        unit="arcmin",
        methods=_COLLOCATION,
        label="Bin width",
        when_unset="Automatic",
        help="Pairs of points are sorted by distance into bins this wide. 1′ is 1.85 km.",
    )
    fit_range_arcmin: float | None = setting(
        None,
        NUMBER,
        "fit-range",
        section="fit",
        unit="arcmin",
        methods=_COLLOCATION,
        label="Fitting range",
        when_unset="Automatic",
        help="Pairs further apart than this do not shape the covariance curve.",
    )
    noise_m: float | None = setting(
        None,
        NUMBER,
        "noise",
        section="fit",
        unit="m",
        zero_allowed=True,
        unset_word="sweep",
        label="Noise",
        when_unset="Automatic",
        help="The survey error of a typical point. More noise gives a smoother surface; with 0 "
        "it passes through every point, blunders included.",
    )
    outlier_limit_m: float | None = setting(
        0.08,
        NUMBER,
        "outlier-limit",
        section="fit",
        unit="m",
        unset_word="off",
        label="Outlier limit",
        when_unset="Off",
        help="A point that misses the model by more than this is left out, and listed.",
    )
    tension: float = setting(
        0.75,
        NUMBER,
        "tension",
        section="fit",
        most=1,
        methods=_IN_TENSION,
        label="Tension",
        help="Near 0 the surface bends like a steel plate; near 1 it is taut, like a tent.",
    )
    tension_length_km: float | None = setting(
        None,
        NUMBER,
        "tension-length",
        section="fit",
        unit="km",
        methods=_IN_TENSION,
        label="Tension length",
        when_unset="Automatic",
        help="The distance over which the tension acts. By default it is the spacing of the "
        "points, or the grid's step for the finite-difference surface.",
    )
    covariates: tuple[str, ...] = setting(
        (),
        SPECIAL,
        "covariate",
        section="trend",
        metavar="RASTER",
        parameter="COVARIATES",
        label="Covariates",
        help="Rasters whose values join the trend. The results say whether each one helped.",
    )
    islands: tuple[Area, ...] = setting(
        (),
        SPECIAL,
        "islands",
        section="trend",
        metavar="POLYGONS",
        label="Islands",
        help="Each polygon is on a height datum of its own, and gets its own offset.",
    )

    area: Area | None = setting(
        None,
        SPECIAL,
        "area",
        section="area",
        metavar="POLYGONS",
        label="Area of use",
        help="The model gives heights only inside these polygons.",
    )
    area_distance_km: float | None = setting(
        None,
        NUMBER,
        "area-distance",
        section="area",
        unit="km",
        label="Distance from a point",
        when_unset="No limit",
        help="The model gives heights only this near to a point.",
    )
    outside: str | None = setting(
        None,
        GRID,
        "outside",
        section="area",
        label="Older model",
        when_unset="None: empty outside",
        help="An older geoid that fills the grid beyond the area of use.",
    )
    extent_deg: Extent | None = setting(
        None,
        SPECIAL,
        "extent",
        section="output",
        label="Extent",
        help="The outermost nodes, in degrees. By default, the points and a margin.",
    )
    step_arcmin: tuple[float, float] | None = setting(
        None,
        SPECIAL,
        "step",
        section="output",
        label="Step",
        help="The spacing of the nodes in arc-minutes: in latitude, then in longitude. By default "
        "it is so fine that gridding costs under 2 mm.",
    )
    output_crs: str | None = setting(
        None,
        SPECIAL,
        "output-crs",
        section="output",
        metavar="CRS",
        label="Output CRS",
        help="The frame that h was measured in. By default the points' own geodetic CRS.",
    )
    height_datum: str | None = setting(
        None,
        TEXT,
        "height-datum",
        section="output",
        metavar="NAME|EPSG:CODE",
        label="Height datum",
        when_unset="Not stated",
        help="The datum of the levelled heights: a code such as EPSG:6695, or a name.",
    )
    name: str = setting(
        "Hybrid geoid",
        TEXT,
        "name",
        section="output",
        label="Model name",
        help="The title of the report and of the layer group.",
    )
    target_m: float = setting(
        0.02,
        NUMBER,
        "target",
        section="fit",
        unit="m",
        label="Target accuracy",
        help="The accuracy that your job needs. It sets the verdict, and not the model.",
    )

    language: str | None = setting(
        None,
        CHOICE,
        "language",
        section="output",
        choices=language_names,
        label="Language",
        when_unset="As in QGIS",
        help="The language of the messages and the report. By default it is English on the "
        "command line, and QGIS's own language in QGIS.",
    )
    levels: str | None = setting(
        None,
        FILE,
        "levels",
        section="inputs",
        label="Level book",
        help="A second file that holds the levelled heights. It is joined to the points by name, "
        "and needs no coordinates.",
    )
    levels_columns: tuple[str, ...] = setting(
        (),
        WORDS,
        "levels-columns",
        section="inputs",
        metavar="ROLE,ROLE",
        label="Column roles of the level book",
        help="The role of each column in order, such as id,-,H. Leave it empty to go by the "
        "header.",
    )
    check: str | None = setting(
        None,
        FILE,
        "check",
        section="inputs",
        metavar="FILE|ID,ID",
        label="Check points",
        help="Marks that test the model and take no part in the fit.",
    )
    check_columns: tuple[str, ...] = setting(
        (),
        WORDS,
        "check-columns",
        section="inputs",
        metavar="ROLE,ROLE",
        label="Column roles of the check points",
        help="The role of each column in order, such as id,lat,lon,h,H. Leave it empty to go by "
        "the header.",
    )
    check_ids: tuple[str, ...] = setting(
        (),
        WORDS,
        "check-ids",
        section="points",
        metavar="ID,ID",
        label="Points to hold back as checks",
        help="The names of points that test the model and take no part in the fit, with commas "
        "between them.",
    )
    terrain: str | None = setting(
        None,
        GRID,
        "terrain",
        section="inputs",
        metavar="DEM",
        label="Elevation model",
        when_unset="None",
        help="An elevation model that reaches beyond the points. In mountains it supplies the "
        "detail that a global geoid lacks. The points decide how much of it is used.",
    )
    kept: tuple[str, ...] = setting(
        (),
        WORDS,
        "keep",
        section="points",
        metavar="ID,ID",
        label="Points to keep",
        help="The names of points that are never left out as outliers, with commas between them.",
    )

    def __post_init__(self) -> None:
        check_settings(self)
        check_list("covariates", self.covariates)
        if not isinstance(self.reading, Reading):
            raise wrong_type("reading", self.reading)
        self._settle_covariance()
        self._settle_grid()

    @property
    def files(self) -> list[str]:
        """Every input file that the recipe names."""
        paths = *(getattr(self, key) for key in PATH_KEYS), *self.covariates
        return [path for path in paths if path]

    @property
    def has_area_of_use(self) -> bool:
        return self.area is not None or self.area_distance_km is not None

    @property
    def is_automatic(self) -> bool:
        return self.method == "collocation" and self.covariance == "auto"

    def _settle_covariance(self) -> None:
        if isinstance(self.covariance, str):
            if self.covariance not in ESTIMATORS:
                object.__setattr__(self, "covariance", parse_terms(self.covariance))
        else:
            object.__setattr__(self, "covariance", tuple(self.covariance))

    def _settle_grid(self) -> None:
        for key, length in (("step_arcmin", 2), ("extent_deg", 4)):
            value = getattr(self, key)
            if value is not None and not (isinstance(value, Collection) and len(value) == length):
                raise wrong_type(key, value)
        for step in self.step_arcmin or ():
            check_number("step_arcmin", step, _COARSEST_STEP_ARCMIN)
        if self.extent_deg is None:
            return
        west, south, east, north = self.extent_deg
        if east < west:  # across the antimeridian
            east += 360
        if not (-90 <= south < north <= 90 and -360 <= west < east <= min(west + 360, 540)):
            raise refusal(
                "extent_not_degrees",
                "The extent {extent} is not west, south, east, north in degrees. "
                "Check the order and the unit.",
                extent=tuple(self.extent_deg),
            )
        object.__setattr__(self, "extent_deg", Extent(west, south, east, north))


# The keys that hold the path of one input file.
PATH_KEYS = ("points", *(key for key, s in settings_of(Recipe).items() if s.kind in (FILE, GRID)))
