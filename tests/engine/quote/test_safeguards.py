"""Safeguards that ordinary claims never call on. ``python -m tests.mutation`` finds such gaps."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import cotail
from tests.engine.helpers import even


def quote(listing, layers, lines=None, **years):
    return cotail.quote_submission(
        pd.DataFrame({"Year": 2020, **listing}),
        lines or {"Column": list(listing)},
        {"Year": [2020, 2021], "Exposure": 1, **years},
        layers,
    ).prices()


def test_parts_that_sum_to_a_hair_under_the_threshold_are_listed():
    listing = {"A": [0.7, *range(1, 20)], "B": 0.1}
    assert quote(listing, {"Retention": [5], "Limit": [5]}, Threshold=0.8)["premium"].iloc[0] > 0


def test_a_programme_that_no_claim_can_reach_costs_nothing():
    lines = {"Column": ["A"], "Cap": [4]}
    found = quote({"A": range(1, 21)}, {"Retention": [5, 10], "Limit": 5}, lines)
    assert found[["premium", "loss_1_in_200"]].to_numpy().tolist() == [[0, 0]] * 3


def test_expenses_with_no_mean_are_cut_off_and_noted():
    listing = {"A": even(stats.pareto(2), 300), "B": even(stats.pareto(0.7), 300)}
    lines = {"Column": ["A", "B"], "Role": ["loss", "expense"]}
    found = quote(listing, {"Retention": [5], "Limit": [5], "Expenses": ["pro rata"]}, lines)
    assert "Column B has no finite mean" in found["notes"].iloc[-1]
    # No claim pays more than the amount that is passed once in a million years.
    assert found["sd"].iloc[0] < stats.pareto(0.7).isf(1e-6 / 300) * 100


def test_a_layer_whose_fit_disagrees_with_the_record_says_so():
    amounts = np.r_[np.linspace(1, 2, 5000), np.linspace(100, 101, 30)]
    found = quote({"A": amounts}, {"Retention": [99, 3, 102], "Limit": 1})
    assert "disagrees with the record" in " ".join(found["notes"])


@pytest.mark.parametrize("role", ["loss", "expense"])
def test_a_minor_heavy_line_leaves_an_unlimited_layer_the_price_that_layer_loss_gives(role):
    minor = np.r_[even(stats.pareto(0.5, scale=1e-5), 15), np.zeros(785)]
    listing = {"A": even(stats.pareto(2), 800), "B": np.random.default_rng(0).permutation(minor)}
    lines = {"Column": ["A", "B"], "Role": ["loss", role]}
    found = quote(listing, {"Retention": [10], "Limit": "unlimited"}, lines).iloc[0]
    fit = cotail.fit_joint_tail(pd.DataFrame(listing))
    assert fit.margins[1].shape > 1
    per_claim = cotail.layer_loss(fit.curve(), 10)
    assert found["expected_loss"] == pytest.approx(800 * per_claim.estimate, rel=0.002)
    assert found["upper"] == pytest.approx(800 * per_claim.upper(), rel=0.05)
