from networks import collocation, differences

from hybrid_geoid.core.checks.overshoot import Probes
from hybrid_geoid.core.checks.sweep import sweep_noise


def test_a_smooth_surface_forced_through_noisy_points_overshoots():
    samples = differences(150, noise_m=0.03)
    probes = Probes(samples, collocation(samples).design)
    assert probes.overshoot_m(collocation(samples, noise_m=0.0001).fit(samples)) > 0.1
    assert probes.overshoot_m(collocation(samples, noise_m=0.03).fit(samples)) < 0.03
    wild, calm = sweep_noise(collocation(samples), samples, [0.0001, 0.03])[0].rows
    assert wild.overshoot_m > 0.1 and not calm.oscillates
