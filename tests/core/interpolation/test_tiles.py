"""Evaluation on a lattice, against the plain formulas at each node."""

from dataclasses import replace

import numpy as np
import pytest
from networks import collocation, draw, places
from numpy.testing import assert_allclose

from hybrid_geoid import Lattice, Term
from hybrid_geoid.core.interpolation.samples import Samples
from hybrid_geoid.core.interpolation.spline import Spline
from hybrid_geoid.core.interpolation.upsampling import Upsampling

TOLERANCE_M = 1e-5  # a tenth of the last digit that lookup prints
KERNELS = {
    "paper": (Term(26, 0.049), Term(47, 0.047)),
    "short": (Term(3, 0.03),),
    "markov": (Term(10, 0.05, "markov"),),
    "markov3": (Term(7, 0.05, "markov3"),),
    "mixed": (Term(5, 0.02, "exponential"), Term(60, 0.04)),
    "spline": None,
}
LATTICES = {
    "country": ((46, 3), Lattice(49, 0, 0.04, 0.05, 151, 121)),
    "across 180°": ((-17, 180), Lattice(-15, 178, 0.05, 0.05, 81, 81)),
    "pole": ((87, 20), Lattice(90, -180, 0.2, 3, 31, 121)),
    "fine": ((46, 3), Lattice(47, 2.5, 0.005, 0.007, 130, 150)),
    "fine across": ((0, 3), Lattice(1, 2, 0.2, 0.004, 11, 500)),
    "fine near the pole": ((87, 20), Lattice(88, 0, 0.01, 0.1, 101, 301)),
    "fine at the pole": ((87, 20), Lattice(90, 0, 0.01, 0.1, 101, 301)),
    "one row": ((46, 3), Lattice(46, 1, 0.01, 0.01, 1, 400)),
}


@pytest.mark.parametrize("where", LATTICES)
@pytest.mark.parametrize("kernel", KERNELS)
def test_tiles_agree_with_direct_sums(kernel, where):
    centre, lattice = LATTICES[where]
    degrees = places(120, size_deg=3, centre=centre)
    samples = Samples.of(*degrees, draw(*degrees))
    settings = collocation(samples, KERNELS[kernel] or ())
    if kernel == "spline":
        settings = replace(settings, kernel=Spline(samples, samples.values_m, 0.75, 10, False))
    surface = settings.fit(samples)
    direct = surface.at(*map(np.ravel, lattice.nodes()), with_error=True)
    assert_allclose(surface.on(lattice, with_error=True), direct, atol=TOLERANCE_M)
    assert_allclose(surface.on(lattice)[0], direct[0], atol=TOLERANCE_M)


@pytest.mark.parametrize("noise_m", [0, 0.005, 0.02])
def test_filling_in_keeps_a_steep_tilt_and_an_error_of_zero(noise_m):
    lattice = LATTICES["fine"][1]
    rows, columns = np.random.default_rng(0).integers(130, size=(2, 25))
    degrees = lattice.latitudes_deg[rows], lattice.longitudes_deg[columns]
    samples = Samples.of(*degrees, 50 + 10 * degrees[0] - 7 * degrees[1] + draw(*degrees))
    surface = replace(collocation(samples, (Term(8, 0.05),)), noise_m=noise_m).fit(samples)
    assert Upsampling(lattice, surface.settings.kernel.sampling_step_arcmin).is_worthwhile
    values_m, errors_m = surface.on(lattice, with_error=True)
    direct = surface.at(*map(np.ravel, lattice.nodes()), with_error=True)
    assert_allclose(values_m, direct[0], atol=TOLERANCE_M, rtol=0)
    assert_allclose(errors_m, direct[1], atol=TOLERANCE_M)
