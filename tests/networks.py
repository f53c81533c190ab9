"""Seeded synthetic networks. Their distances and covariances owe nothing to the code under test."""

import json

import numpy as np
from pyproj import Transformer
from sklearn.gaussian_process.kernels import RBF, Matern

from hybrid_geoid import Grid, Lattice, Points, Term, write_grid
from hybrid_geoid.core.geometry.area import Area
from hybrid_geoid.core.interpolation.covariance import Covariance
from hybrid_geoid.core.interpolation.samples import Samples
from hybrid_geoid.core.interpolation.surface import Settings
from hybrid_geoid.core.interpolation.trend import choose_design

CENTRE = 46.0, 3.0  # where the real geoid is about as high as base()
TERMS = (Term(20, 0.04),)
BIAS_M = 0.3
KM_PER_DEGREE = 111.195


def chords(latitude, longitude):
    """Places whose distances are chords in arc-minutes."""
    phi, lam = np.radians(latitude), np.radians(longitude)
    unit = np.column_stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
    return unit * 60 * 180 / np.pi


def sklearn_kernel(terms):
    shapes = {
        "gaussian": lambda length: RBF(length / np.sqrt(2)),
        "markov": lambda length: Matern(length * np.sqrt(3), nu=1.5),
        "markov3": lambda length: Matern(length * np.sqrt(5), nu=2.5),
        "exponential": lambda length: Matern(length, nu=0.5),
    }
    parts = [term.sigma_m**2 * shapes[term.family](term.length_arcmin) for term in terms]
    return sum(parts[1:], parts[0])


def places(count, seed=0, size_deg=2.0, centre=CENTRE):
    random = np.random.default_rng([seed, 1])
    return tuple(middle + size_deg * random.uniform(-0.5, 0.5, count) for middle in centre)


def road(count=12, seed=0, wiggle_m=30):
    """Marks along 10 km from west to east."""
    north_km = np.random.default_rng([seed, 2]).normal(0, wiggle_m / 1000, count)
    return at_km(north_km, np.linspace(-5, 5, count))


def at_km(north_km, east_km):
    across_km = KM_PER_DEGREE * np.cos(np.radians(CENTRE[0]))
    return CENTRE[0] + np.divide(north_km, KM_PER_DEGREE), CENTRE[1] + np.divide(east_km, across_km)


def draw(latitude, longitude, terms=TERMS, noise_m=0.015, seed=0):
    """A bias, a signal with this covariance, and noise."""
    random, count = np.random.default_rng([seed, 3]), len(latitude)
    matrix = np.diag(np.broadcast_to(np.square(noise_m) + 1e-10, count))
    if terms:
        matrix = matrix + sklearn_kernel(terms)(chords(latitude, longitude))
    return BIAS_M + np.linalg.cholesky(matrix) @ random.normal(size=count)


def differences(count=60, seed=0, terms=TERMS, noise_m=0.015, size_deg=2.0, sigma_m=None):
    latitude, longitude = places(count, seed, size_deg)
    all_noise_m = noise_m if sigma_m is None else np.hypot(noise_m, sigma_m)
    values_m = draw(latitude, longitude, terms, all_noise_m, seed) + 0.02 * (latitude - CENTRE[0])
    return Samples.of(latitude, longitude, values_m, sigma_m)


def collocation(samples, terms=TERMS, noise_m=0.015, trend="plane", tilt_prior_ppm=None):
    """The settings of a surface."""
    design = choose_design(samples, trend, has_base=True)
    return Settings(design, Covariance(terms), noise_m, tilt_prior_ppm)


def base(centre=CENTRE):
    """A smooth geoid over 6° × 6°, at 3′."""
    lattice = Lattice(centre[0] + 3, centre[1] - 3, 0.05, 0.05, 121, 121)
    latitude, longitude = lattice.nodes()
    north, east = latitude - centre[0], longitude - centre[1]
    return Grid(lattice, 49.5 - 1.2 * north + 0.6 * np.sin(2 * east) * np.cos(north), source="base")


def on_base(latitude, longitude, differences_m, grid=None, **columns):
    """Points named P0, P1, … that differ from the base by so much."""
    geoid_m = (grid or base()).sample(latitude, longitude) + differences_m
    return Points(latitude, longitude, geoid_m, [f"P{n}" for n in range(len(geoid_m))], **columns)


def survey(count=60, seed=0, blunders_m=None, **options):
    """Points on base(), with blunders added by row."""
    samples = differences(count, seed, **options)
    for row, blunder_m in (blunders_m or {}).items():
        samples.values_m[row] += blunder_m
    return on_base(samples.latitude_deg, samples.longitude_deg, samples.values_m)


def box(west, south, east, north, name=""):
    return Area(((((west, south), (east, south), (east, north), (west, north)),),), name)


def table(points):
    """The columns of a file of points, on terrain up to 900 m high."""
    levelled_m = np.round(np.random.default_rng(4).uniform(200, 900, len(points)), 3)
    return {
        "id": list(points.ids),
        "lat": points.latitude_deg.round(8),
        "lon": points.longitude_deg.round(8),
        "h": (levelled_m + points.geoid_m).round(4),
        "H": levelled_m,
    }


def write_table(path, columns):
    rows = [columns.keys(), *zip(*columns.values())]
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return path


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def write_inputs(folder, points):
    """The paths of points.csv and base.tif, written into a folder."""
    write_grid(base(), folder / "base.tif")
    return str(write_table(folder / "points.csv", table(points))), str(folder / "base.tif")


def write_areas(path, *areas):
    features = [
        {
            "type": "Feature",
            "properties": {"name": area.name},
            "geometry": {"type": "Polygon", "coordinates": [[*r, r[0]] for r in area.polygons[0]]},
        }
        for area in areas
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return str(path)


def through_proj(path, latitude, longitude):
    """The geoid heights that PROJ reads off a file; infinite where it has none."""
    shift = Transformer.from_pipeline(f'+proj=vgridshift +grids="{path}" +multiplier=1')
    return shift.transform(longitude, latitude, np.zeros(len(latitude)))[2]


def contents(folder):
    """Everything below a folder, hidden things too, to show that none of it changed."""
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}
