"""Grids that GDAL reads."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from osgeo import gdal

from ...errors import GeoidError, some_of
from ...grid import DEFAULT_CRS, Grid, GridSource
from ..crs import crs_text, geodetic_crs, in_greenwich_degrees
from ..gdal_calls import gdal_errors
from .axes import Axis, axis_from_binary, check_shape, lattice_of
from .file_values import FileValues
from .geotiff import FRAME_KEY, KIND_KEY
from .heights import unit_m
from .nested import NestedGrid
from .projected import ProjectedGrid

_OPTIONS = {
    "GTIFF_HONOUR_NEGATIVE_SCALEY": "YES",
    "GTIFF_POINT_GEO_IGNORE": "FALSE",
    "GTIFF_REPORT_COMPD_CS": "YES",
    "CPL_VSIL_GZIP_WRITE_PROPERTIES": "NO",
}
_HEIGHT_BANDS = ("geoid_undulation", "vertical_offset", "hydroid_height")
_FRAMELESS_DRIVERS = ("GTX", "NGSGEOID")  # GDAL makes up a CRS for these


def raster_errors(name: str) -> AbstractContextManager[None]:
    """The settings under which GDAL places a raster rightly, with its failures as ours."""
    remedy = "If the file is cut short or damaged, get a fresh copy."
    return gdal_errors(f"Cannot read {name}", remedy, **_OPTIONS)


@contextmanager
def open_raster(gdal_path: str, name: str) -> Iterator[gdal.Dataset]:
    with raster_errors(name):
        dataset = gdal.OpenEx(gdal_path, gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR)
        if dataset is None:
            raise RuntimeError("GDAL cannot open it")
        yield dataset


def raster_driver(gdal_path: str) -> str:
    """The name of the GDAL driver that takes a file for a raster, or nothing."""
    with raster_errors(Path(gdal_path).name):
        driver = gdal.IdentifyDriverEx(gdal_path, gdal.OF_RASTER)
        gdal.ErrorReset()
    return driver.ShortName if driver else ""


def raster_crs(dataset: gdal.Dataset) -> str:
    """The CRS, with its heights if it has any; empty if the file names none."""
    reference = dataset.GetSpatialRef()
    made_up = dataset.GetDriver().ShortName in _FRAMELESS_DRIVERS
    if reference is None or made_up or dataset.GetMetadataItem(FRAME_KEY) == "unknown":
        return ""
    return crs_text(reference) if reference.IsGeographic() or reference.IsProjected() else ""


def band_values(band: gdal.Band, rows: slice, columns: slice) -> np.ndarray:
    """A window in the band's own unit, scaled, with NaN for nodata and what is masked."""
    window = columns.start, rows.start, columns.stop - columns.start, rows.stop - rows.start
    raw = band.ReadAsArray(*window)
    if raw is None:
        raise RuntimeError("part of it is missing")
    scale, offset, nodata = band.GetScale() or 1, band.GetOffset() or 0, band.GetNoDataValue()
    plain = raw.dtype == np.float32 and (scale, offset) == (1, 0)
    with np.errstate(all="ignore"):
        values = raw if plain else raw.real.astype(float) * scale + offset
        if nodata is not None:
            values[raw == (raw.dtype.type(nodata) if raw.dtype.kind == "f" else nodata)] = np.nan
    if not band.GetMaskFlags() & (gdal.GMF_ALL_VALID | gdal.GMF_NODATA):
        values[band.GetMaskBand().ReadAsArray(*window) == 0] = np.nan
    return values


def refuse_picture(dataset: gdal.Dataset, name: str) -> None:
    colours = gdal.GCI_RedBand, gdal.GCI_PaletteIndex
    if dataset.GetRasterBand(1).GetColorInterpretation() in colours:
        raise GeoidError(f"{name} is a picture, not a grid of heights. Choose another file.")


def geotransform_of(dataset: gdal.Dataset, name: str) -> tuple[float, ...]:
    geotransform = dataset.GetGeoTransform(can_return_null=True)
    if not geotransform or not np.isfinite(geotransform).all():
        raise GeoidError(f"{name} does not say where it lies. Georeference it first.")
    return tuple(geotransform)


