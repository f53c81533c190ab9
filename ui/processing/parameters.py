"""Parameters that several algorithms share, and reading their values."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsWkbTypes,
)

from ...core.area import Area
from ...core.errors import GeoidError
from ...core.heights import TARGETS
from ...core.lattice import Extent
from ...core.points import METRES_PER_UNIT, Points
from ...core.progress import Progress
from ...core.recipe import GEOMETRY_Z, Reading
from ..fields import value_of
from ..layers import (
    crs_of,
    full_crs_of,
    layer_file,
    raster_path,
    read_layer_areas,
    read_layer_points,
)
from ..translation import tr
from .base import GeoidAlgorithm, Values, is_file

_UNITS = list(METRES_PER_UNIT)
_FIELD_PARAMETERS = {
    "h": "ELLIPSOIDAL_FIELD",
    "H": "LEVELLED_FIELD",
    "N": "GEOID_FIELD",
    "id": "ID_FIELD",
    "sigma": "SIGMA_FIELD",
    "group": "GROUP_FIELD",
}


def number(
    name: str, description: str, default: float | None = None, most: float = 1e12
) -> QgsProcessingParameterNumber:
    """Zero or more; optional unless it has a default."""
    double = QgsProcessingParameterNumber.Type.Double
    return QgsProcessingParameterNumber(
        name, description, double, default, default is None, 0, most
    )


def field(name: str, description: str, parent: str = "POINTS") -> QgsProcessingParameterField:
    """Optional, and of any type: numbers often come as text."""
    return QgsProcessingParameterField(name, description, None, parent, optional=True)


def grid(name: str, description: str, optional: bool = False) -> QgsProcessingParameterRasterLayer:
    return QgsProcessingParameterRasterLayer(name, description, optional=optional)


def polygons(
    name: str, description: str, optional: bool = True
) -> QgsProcessingParameterFeatureSource:
    kinds = [QgsProcessing.SourceType.TypeVectorPolygon]
    return QgsProcessingParameterFeatureSource(name, description, kinds, optional=optional)


def add_points(algorithm: GeoidAlgorithm, optional: bool = False, sigma: bool = True) -> None:
    """POINTS and its fields."""
    add, kinds = algorithm.add, [QgsProcessing.SourceType.TypeVectorPoint]
    add(
        QgsProcessingParameterFeatureSource(
            "POINTS", tr("GNSS/levelling points"), kinds, optional=optional
        )
    )
    from_z = tr(
        "If only the other height is chosen, this one is the Z of the points. With no height "
        "chosen, the fields are recognised by their names, and the log says how."
    )
    add(field("ELLIPSOIDAL_FIELD", tr("Ellipsoidal height h")), from_z)
    add(field("LEVELLED_FIELD", tr("Levelled height H")), from_z)
    add(field("GEOID_FIELD", tr("Geoid height N")), tr("h − H, in place of the two heights."))
    add(field("ID_FIELD", tr("Point name")))
    if sigma:
        add(
            field("SIGMA_FIELD", tr("Standard deviation of each point")),
            tr("In the unit of the heights. It adds to the noise that all points share."),
            advanced=True,
        )
    add_height_unit(algorithm, advanced=True)


def add_height_unit(algorithm: GeoidAlgorithm, advanced: bool = False) -> None:
    algorithm.add(
        height_unit(Reading.height_unit),
        tr("The unit of heights and sigmas whose field names do not give one."),
        advanced,
    )


def height_unit(default: str | None) -> QgsProcessingParameterEnum:
    """Optional unless it has a default."""
    index = _UNITS.index(default) if default else None
    return QgsProcessingParameterEnum(
        "HEIGHT_UNIT", tr("Height unit"), _UNITS, False, index, default is None
    )


def conversion_target() -> QgsProcessingParameterEnum:
    names = {
        "levelled": tr("Levelled heights (H = h − N)"),
        "ellipsoidal": tr("Ellipsoidal heights (h = H + N)"),
    }
    return QgsProcessingParameterEnum("TO", tr("Convert to"), [names[t] for t in TARGETS], False, 0)


@dataclass(frozen=True)
class Given:
    """The values of one run. What was left empty, or is no parameter of this algorithm, is None."""

    algorithm: GeoidAlgorithm
    parameters: Values
    context: QgsProcessingContext

    def has(self, name: str) -> bool:
        definition = self.algorithm.parameterDefinition(name)
        if definition is None:
            return False
        values = self.parameters.get(name), definition.defaultValue()
        return any(value_of(value) not in (None, "", []) for value in values)

    def _as(self, kind: str, name: str, *more: Any) -> Any:
        if not self.has(name):
            return None
        read = getattr(self.algorithm, f"parameterAs{kind}")
        return read(self.parameters, name, self.context, *more)

    def text(self, name: str) -> str | None:
        return self._as("String", name) or None

    def number(self, name: str) -> float | None:
        return self._as("Double", name)

    def choice(self, name: str, choices: Sequence[str]) -> str | None:
        return choices[self._as("Enum", name)] if self.has(name) else None

    def height_unit(self) -> str | None:
        return self.choice("HEIGHT_UNIT", _UNITS)

    def field_names(self, name: str) -> list[str]:
        renamed = hasattr(self.algorithm, "parameterAsStrings")  # in QGIS 3.32
        return self._as("Strings" if renamed else "Fields", name) or []

    def place(self, name: str, crs: str) -> tuple[float, float]:
        """Latitude and longitude in a geographic CRS. A point with no CRS is taken to be in it."""
        point = self._as("Point", name, QgsCoordinateReferenceSystem(crs))
        return point.y(), point.x()

    def crs(self, name: str) -> QgsCoordinateReferenceSystem | None:
        crs = self._as("Crs", name)
        return crs if crs is not None and crs.isValid() else None

    def source(self, name: str) -> Any:
        source = self._as("Source", name)
        if source is None and self.has(name):
            raise GeoidError(self.algorithm.invalidSourceError(self.parameters, name))
        return source

    def source_crs(self, name: str) -> str:
        layer = self._as("VectorLayer", name)
        return crs_of(self.source(name).sourceCrs()) if layer is None else full_crs_of(layer)

    def grid_path(self, name: str) -> str | None:
        if not self.has(name):
            return None
        if is_file(self.parameters.get(name)):
            return os.path.abspath(self.parameters[name])
        layer = self._as("RasterLayer", name)
        if layer is None:
            raise GeoidError(self.algorithm.invalidRasterError(self.parameters, name))
        return raster_path(layer)

    def grid_paths(self, name: str) -> tuple[str, ...]:
        return tuple(map(raster_path, self._as("LayerList", name) or ()))

    def areas(self, name: str, crs: str, name_field: str | None = None) -> tuple[Area, ...]:
        source = self.source(name)
        if source is None:
            return ()
        return read_layer_areas(source, source.sourceCrs(), crs, name_field)

    def extent(self, name: str, crs: str) -> Extent | None:
        """In a geographic CRS. One given with no CRS is taken to be in it."""
        box = self._as("Extent", name, QgsCoordinateReferenceSystem(crs))
        if box is None:
            return None
        return Extent(box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())

    def destination(self, name: str) -> Path:
        """A file to write: a temporary one if none is named, or if a memory layer is asked for."""
        parameters, value = self.parameters, self.parameters.get(name)
        if not self.has(name) or (isinstance(value, str) and value.startswith("memory:")):
            parameters = {name: QgsProcessing.TEMPORARY_OUTPUT}
        if self.algorithm.parameterDefinition(name).type() == "fileDestination":
            return Path(self.algorithm.parameterAsFileOutput(parameters, name, self.context))
        return Path(self.algorithm.parameterAsOutputLayer(parameters, name, self.context))

    def reading(self) -> Reading:
        """The fields of POINTS, by role."""
        fields = {r: name for r, key in _FIELD_PARAMETERS.items() if (name := self.text(key))}
        lone_height = "N" not in fields and ("h" in fields) != ("H" in fields)
        if lone_height and QgsWkbTypes.hasZ(self.source("POINTS").wkbType()):
            fields["H" if "h" in fields else "h"] = GEOMETRY_Z
        return Reading(fields=fields, height_unit=self.height_unit() or Reading.height_unit)

    def points(self, progress: Progress) -> Points:
        source, reading = self.source("POINTS"), self.reading()
        crs, name = self.source_crs("POINTS"), source.sourceName()
        return read_layer_points(source, crs, reading.fields, reading.height_unit, name, progress)

    def points_file(self) -> tuple[str, str | None] | None:
        """The file and layer of POINTS, if they hold just these points. Main thread only."""
        value = self.parameters.get("POINTS")
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            return None  # a selection, a filter or a limit
        layer = self._as("VectorLayer", "POINTS")
        return layer_file(layer) if layer is not None else None
