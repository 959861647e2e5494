"""Cautions about an estimate."""

import numpy as np
import pytest
from scipy import stats

import cotail
from cotail.results import Interval
from cotail.risk.cautions import disagreement_note, estimate_notes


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
    interval = Interval(*np.divide(bounds, 2000))
    disagreement = disagreement_note(2000, estimate / 2000, reached, interval)
    notes = estimate_notes(2000, estimate / 2000, disagreement)
    assert [note.startswith(headline) for note in notes] == [True] * bool(headline)


def test_a_tail_that_stops_gets_a_caution():
    claims = np.exp(3 * stats.beta(2, 1.7).ppf((np.arange(400) + 0.5) / 400))
    notes = cotail.fit_joint_tail(claims).curve().probability(claims.max()).notes
    assert any(note.startswith("The tail may stop") for note in notes)


def test_a_layer_is_checked_against_the_record_at_its_top_too():
    ordinary = stats.pareto(3).ppf((np.arange(2000) + 0.5) / 2000)
    claims = np.append(ordinary, np.linspace(5000, 9000, 9))
    curve = cotail.fit_joint_tail(claims, margins="gpd", k=1000).curve()
    assert not any("disagrees" in note for note in curve.probability(4).notes)
    assert any("disagrees" in note for note in cotail.layer_loss(curve, 4, 4000).notes)


def test_a_quote_says_that_its_tail_may_stop():
    claims = 1e5 * np.exp(3 * stats.beta(2, 1.7).ppf((np.arange(400) + 0.5) / 400))
    quote = cotail.quote_submission(
        listing={"Year": 2015 + np.arange(400) % 5, "Loss": claims},
        lines={"Column": ["Loss"]},
        years={"Year": range(2015, 2021), "Exposure": 1, "Threshold": 1e5},
        layers={"Retention": [1e6], "Limit": [1e6]},
    )
    assert "The tail may stop" in str(quote.cautions)
