"""A site whose own zero of heights lies hundreds of metres from the geoid."""

from dataclasses import replace

import pytest
from networks import base, survey

from hybrid_geoid import build, write_model


def site_model(offset_m):
    points = survey(30)
    model = build(replace(points, geoid_m=points.geoid_m + offset_m), base())
    write_model(model, "site")
    return model


def test_formats_that_would_lose_its_values_are_refused(refusal):
    site_model(-1100)
    assert "Export it as .tif" in refusal("export site/geoid.tif site.gtx")


def test_its_model_can_be_read_back(cli):
    model = site_model(400)
    code, out, _ = cli("lookup site/geoid.tif 46 3")  # a node
    assert code == 0 and float(out) == pytest.approx(model.geoid_m(46, 3), abs=1e-4)  # 4 decimals
