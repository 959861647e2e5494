"""The payment on one claim."""

import numpy as np
from pytest import approx

from cotail.risk.payments import Payments


def test_payments_are_rounded_to_a_grid_with_their_mean_kept():
    payments = Payments.of_scenarios(np.array([0, 0.5, 2]), np.array([0.5, 0.4, 0.1]))
    assert (payments.means, payments.chances, payments.largest) == approx((0.4, 0.5, 2))
    assert payments.masses(1, 2) == approx([0.7 - 1, 0.2, 0.1])
