"""Writing arrays of points, or areas, as a layer named like its file. Not staged itself."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from osgeo import ogr

from ..area import Area
from ..progress import SILENT, Progress
from ..sphere import longitude_near
from .tables.features import Features, write_features


def write_point_layer(
    path: Path,
    crs: str,
    latitude_deg: np.ndarray,
    longitude_deg: np.ndarray,
    columns: Mapping[str, np.ndarray],
    progress: Progress = SILENT,
) -> None:
    """NaN is written as null, and a place that is none as no geometry."""
    geometries = point_geometries(latitude_deg, longitude_deg)
    write_features(path, Features(columns, geometries, crs), progress)


def point_geometries(
    latitude_deg: np.ndarray, longitude_deg: np.ndarray
) -> list[ogr.Geometry | None]:
    geometries = []
    for latitude, longitude in zip(latitude_deg, longitude_near(longitude_deg, 0)):
        point = None
        if abs(latitude) <= 90 and math.isfinite(longitude):
            point = ogr.Geometry(ogr.wkbPoint)
            point.AddPoint_2D(float(longitude), float(latitude))
        geometries.append(point)
    return geometries


def write_area_layer(path: Path, crs: str, areas: Sequence[Area]) -> None:
    shapes = [json.dumps({"type": "MultiPolygon", "coordinates": area.polygons}) for area in areas]
    geometries = [ogr.CreateGeometryFromJson(shape) for shape in shapes]
    write_features(path, Features({"name": [area.name for area in areas]}, geometries, crs))
