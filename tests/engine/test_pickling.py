"""Results pickle, so that any executor can send them back."""

import pickle

import pytest

import cotail
from tests.engine.every_result import MAKERS, result


def copied(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("name", MAKERS)
def test_a_copy_gives_the_same_figures(name):
    printed = repr(result(name))  # which works out and remembers the intervals
    assert repr(copied(result(name))) == printed


def test_an_example_law_still_simulates():
    law = cotail.examples.mixture(0.5)
    assert (copied(law).simulate(5, rng=1) == law.simulate(5, rng=1)).all()
