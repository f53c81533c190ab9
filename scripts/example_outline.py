"""Make resources/example/japan.geojson from the Natural Earth map that ships with QGIS.

The result is committed, so that the example is the same everywhere and needs no QGIS.
Running this on another release of the map moves the example's stations.

    ./run python scripts/example_outline.py [world_map.gpkg]
"""

from __future__ import annotations

import json
import sys
from pathlib import Path

from osgeo import ogr

WORLD_MAP = "/usr/share/qgis/resources/data/world_map.gpkg"
OUTLINE = Path(__file__).absolute().parents[1] / "resources" / "example" / "japan.geojson"
CREDIT = "Made with Natural Earth (public domain): Admin 1, 1:10m, by way of QGIS; simplified."
# Name → a longitude and latitude on the island, and the tolerance in degrees.
ISLANDS = {
    "Hokkaido": (142.6, 43.4, 0.02),
    "Honshu": (138.0, 36.2, 0.02),
    "Shikoku": (133.5, 33.8, 0.02),
    "Kyushu": (131.0, 32.6, 0.02),
    "Okinawa": (128.23, 26.72, 0.002),
}


def island(country: ogr.Geometry, name: str) -> dict:
    longitude, latitude, tolerance_deg = ISLANDS[name]
    inland = ogr.CreateGeometryFromWkt(f"POINT ({longitude} {latitude})")
    polygon = next(part for part in country if part.Contains(inland))
    simple = polygon.SimplifyPreserveTopology(tolerance_deg)
    geometry = json.loads(simple.ExportToJson(["COORDINATE_PRECISION=3"]))
    return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}


def main(world_map: str = WORLD_MAP) -> None:
    ogr.UseExceptions()
    source = ogr.Open(world_map)
    countries = source.GetLayer("countries")
    countries.SetAttributeFilter("NAME = 'Japan'")
    japan = countries.GetNextFeature()
    features = [island(japan.GetGeometryRef(), name) for name in ISLANDS]
    collection = {"type": "FeatureCollection", "credit": CREDIT, "features": features}
    OUTLINE.write_text(json.dumps(collection, separators=(",", ":")) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
