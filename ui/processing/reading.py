"""The parameters that fill a ``Reading``: how to understand a table of points."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingParameterCrs,
    QgsProcessingParameterEnum,
    QgsProcessingParameterString,
)

from ...core.recipe import ANGLES, AXES, DECIMALS, Reading
from ..layers import crs_of
from ..translation import tr
from .base import GeoidAlgorithm, Values

# Saved models hold an option's position, so these only ever grow at the end.
_UNITS = ("m", "cm", "mm", "ft", "us-ft")
_CHOICES = {"ANGLES": ANGLES, "DECIMAL": DECIMALS, "AXES": AXES}


def add_height_unit(algorithm: GeoidAlgorithm, advanced: bool = False) -> None:
    labels = [tr("Metres"), tr("Centimetres"), tr("Millimetres"), tr("Feet"), tr("US survey feet")]
    algorithm.add(
        QgsProcessingParameterEnum("HEIGHT_UNIT", tr("Height unit"), labels, defaultValue=0),
        tr("The unit of heights and sigmas whose field names do not give one."),
        advanced,
    )


def height_unit_of(
    algorithm: GeoidAlgorithm, parameters: Values, context: QgsProcessingContext
) -> str:
    return _UNITS[algorithm.parameterAsEnum(parameters, "HEIGHT_UNIT", context)]


def add_reading(algorithm: GeoidAlgorithm) -> None:
    """The reader's messages name these by their labels: see ``tables.table.option``."""
    algorithm.add(
        QgsProcessingParameterString("COLUMNS", tr("Column roles"), optional=True),
        tr(
            "The role of each column in order, such as id,lat,lon,h,H. The roles are id, lat, lon, "
            "east, north, h (ellipsoidal), H (levelled), N (geoid), sigma, group, and - to ignore. "
            "Leave it empty to go by the header."
        ),
    )
    algorithm.add(
        QgsProcessingParameterCrs("CRS", tr("CRS"), optional=True),
        tr("Leave it unset for the file's own CRS, or else latitude and longitude on WGS 84."),
    )
    add_height_unit(algorithm)
    angles = [tr("Degrees: 35.5 or 35°30'00\""), tr("Packed: 353000.0"), tr("Packed: 35.3000")]
    for name, label, choices in (
        ("ANGLES", tr("Angle form"), angles),
        ("DECIMAL", tr("Decimal mark"), [tr("Point"), tr("Comma")]),
        ("AXES", tr("X and Y"), [tr("X is the easting"), tr("X is the northing")]),
    ):
        algorithm.add(
            QgsProcessingParameterEnum(name, label, [tr("From the file"), *choices], False, 0),
            tr("Needed only where the file could be read in two ways."),
        )
    algorithm.add(
        QgsProcessingParameterString("ENCODING", tr("Encoding"), optional=True),
        tr("Such as cp1251. UTF-8, UTF-16, Latin-1 and CP932 are recognised without it."),
        advanced=True,
    )
    algorithm.add(
        QgsProcessingParameterString("LAYER", tr("Layer or sheet"), optional=True),
        tr("Its name, where the file has several."),
        advanced=True,
    )


def reading_of(
    algorithm: GeoidAlgorithm, parameters: Values, context: QgsProcessingContext
) -> Reading:
    def text(name: str) -> str | None:
        return algorithm.parameterAsString(parameters, name, context).strip() or None

    def choice(name: str) -> str | None:
        return (None, *_CHOICES[name])[algorithm.parameterAsEnum(parameters, name, context)]

    columns = text("COLUMNS")
    return Reading(
        columns=tuple(role.strip() for role in columns.split(",")) if columns else None,
        crs=crs_of(algorithm.parameterAsCrs(parameters, "CRS", context)) or None,
        height_unit=height_unit_of(algorithm, parameters, context),
        encoding=text("ENCODING"),
        angles=choice("ANGLES"),
        decimal=choice("DECIMAL"),
        axes=choice("AXES"),
        layer=text("LAYER"),
    )
