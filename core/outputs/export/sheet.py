"""The sheet beside an exported geoid: what the file is, how to load it, and how to test it."""

from __future__ import annotations

from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import GeoidError
from ...common.language import audience
from ...common.messages import tr, translatable
from ...common.progress import SILENT
from ...data.grid import DEFAULT_CRS, GridSource
from ...geometry.lattice import Extent
from ...geometry.site_grid import site_of
from ...geometry.sphere import longitude_near
from ...io.crs import crs_label, geodetic_crs, is_projected, spatial_reference, transform
from ...io.grids.export import model_name
from ...io.grids.export_nodes import OWN, export_nodes, extent_text
from ...io.grids.metadata import height_datum_of
from ...io.grids.model_metadata import expected_m_of, verdict_level_of
from ...io.grids.proj_usage import proj_texts
from ...io.grids.sheet_file import SHEET_MARK
from ...io.grids.write import FORMATS, Written, suffix_of
from .devices import Device
from .places import Places, places_of_use, spread_positions
from .plane import best_constant, best_plane

_TEST_HEIGHT_M = 100.0
_VERDICTS = {
    "not_met": translatable("The model does not meet its target accuracy. Read its report."),
    "unproven": translatable("The model's accuracy is not proven. Read its report."),
    "failed_check": translatable("The model failed at a check point. Read its report."),
}


class Sheet(NamedTuple):
    model: GridSource
    path: Path  # of the exported file, once it is in place
    written: Written
    exported: GridSource | None  # as it was read back
    extent: Extent | None  # that was asked for
    crs: str  # that the user works in
    devices: list[Device]


def sheet_html(sheet: Sheet) -> str:
    from ...io.templates import environment  # Jinja2 is slow to import

    model, name, is_site = sheet.model, sheet.path.name, bool(site_of(sheet.model.crs))
    verdict = _VERDICTS.get(verdict_level_of(model) or "")
    return (
        environment()
        .get_template("export_sheet.html")
        .render(
            tr=tr,
            mark=SHEET_MARK,
            language=audience().language,
            name=model_name(model) or Path(model.source).stem or sheet.path.stem,
            warnings=[*([tr(verdict)] if verdict else []), *sheet.written.warnings],
            facts=_facts(sheet),
            notes=sheet.written.notes[1:],  # the first gives the area, which is among the facts
            devices=[
                (tr(device.label), [tr(step, file=name) for step in device.steps])
                for device in ([] if is_site else sheet.devices)
            ],
            is_site=is_site,
            proj=_proj_texts(sheet),
            **_figures(sheet),
        )
    )


def _facts(sheet: Sheet) -> list[tuple[str, str]]:
    model, lattice, unknown = sheet.model, sheet.written.lattice, tr("Not recorded in the grid")
    expected_m, datum = expected_m_of(model), height_datum_of(model)
    file = tr(
        "{name} ({format}, {rows:,} × {columns:,} nodes, {size_bytes:,} bytes)",
        name=sheet.path.name,
        format=tr(FORMATS[suffix_of(sheet.path)].name),
        rows=lattice.rows,
        columns=lattice.columns,
        size_bytes=sheet.written.temporary.stat().st_size,
    )
    accuracy = (
        unknown
        if expected_m is None
        else tr(
            "{expected_m:cm} rms among the marks, and less accurate outside them",
            expected_m=expected_m,
        )
    )
    return [
        (tr("File"), file),
        (tr("Frame of h"), crs_label(model.crs) if model.crs else unknown),
        (tr("Height datum of H"), _datum_label(datum) if datum else unknown),
        (tr("Area"), extent_text(lattice.extent, model.crs)),
        (tr("Expected accuracy"), accuracy),
        (tr("Exported"), date.today().isoformat()),
    ]


def _datum_label(datum: str) -> str:
    try:
        return crs_label(datum) if datum.upper().startswith("EPSG:") else datum
    except GeoidError:  # a code that is newer than this PROJ
        return datum


