"""The report: one HTML page that needs no other file and no network."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from jinja2 import Template

from ..common.language import audience
from ..common.messages import code_of, reworded, sentences, tr
from ..common.progress import SILENT, Progress
from ..data.grid import GridSource
from ..data.names import status_names
from ..data.results import EXCLUDED, OUTLIER, SKIPPED, SUSPECT
from ..geometry.site_grid import site_of
from ..io.coastline import coast_segments
from ..io.templates import environment
from ..model.model import Model
from ..model.terrain import terrain_note
from ..model.verdict import verdict
from . import cartography, pictures, plots, provenance, svg_plots, tables
from .bars import residual_bars
from .frame import Frame
from .sheet import Sheet, mark_columns, place_columns, sheet_of

_MAX_ROWS = 200  # in one table; residuals.gpkg has them all
_MIN_COAST_WIDTH_DEG = 2  # on a smaller map, the world map's coast is visibly wrong


@dataclass(frozen=True)
class _Listing:
    title: str
    explanation: str
    table: tables.Table
    count: int


def render_report(
    model: Model,
    grids: Mapping[str, GridSource],
    checksums: Mapping[Any, str],
    progress: Progress = SILENT,
) -> str:
    """Return the page in the current language.

    ``grids`` holds the grids by kind, such as "geoid". ``checksums`` are SHA-256 by path.
    """
    frame = Frame.around(model.lattice.extent, site_of(model.points.crs))
    sheet, flagged = sheet_of(model, date.today().isoformat()), _flagged_listings(model)
    return _template().render(
        pictures=_pictures(model, grids, frame, progress),
        plots=_plots(model),
        model=model,
        verdict=verdict(model),
        sheet=sheet,
        language=audience().language,
        notes=[reworded(note) for note in model.notes if code_of(note) != "terrain_fit"],
        terrain_note=terrain_note(model.terrain) if model.terrain else "",
        coast=_coast(frame),
        frame=frame,
        bars=residual_bars(model, frame),
        flagged=flagged,
        listings=[*flagged, *_all_points(model, sheet)],
        inputs=provenance.inputs_of(model, checksums),
        settings=provenance.settings_table(model),
        grid=provenance.grid_table(model),
    )


def _template() -> Template:
    shared = environment().globals  # the imported templates see these, and not render's arguments
    shared.update(tr=tr, status_names=status_names, tables=tables, max_rows=_MAX_ROWS)
    shared.update(colours=cartography, svg=svg_plots, fitted_colour=plots.FITTED)
    return environment().get_template("report.html")


def _pictures(
    model: Model, grids: Mapping[str, GridSource], frame: Frame, progress: Progress
) -> dict[str, pictures.Picture]:
    found = {}
    wanted = ["geoid", "correction", "error"] if model.geoid.base else ["geoid", "error"]
    wanted = [name for name in (*wanted, "terrain") if name in grids]
    for index, name in enumerate(wanted):
        pixels = frame.pixels(1.1 if name == "geoid" else 0.55)
        share = progress.part(index / len(wanted), (index + 1) / len(wanted))
        values_m = pictures.sampled(grids[name], pixels, share)
        if not np.isfinite(values_m).any():
            continue
        if name == "geoid":
            found[name] = pictures.relief_picture(values_m, pixels)
        elif name in ("correction", "terrain"):
            found[name] = pictures.correction_picture(values_m)
        else:
            found[name] = pictures.error_picture(values_m)
    progress(1)
    return found


def _plots(model: Model) -> dict[str, svg_plots.Drawing]:
    found = {
        "histogram": plots.histogram_plot(model.residuals.leave_one_out_m[model.residuals.used])
    }
    if model.empirical is not None or model.terms:
        found["covariance"] = plots.covariance_plot(model.empirical, model.terms, model.noise_m)
    if model.sweep is not None:
        found["sweep"] = plots.sweep_plot(model.sweep)
    return {name: svg_plots.drawing_of(plot) for name, plot in found.items()}


def _coast(frame: Frame) -> str:
    west, south, east, north = frame.extent
    if frame.site or max(east - west, north - south) < _MIN_COAST_WIDTH_DEG:
        return ""
    return frame.path(coast_segments(frame.extent))


def _flagged_listings(model: Model) -> list[_Listing]:
    columns, residuals = tables.point_columns(model), model.residuals
    from_model = tr("The miss is from the finished model.")
    lists = {
        OUTLIER: (tr("Outliers"), sentences(tr("These were left out."), from_model)),
        SUSPECT: (tr("Suspects"), tr("These are used, but lie far from what the others predict.")),
        EXCLUDED: (tr("Excluded"), sentences(tr("The user left these out."), from_model)),
        SKIPPED: (tr("Skipped"), tr("These rows could not be used.")),
    }
    found, place = [], [columns["point"], *place_columns(model)]
    for status, (title, explanation) in lists.items():
        rows = np.flatnonzero(residuals.status == status)
        rows = rows[np.argsort(-np.abs(residuals.leave_one_out_m[rows]), kind="stable")]
        miss = (
            [] if status == SKIPPED else [columns["leave_one_out"]._replace(name=tr("Miss (cm)"))]
        )
        table = tables.points_table([*place, *miss, columns["reason"]], rows[:_MAX_ROWS])
        found.append(_Listing(title, explanation, table, len(rows)))
    return [listing for listing in found if listing.count]


def _all_points(model: Model, sheet: Sheet) -> list[_Listing]:
    """List every point if the sheet could not, unless there are too many to read."""
    count = len(model.points)
    if count > _MAX_ROWS or count == len(sheet.marks.rows) + len(sheet.checks.rows):
        return []
    table = tables.points_table(mark_columns(model), np.arange(count))
    return [_Listing(tr("All points"), tr("In the order of the input."), table, count)]
