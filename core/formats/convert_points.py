"""Converting the heights in a file of points, lines or areas."""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path

from osgeo import ogr

from ..grid import GridSource
from ..progress import SILENT, Progress
from ..recipe import Reading
from ..sphere import longitude_near
from .conversion import Conversion, Converted, convert_table
from .staging import staged
from .tables import DEFAULT_READING, Table, read_table
from .tables.features import Features, check_output_format, is_text_output, typed, write_features
from .tables.sheets import SHEET_DRIVERS
from .tables.vector import (
    cells_of,
    features_of,
    field_names,
    layer_crs,
    layer_note,
    open_layer,
    table_from_features,
    vector_driver,
)


def convert_points(
    input: str | Path,
    output: str | Path,
    geoid: GridSource,
    to: str,
    reading: Reading = DEFAULT_READING,
    progress: Progress = SILENT,
) -> Conversion:
    """Write a copy of a file with its heights converted to "levelled" or "ellipsoidal"."""
    source, target = Path(input).absolute(), Path(output)
    check_output_format(target)
    with staged([source, geoid.source]) as staging:
        path = staging.path(target)
        if target.suffix.lower() == ".shp":
            staging.remove(target.with_suffix(".qix"))  # the index of an earlier output
        table, originals = _read(source, reading, progress.part(0, 0.3, "Reading the points"))
        geometries = [feature.GetGeometryRef() for feature in originals]
        converting = progress.part(0.3, 0.6, "Converting the heights")
        result = convert_table(table, geometries, geoid, to, reading, converting)
        features = _features(table, originals, result, reading, is_text_output(target))
        notes = write_features(path, features, progress.part(0.6, 1, "Writing the points"))
    return replace(result.outcome, notes=(*result.outcome.notes, *notes))


def _read(path: Path, reading: Reading, progress: Progress) -> tuple[Table, list[ogr.Feature]]:
    """A table with one row for each feature, and the features if the format has them."""
    if vector_driver(path) in (None, *SHEET_DRIVERS):
        return read_table(path, reading, progress), []
    with open_layer(path, reading.layer, reading.encoding) as layer:
        features = list(features_of(layer, progress))
        records = ((feature.GetFID(), cells_of(feature), []) for feature in features)
        table = table_from_features(str(path), field_names(layer), records, layer_crs(layer))
        return replace(table, notes=(layer_note(layer, path),)), features


def _features(
    table: Table, originals: list[ogr.Feature], result: Converted, reading: Reading, as_text: bool
) -> Features:
    columns = dict(zip(table.names, table.columns))
    geometries = result.geometries
    if not as_text and not originals:
        for name in table.names:
            if name != result.roles.get("id"):
                columns[name] = typed(columns[name], reading.decimal)
    if not as_text and not geometries:
        longitude_deg = longitude_near(result.positions.longitude_deg, 0)
        geometries = list(map(_point, longitude_deg, result.positions.latitude_deg))
    return Features({**columns, **result.added}, geometries, result.crs, originals)


def _point(longitude_deg: float, latitude_deg: float) -> ogr.Geometry | None:
    if math.isnan(latitude_deg):
        return None
    point = ogr.Geometry(ogr.wkbPoint)
    point.AddPoint_2D(longitude_deg, latitude_deg)
    return point