def _proj_texts(sheet: Sheet) -> list[tuple[str, str]]:
    texts = proj_texts(sheet.path, sheet.model)
    if not texts:
        return []
    found = [(tr("PROJ pipeline from h to H:"), texts[0])]
    own_crs = sheet.model.crs or DEFAULT_CRS
    for crs in [sheet.crs, own_crs] if sheet.crs and is_projected(sheet.crs) else [own_crs]:
        _, compound = proj_texts(sheet.path, sheet.model, crs) or texts
        found.append((tr("Compound CRS on {crs}, with H in metres:", crs=crs_label(crs)), compound))
    return found


def _figures(sheet: Sheet) -> dict[str, Any]:
    """Return the test positions and the plane, or none if no place of the file has a value."""
    own = export_nodes(sheet.model, sheet.extent, OWN, SILENT).lattice
    places = sheet.exported and places_of_use(sheet.model, sheet.exported, own)
    if not (sheet.exported and places and len(places.latitude_deg) >= 3):
        return {"positions": []}
    model_m, file_m = (grid.sample(*places[:2]) for grid in (sheet.model, sheet.exported))
    axes = _Axes.of(sheet, places)
    return {
        "positions": _positions(sheet.exported, places, axes),
        "axes": axes,
        "largest_difference_m": float(np.abs(file_m - model_m).max()),
        "among_marks": places.among_marks,
        "constant": best_constant(model_m),
        "plane": best_plane(axes.east, axes.north, model_m, 0 if axes.unit_m else 4),
    }


class _Axes(NamedTuple):
    """Places in the user's plane coordinates, or else in degrees."""

    east: np.ndarray
    north: np.ndarray
    label: str = ""
    unit: str = ""
    unit_m: float = 0  # 0 for degrees

    @classmethod
    def of(cls, sheet: Sheet, places: Places) -> _Axes:
        latitude_deg, longitude_deg, _ = places
        if site := site_of(sheet.model.crs):
            return cls(*site.plane(latitude_deg, longitude_deg), crs_label(sheet.crs), "m", 1)
        if sheet.crs and is_projected(sheet.crs):
            frame = sheet.model.crs or geodetic_crs(sheet.crs)
            plane = transform(longitude_deg, latitude_deg, frame, sheet.crs)
            reference = spatial_reference(sheet.crs)
            unit_m = reference.GetLinearUnits()
            unit = "m" if unit_m == 1 else reference.GetLinearUnitsName()
            if np.isfinite(plane.east).all():
                return cls(plane.east, plane.north, crs_label(sheet.crs), unit, unit_m)
        middle_deg = longitude_deg.mean()
        return cls(longitude_deg + longitude_near(middle_deg, 0) - middle_deg, latitude_deg)


def _positions(exported: GridSource, places: Places, axes: _Axes) -> list[dict[str, str]]:
    rows = []
    for index in spread_positions(places):
        latitude_deg = float(places.latitude_deg[index])
        longitude_deg = float(longitude_near(places.longitude_deg[index], 0))
        geoid_m = round(float(exported.sample(latitude_deg, longitude_deg)), 3)
        rows.append(
            {
                "latitude": f"{latitude_deg:.6f}",
                "longitude": f"{longitude_deg:.6f}",
                "latitude_dms": _dms(latitude_deg, "NS"),
                "longitude_dms": _dms(longitude_deg, "EW"),
                "east": f"{axes.east[index]:.2f}",
                "north": f"{axes.north[index]:.2f}",
                "geoid": f"{geoid_m:.3f}",
                "levelled": f"{_TEST_HEIGHT_M - geoid_m:.3f}",
            }
        )
    return rows


def _dms(angle_deg: float, letters: str) -> str:
    minutes, milliseconds = divmod(round(abs(angle_deg) * 3_600_000), 60_000)
    return (
        f"{minutes // 60}°{minutes % 60:02d}′{milliseconds / 1000:06.3f}″{letters[angle_deg < 0]}"
    )
