"""The fitted law's survival curve."""

import numpy as np
from pytest import approx
from scipy import integrate

import cotail


def test_a_layer_is_the_area_under_the_curve(fires):
    curve, amounts = cotail.fit_joint_tail(fires).curve(), np.linspace(30, 60, 41)
    chances = [curve.probability(amount).estimate for amount in amounts]
    assert curve.layer(30, 30) == approx(integrate.simpson(chances, x=amounts), rel=1e-3)
