"""summary.json: the figures of a model, for programs. docs/results.md lists the keys."""

from __future__ import annotations

import json
import math
from dataclasses import asdict, is_dataclass
from typing import Any

import numpy as np

from ..common.messages import code_of, record_of
from ..data.results import CHECK, EXCLUDED, OUTLIER, SKIPPED, SUSPECT
from ..geometry.site_grid import Site, site_of
from ..geometry.sphere import METRES_PER_DEGREE
from ..io.grids.model_metadata import outline_record
from ..model.model import Model
from ..model.verdict import verdict

FORMAT_VERSION = 1  # keys have only been added since the first release


def frame_of(model: Model) -> dict[str, str | None]:
    """Return the frame and the height datum that the model was fitted in."""
    return {
        "crs": "local" if site_of(model.points.crs) else model.points.crs,
        "height_datum": model.recipe.height_datum,
        "transformation": model.points.transformation or None,
    }


def summary_json(model: Model) -> str:
    status = model.residuals.status
    flagged = np.flatnonzero(np.isin(status, (SUSPECT, OUTLIER, EXCLUDED, SKIPPED)))
    notes = (*model.points.notes, *model.notes)
    summary = {
        "format_version": FORMAT_VERSION,
        "name": model.recipe.name,
        "method": model.recipe.method,
        "frame": frame_of(model),
        "points": {
            "read": len(status),
            "used": model.residuals.used.sum(),
            "suspects": (status == SUSPECT).sum(),
            "outliers": (status == OUTLIER).sum(),
            "excluded": (status == EXCLUDED).sum(),
            "skipped": (status == SKIPPED).sum(),
            "checks": (status == CHECK).sum(),
        },
        "accuracy_m": model.accuracy_m,
        "expected_m": model.expected_m,
        "mark_count": model.mark_count,
        "site_count": model.site_count,
        "verdict": _verdict(model),
        "checks": model.checks,
        "outline": outline_record(model.outline, site_of(model.points.crs)),
        "trend": model.trend,
        "covariance": model.terms,
        "noise_m": model.noise_m,
        "tension_length_km": model.tension_length_km,
        "statistics": dict(model.statistics),
        "calibration": model.calibration,
        "empirical_covariance": model.empirical,
        "noise_sweep": model.sweep,
        "candidates": model.candidates,
        "covariates": model.covariates,
        "terrain": model.terrain and model.terrain.figures(),
        "islands": model.islands,
        "close_pairs": model.close_pairs,
        "flagged": [
            {
                "id": model.points.keys[row],
                "status": status[row],
                "residual_m": model.residuals.internal_m[row],
                "reason": model.residuals.reason[row],
            }
            for row in flagged
        ],
        "local_solves": model.local_solves,
        "grid": {**asdict(model.lattice), "gridding_rms_m": model.gridding_rms_m},
        "notes": notes,
        "warnings": model.warnings,
        "findings": [
            *({"kind": "warning", **record_of(text)} for text in model.warnings),
            *({"kind": "note", **record_of(text)} for text in notes),
        ],
    }
    if site := site_of(model.points.crs):
        summary.update(_in_site_coordinates(model, site))
    return json.dumps(_plain(summary), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _in_site_coordinates(model: Model, site: Site) -> dict[str, Any]:
    """Return the trend and the grid with east and north. Their angles mean nothing on a site."""
    trend, lattice = model.trend, model.lattice
    east_m, north_m = site.plane(trend.centre_latitude_deg, trend.centre_longitude_deg)
    west_m, top_m = site.plane(lattice.north_deg, lattice.west_deg)
    return {
        "trend": {
            **vars(trend),
            **dict.fromkeys(("centre_latitude_deg", "centre_longitude_deg")),
            "centre_east_m": east_m,
            "centre_north_m": north_m,
        },
        "grid": {
            **{key: None if "deg" in key else value for key, value in asdict(lattice).items()},
            "north_m": top_m,
            "west_m": west_m,
            "north_step_m": lattice.latitude_step_deg * METRES_PER_DEGREE,
            "east_step_m": lattice.longitude_step_deg * METRES_PER_DEGREE,
            "gridding_rms_m": model.gridding_rms_m,
        },
    }


def _verdict(model: Model) -> dict[str, Any]:
    found = verdict(model)
    return {
        "level": found.level,
        "met": found.met,
        "narrow": found.is_narrow,
        "target_m": model.recipe.target_m,
        "code": code_of(found.headline),
        "headline": found.headline,
        "detail": found.detail,
        "questions": [record_of(question) for question in found.questions],
    }


def _plain(value: Any) -> Any:
    """Return a value in the types of JSON, with null for NaN."""
    if is_dataclass(value):
        value = vars(value)
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
