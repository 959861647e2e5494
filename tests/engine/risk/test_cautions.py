"""Cautions about an estimate."""

import numpy as np
import pytest
from scipy import stats

import cotail
from cotail.results import Interval
from cotail.risk.cautions import estimate_notes


@pytest.mark.parametrize(
    ("estimate", "reached", "bounds", "headline"),
    [
        (9.6, 15, (6, 13.6), "The fit disagrees"),
        (9.6, 13, (6, 13.6), None),
        (9.6, 4, (6, 13.6), "The fit disagrees"),
        (0.7, 0, (0.3, 2), None),
        (0.001, 1, (0, 0.01), "The fit disagrees"),
        (0.001, 0, (0, 0.01), "Far extrapolation"),
    ],
)
def test_a_count_outside_the_interval_gets_a_caution(estimate, reached, bounds, headline):
    notes = estimate_notes(2000, estimate / 2000, reached, Interval(*np.divide(bounds, 2000)))
    assert [note.startswith(headline) for note in notes] == [True] * bool(headline)


def test_a_tail_that_stops_gets_a_caution():
    claims = np.exp(3 * stats.beta(2, 1.7).ppf((np.arange(400) + 0.5) / 400))
    notes = cotail.fit_joint_tail(claims).curve().probability(claims.max()).notes
    assert any(note.startswith("The tail may stop") for note in notes)
