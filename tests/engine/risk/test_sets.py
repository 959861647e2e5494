"""Failure sets."""

import numpy as np
import pytest

import cotail


@pytest.mark.parametrize(
    ("region", "inside"),
    [
        (cotail.WeightedSum([1, 0.5], above=3), [False, True, False, True]),
        (cotail.AllExceed([2, 2]), [False, False, False, True]),
        (cotail.AnyExceeds([2, 2]), [False, True, True, True]),
        (cotail.AboveCurve([[0, 4], [4, 2]]), [False, False, True, True]),
    ],
)
def test_which_claims_fail(region, inside):
    assert region.contains(np.array([[1.0, 4, 1, 4], [1, 1, 4, 4]])).tolist() == inside
