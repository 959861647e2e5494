"""Safeguards that ordinary claims never call on. ``python -m tests.mutation`` finds such gaps."""

import numpy as np
from pytest import approx

from cotail.law.kaplan_meier import KaplanMeier


def test_a_censored_claim_lies_midway_through_what_is_beyond_it():
    record = KaplanMeier(np.arange(1.0, 11), censored=np.arange(1, 11) == 4)
    assert np.exp(-record.claim_hazards()[3]) == approx(0.7 / 2)