def refuse_container(dataset: gdal.Dataset, name: str) -> None:
    if not dataset.RasterCount:
        parts = some_of(part for part, _ in dataset.GetSubDatasets()) or "none"
        raise GeoidError(f"{name} is not one grid. Give one of the grids in it: {parts}.")


@dataclass(frozen=True)
class _Band:
    """Reads windows of one band, north up and in metres."""

    gdal_path: str
    name: str
    number: int
    unit_m: float
    south_first: bool
    east_first: bool

    def __call__(self, rows: slice, columns: slice) -> np.ndarray:
        with open_raster(self.gdal_path, self.name) as dataset:
            values = band_values(
                dataset.GetRasterBand(self.number),
                _mirrored(rows, dataset.RasterYSize) if self.south_first else rows,
                _mirrored(columns, dataset.RasterXSize) if self.east_first else columns,
            )
        values = values[:: -1 if self.south_first else 1, :: -1 if self.east_first else 1]
        return values if self.unit_m == 1 else values.astype(float) * self.unit_m


def _mirrored(part: slice, count: int) -> slice:
    return slice(count - part.stop, count - part.start)


def read_raster(gdal_path: str, source: str, name: str, heights: bool) -> GridSource:
    """``source`` is the file on disk, and ``name`` what messages call it."""
    with open_raster(gdal_path, name) as dataset:
        paged = dataset.GetDriver().ShortName == "GTiff" and not gdal_path.startswith("GTIFF_DIR")
        pages = [page for page, _ in dataset.GetSubDatasets()] if paged else []
    del dataset
    first = _read_page(gdal_path, source, name, heights, "")
    others = [_read_page(page, source, name, heights, first.crs) for page in pages[1:]]
    return NestedGrid([first, *others]) if others else first


def _read_page(gdal_path: str, source: str, name: str, heights: bool, crs: str) -> GridSource:
    with open_raster(gdal_path, name) as dataset:
        refuse_container(dataset, name)
        shape, metadata = (dataset.RasterYSize, dataset.RasterXSize), dataset.GetMetadata()
        number = _height_band(dataset, name) if heights else 1
        unit = unit_m(name, dataset.GetRasterBand(number).GetUnitType()) if heights else 1.0
        geotransform, crs = geotransform_of(dataset, name), raster_crs(dataset) or crs
    del dataset
    _, width, shear, _, tilt, height = geotransform
    band = _Band(gdal_path, name, number, unit, False, False)
    if shear or tilt or (crs and not in_greenwich_degrees(crs)):
        check_shape(name, *shape)
        values = FileValues(source, shape, band, heights)
        values.probe(name)
        return ProjectedGrid(values, geotransform, crs or DEFAULT_CRS, source, metadata)
    exact = KIND_KEY in metadata  # our own files round nothing
    north = _axis(geotransform[3], height, shape[0], exact)
    lattice = lattice_of(name, north, _axis(geotransform[0], width, shape[1], exact))
    band = replace(band, south_first=height > 0, east_first=width < 0)
    values = FileValues(source, shape, band, heights)
    values.probe(name)
    return Grid(lattice, values, crs and geodetic_crs(crs), source, metadata)


def _axis(edge_deg: float, step_deg: float, nodes: int, exact: bool) -> Axis:
    low_deg = edge_deg + step_deg * (0.5 if step_deg > 0 else nodes - 0.5)
    return (Axis if exact else axis_from_binary)(low_deg, abs(step_deg), nodes)


def _height_band(dataset: gdal.Dataset, name: str) -> int:
    numbers = range(1, dataset.RasterCount + 1)
    descriptions = [dataset.GetRasterBand(number).GetDescription().lower() for number in numbers]
    for number, description in zip(numbers, descriptions):
        if description in _HEIGHT_BANDS:
            return number
    if descriptions[0].startswith(("latitude", "east_", "x_translation")):
        raise GeoidError(f"{name} shifts positions, not heights. Choose a geoid grid.")
    refuse_picture(dataset, name)
    return 1
