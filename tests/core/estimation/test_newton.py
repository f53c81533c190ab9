"""Newton's method, against scipy's L-BFGS-B on the likelihood of synthetic networks."""

import numpy as np
import pytest
from networks import differences
from scipy.optimize import minimize

from hybrid_geoid import Term
from hybrid_geoid.core.estimation.likelihood import Likelihood
from hybrid_geoid.core.estimation.newton import minimise
from hybrid_geoid.core.interpolation.trend import choose_design

BOUNDS = {
    "wide": [(1, 300), (1e-3, 0.5), (1e-4, 0.5)],
    "binding": [(1, 6), (0.06, 0.5), (1e-4, 0.5)],
    "held noise": [(1, 300), (1e-3, 0.5), (0.03, 0.03)],
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("bounds", BOUNDS)
@pytest.mark.parametrize("family", ["gaussian", "markov", "markov3", "exponential"])
def test_it_finds_the_same_minimum(family, bounds, seed):
    samples = differences(150, seed, (Term(12, 0.04, "markov"),))
    likelihood = Likelihood(samples, choose_design(samples, "plane", True), 80, 8)
    start, limits = np.log([20, 0.1, 0.02]), np.log(BOUNDS[bounds])

    def misfit(parameters):
        return likelihood.misfit(parameters, (family,))

    found, value = minimise(misfit, start, limits, 1e-4)
    start = start.clip(*limits.T)
    peer = minimize(lambda x: misfit(x)[:2], start, jac=True, method="L-BFGS-B", bounds=limits)
    assert value == misfit(found).value < peer.fun + 0.01
    assert np.all((limits[:, 0] <= found) & (found <= limits[:, 1]))
