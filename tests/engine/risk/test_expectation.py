"""The mean of a function of a claim."""

import numpy as np
import pytest
from pytest import approx

import cotail


def figures(found):
    return [found.estimate, *vars(found.confidence_interval()).values()]


def test_the_mean_of_a_function(fires):
    tail = cotail.fit_joint_tail(fires)
    found = tail.expectation(lambda x, y: np.clip(x + y / 2 - 100, 0, 100))
    assert figures(found) == approx(
        figures(cotail.layer_loss(tail.curve([1, 0.5]), 100, 100)), rel=1e-3
    )
    share = np.minimum(fires[:, 0], 3) / (1 + fires[:, 1])
    found = tail.expectation(lambda x, y: -np.minimum(x, 3) / (1 + y))
    assert found.estimate == approx(-share.mean(), rel=0.01)
    assert found.se == approx(share.std() / len(share) ** 0.5, rel=0.25)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x, y: (x + y) ** 3, "infinite"),
        (lambda x, y: y / (x + y) * x / x, "NaN for the claim"),
        (lambda x, y: [1, 2], "one number for each claim"),
    ],
)
def test_a_function_without_a_mean(fires, function, message):
    with pytest.raises(cotail.CotailError, match=message):
        cotail.fit_joint_tail(fires).expectation(function)
