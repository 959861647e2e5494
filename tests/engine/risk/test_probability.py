"""A failure probability and its attributes."""

import numpy as np
from pytest import approx

import cotail


def test_every_released_attribute_answers(fires):
    tail = cotail.fit_joint_tail(fires)
    curve = tail.curve([1, 0.5])
    found = curve.probability(100)
    interval = found.confidence_interval()
    assert interval.low < 8.8e-4 < interval.high  # the paper's estimate, from twice the years
    assert found.count / found.ke == approx(found.estimate)
    assert (found.reached, curve.n, curve.count) == (2, 1748, 42)
    assert found.ke_bound > found.ke
    assert 0.2 < found.se / found.estimate < 1
    assert curve.table.probability(100) == approx(found.estimate, rel=0.02)
    (lower,), (upper,) = curve.bounds(0.95)
    assert (lower.probability(100), upper.probability(100)) == approx(
        (interval.low, interval.high), rel=0.1
    )
    assert len(curve.path(100)) == 25
    for margin, weights in zip(tail.margins, np.eye(2)):
        chance = tail.curve(weights).probability(100).estimate
        assert np.exp(-margin.log_period(100)) == approx(chance, rel=0.1)


def test_a_wider_level_gives_a_wider_interval(fires):
    found = cotail.fit_joint_tail(fires).curve().probability(100)
    intervals = [found.confidence_interval(level) for level in (0.5, 0.95, 0.99, 0.9999)]
    assert np.all(np.diff([each.high for each in intervals]) > 0)
    assert np.all(np.diff([each.low for each in intervals]) < 0)
