"""The joint law of large claims."""

import numpy as np
from pytest import approx

import cotail


def common_shock(rng, n):
    shocked = rng.random((n, 1)) ** -0.7 * rng.lognormal(0, 0.7, (n, 3))
    return shocked * (rng.random((n, 3)) > 0.3)


def test_three_lines_with_a_common_shock_are_not_understated(rng):
    level = np.quantile(common_shock(rng, 400_000).min(axis=1), 0.995)
    region = cotail.AllExceed([level] * 3)
    found = [cotail.fit_joint_tail(common_shock(rng, 400)).probability(region) for _ in range(12)]
    assert np.median([each.estimate for each in found]) == approx(0.005, rel=0.25)
    assert sum(each.confidence_interval().high < 0.005 for each in found) <= 1


def test_the_danish_fires_that_pass_three_levels_are_within_the_interval():
    fires = cotail.load_sample("danish")[["Building", "Contents", "Profits"]]
    found = cotail.fit_joint_tail(fires).probability(cotail.AllExceed([5, 5, 2]))
    assert found.confidence_interval().low < 15 / len(fires) < found.confidence_interval().high


def test_the_order_of_lines_does_not_matter(rng):
    rows, found = common_shock(rng, 150), []
    for order in ([0, 1, 2], [2, 0, 1]):
        layer = cotail.layer_loss(cotail.fit_joint_tail(rows[:, order]).curve(), 50, 50)
        found.append([layer.estimate, layer.lower(), layer.upper()])
    assert found[0] == approx(found[1], rel=1e-9)
