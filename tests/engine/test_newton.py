"""Newton's method in a box."""

import numpy as np

from cotail import newton


def test_a_climb_stops_early_only_close_to_a_peak_and_on_its_parabola():
    def peak(curvature):
        return newton.Optimum(np.zeros(1), 0, np.array([[-curvature]]), np.zeros(1, bool), True)

    assert peak(20).attracts(np.array([0.2]), -0.4)
    assert not peak(20).attracts(np.array([0.2]), -0.2)
    assert not peak(2).attracts(np.array([0.5]), -0.25)
    assert not peak(100).attracts(np.array([0.2]), -2)


def climb(loglik, derivatives, start, low=-9.0):
    return newton.maximise(loglik, derivatives, np.array([start]), np.array([low]), np.array([9.0]))


def test_a_climb_ends_where_its_derivatives_fail_or_a_bound_holds_it():
    def finite_only(x):
        assert np.isfinite(x).all()
        return -x[0]

    failed = climb(finite_only, lambda x: (-np.ones(1), np.full((1, 1), np.nan)), 1.0)
    assert (failed.point[0], failed.converged) == (1, False)
    held = climb(finite_only, lambda x: (-np.ones(1), -np.ones((1, 1))), 1.0, low=0.0)
    assert (held.point[0], held.at_bound[0], held.converged) == (0, True, True)
