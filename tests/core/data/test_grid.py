"""Reading a grid at the nodes of another lattice, against lookups of single places."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from hybrid_geoid import Grid, Lattice

SOURCES = {
    "regional": Lattice(50, 170, 1, 1.5, 12, 14),
    "round the globe": Lattice(90, 0, 15, 15, 13, 24),
}
TARGETS = {
    "inside": Lattice(47.3, 172.1, 0.3, 0.4, 20, 30),
    "on the nodes": Lattice(50, -190, 1, 1.5, 12, 14),
    "beyond each edge": Lattice(60, -200, 0.7, 3.1, 50, 116),
    "across the seam": Lattice(10, -20, 2, 2.5, 5, 17),
    "too many columns for one window": Lattice(50, 170, 11, 5e-5, 2, 380_000),
}


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("source", SOURCES)
def test_a_lattice_gets_the_values_of_its_nodes_and_the_same_gaps(source, target):
    random, nodes = np.random.default_rng(0), TARGETS[target]
    values_m = random.normal(size=SOURCES[source].shape)
    values_m[random.random(values_m.shape) < 0.05] = np.nan
    grid = Grid(SOURCES[source], values_m)
    assert_allclose(grid.on(nodes), grid.sample(*nodes.nodes()), atol=1e-12)
