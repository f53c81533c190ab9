"""A local solve against numpy's plain one, in both precisions."""

import numpy as np
import pytest
from networks import chords, draw, places, sklearn_kernel
from numpy.testing import assert_allclose

from hybrid_geoid import Term
from hybrid_geoid.core.common.progress import SILENT
from hybrid_geoid.core.interpolation.covariance import Covariance
from hybrid_geoid.core.interpolation.local_solve import LocalSolve
from hybrid_geoid.core.interpolation.samples import Samples
from hybrid_geoid.core.interpolation.solver import System

COUNT, OWN, TOLERANCE_M = 1500, 200, 5e-5


@pytest.mark.parametrize("family", ["gaussian", "markov", "markov3", "exponential"])
@pytest.mark.parametrize(
    "noise_m", [0.032, 0.027, 0.01, 0.005, 0.001]
)  # on both sides of the limit
@pytest.mark.parametrize("size_deg", [0.05, 6], ids=["a town", "a country"])
def test_a_solve_that_was_extended_is_the_plain_one(family, noise_m, size_deg):
    terms, degrees = (Term(30, 0.1, family),), places(COUNT, size_deg=size_deg)
    samples = Samples.of(*degrees, 45 + draw(*degrees, terms, 3 * noise_m))  # noisier than stated
    sides, mix = np.column_stack([samples.values_m, np.ones(COUNT)]), np.array([1, -45.3])
    system = System(Covariance(terms), samples, np.full(COUNT, noise_m**2), sides)
    solve = LocalSolve(system, LocalSolve(system.subset(np.arange(900))))

    new = chords(*places(300, seed=1, size_deg=size_deg))
    kernel = sklearn_kernel(terms)
    inverse = np.linalg.inv(kernel(chords(*degrees)) + noise_m**2 * np.eye(COUNT))
    to_new, weights = kernel(new, chords(*degrees)), inverse @ (sides @ mix)
    for ours in (solve.solved @ mix, solve.weights(mix)):
        assert_allclose(to_new @ ours, to_new @ weights, atol=TOLERANCE_M)
    misses_m = (solve.solved @ mix)[:OWN] / solve.inverse_diagonal(OWN)
    assert_allclose(misses_m, (weights / inverse.diagonal())[:OWN], atol=TOLERANCE_M)
    explained_m2 = solve.explained_m2(new, SILENT), np.sum(to_new @ inverse * to_new, axis=1)
    assert_allclose(*np.sqrt(0.01 + noise_m**2 - np.array(explained_m2)), atol=TOLERANCE_M)
