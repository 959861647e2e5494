"""The product-limit estimate."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from cotail import CotailError
from cotail.law.kaplan_meier import KaplanMeier


def test_the_record_is_kaplan_and_meier(rng):
    amounts, limits = rng.lognormal(size=300).round(1) + 0.1, rng.choice([2, 5, 50], 300)
    seen, censored = np.minimum(amounts, limits), amounts >= limits
    record = KaplanMeier(seen, censored=censored)
    wanted = stats.ecdf(stats.CensoredData.right_censored(seen, censored)).sf
    assert np.exp(-record.hazards) == approx(
        wanted.evaluate(record.threshold(np.arange(record.values.size)))
    )


def test_a_weight_stands_for_that_many_claims(rng):
    amounts, weights = rng.lognormal(size=50), rng.integers(1, 4, 50)
    weighted = KaplanMeier(amounts, weights.astype(float))
    assert np.exp(-weighted.hazards) == approx(
        [
            weights[amounts > cut].sum() / weights.sum()
            for cut in weighted.threshold(np.arange(weighted.values.size))
        ]
    )


def test_amounts_that_are_all_censored_show_no_tail():
    with pytest.raises(CotailError, match="Every amount is at its policy limit"):
        KaplanMeier(np.arange(1.0, 9), censored=np.ones(8, bool))


def test_a_small_tie_is_split_at_a_rank_and_a_large_one_is_not():
    record = KaplanMeier(np.r_[np.arange(9.0, 29), np.repeat([8, 7, 6, 5], [4, 6, 60, 1])])
    split = record.untied_at(np.array([10.0, 21, 50]))
    assert split.ranks[19:].tolist() == [20, 21, 24, 30, 90, 91]
    assert split.values[20:22] == approx([8.375, 7.875])  # 7.5 to 8.5, cut at 8.25


def test_grouped_weights_count_by_kishs_size():
    record = KaplanMeier(np.arange(1.0, 401), np.tile([1.0, 3], 200))
    assert record.grouped(np.array([399])).events.sum() == approx(800**2 / 2000, rel=0.01)
