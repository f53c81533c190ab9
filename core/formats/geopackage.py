"""Writing a GeoPackage with one layer of points or areas. Not staged itself."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from osgeo import ogr

from ..area import Area
from .crs import spatial_reference
from .gdal_calls import gdal_errors

_FIELD_TYPES = {"f": ogr.OFTReal, "i": ogr.OFTInteger}  # by numpy's kind; the rest is text


def write_point_layer(
    path: Path,
    crs: str,
    latitude_deg: np.ndarray,
    longitude_deg: np.ndarray,
    columns: Mapping[str, np.ndarray],
) -> None:
    places = np.column_stack([longitude_deg, latitude_deg]).tolist()
    _write(path, crs, ogr.wkbPoint, [{"type": "Point", "coordinates": p} for p in places], columns)


def write_area_layer(path: Path, crs: str, areas: Sequence[Area]) -> None:
    shapes = [{"type": "MultiPolygon", "coordinates": area.polygons} for area in areas]
    _write(path, crs, ogr.wkbMultiPolygon, shapes, {"name": np.array([a.name for a in areas])})


def _write(
    path: Path, crs: str, kind: int, shapes: Sequence[dict], columns: Mapping[str, np.ndarray]
) -> None:
    with gdal_errors(f"Cannot write {path.name}", "Check the folder and its free space."):
        source = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
        layer = source.CreateLayer(path.stem, spatial_reference(crs), kind)
        for name, values in columns.items():
            field_type = _FIELD_TYPES.get(values.dtype.kind, ogr.OFTString)
            layer.CreateField(ogr.FieldDefn(name, field_type))
        layer.StartTransaction()
        for shape, *row in zip(shapes, *(values.tolist() for values in columns.values())):
            feature = ogr.Feature(layer.GetLayerDefn())
            feature.SetGeometry(ogr.CreateGeometryFromJson(json.dumps(shape)))
            for index, value in enumerate(row):
                feature.SetField(index, value)
            layer.CreateFeature(feature)
        layer.CommitTransaction()
        del feature, layer, source  # closes the file while its errors are still heard
