import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cotail.numerics import sorting_order, stable_order


@given(
    st.lists(st.floats(-1e100, 1e100) | st.sampled_from([0.0, -0.0, 1.0, 1 + 1e-15]), min_size=1)
)
def test_the_sorting_order_is_numpys_stable_one(values):
    assert (sorting_order(np.array(values)) == np.argsort(values, kind="stable")).all()


def test_values_that_differ_only_in_their_last_digits_are_sorted(rng):
    values = np.append(-1e12, rng.random(5000))
    assert (sorting_order(values) == np.argsort(values, kind="stable")).all()


@pytest.mark.parametrize("distinct", [1, 5, 10**9])
def test_the_quick_stable_order_is_numpy_s(rng, distinct):
    values = rng.integers(distinct, size=2000).astype(float)
    assert (stable_order(values) == values.argsort(kind="stable")).all()
