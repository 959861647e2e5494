"""Cautions that have no other reading, and the assumptions."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

import cotail
from cotail.rating.counts_check import count_trend
from cotail.submission.reader import read_submission
from tests.submissions import INDEX, clean, indexed, pareto_claims, quote, with_columns


def slip(**terms):
    return with_columns(clean(), "layers", **terms)


@pytest.mark.parametrize(
    ("tables", "caution"),
    [
        (lambda: slip(Retention=5e5), "Below the threshold: claims under 1,000,000"),
        (lambda: with_columns(slip(Retention=5e5), "years", Threshold=None), "Below every listed"),
        (
            lambda: slip(Retention=2e9),
            r"Far extrapolation: the layer is reached once in [\d,]+ years",
        ),
        (lambda: slip(AAD=6e7), "Check the AAD"),
        (lambda: slip(AAD=1e12), "Check the AAD: .* less than once in a million years"),
        (lambda: slip(Quoted_premium=3), "Check the quoted premium"),
        (lambda: clean(layers={"Layer": ["5m xs 5m", "5m xs 9m"]}), "Overlapping layers: 1 and 2"),
        (lambda: clean(listing=pareto_claims(3)), "Few claims: with only 30"),
        (lambda: with_columns(clean(), "lines", Cap=4e6), "Out of reach"),
        (lambda: with_columns(clean(), "lines", Share=0), "Check Share: it is 0 for Incurred"),
        (lambda: indexed(Exposure=[*[5e7] * 10, 5e4]), "Exposure: that of 2026 is 0.001 times"),
        (lambda: indexed(Index=[1, *INDEX[1:]]), "Index: that of 2017 is 103 times"),
        (lambda: indexed(Exposure=1.15 ** np.arange(11)), "they fall by .* premium that was not"),
        (lambda: indexed(Exposure=0.85 ** np.arange(11)), "they rise by"),
        (lambda: indexed(Exposure=np.resize([1, 2], 11)), "Counts vary more than Poisson"),
        (
            lambda: with_columns(
                clean(), "listing", Incurred=pareto_claims()["Incurred"].clip(0, 8e6)
            ),
            r"Possible policy limit in Incurred: \d+ large claims equal 8,000,000",
        ),
    ],
)
def test_a_caution_in_plain_numbers(tables, caution):
    text = " ".join(quote(tables()).cautions)
    assert re.search(caution, text)
    assert not re.search(r"\de[-+]\d", text)


def test_one_layer_gets_the_same_cautions():
    curve = cotail.fit_joint_tail(pareto_claims()["Incurred"]).curve()
    notes = cotail.price_treaty(curve, 5e6, 5e6, 20, rate=100, loading=20, aad=1e9).notes
    assert [note.partition(":")[0] for note in notes] == [
        "Check the rate",
        "Check the loading",
        "Check the AAD",
    ]


def test_the_trend_is_near_that_of_a_poisson_regression():
    exposure, time = 1.05 ** np.arange(11), np.arange(10)
    experience = read_submission(
        **with_columns(clean(), "years", Exposure=exposure)
    ).record.experience

    def score(slope):
        means = exposure[:-1] * np.exp(slope * time)
        return time @ (experience.counts - 200 * means / means.sum())

    assert count_trend(experience).growth == approx(
        np.expm1(optimize.brentq(score, -1, 1)), abs=1e-3
    )


def test_the_assumptions_say_how_the_tables_were_read():
    tables = indexed(Exposure=None, GNPI=5e7, Development=[*[1] * 9, 1.25, 1], Reported=0.9)
    found = quote(with_columns(tables, "layers", Reinstatements="1 free, 2 @ 50%"), 4).assumptions
    for topic, words in {
        "Claims": "of 2016 to 2025 are used, placed by Year. .* every claim of 1,000,000 or more",
        "Amounts": "indexed to 2026, by 3.6% a year .* those of 2025 by a factor of 1.25",
        "Exposure": "GNPI is in each year's money, and is revalued by the index",
        "Policy limits": "No policy limits",
        "Cover": "each claim. Reinstatements are 1 free, 2 @ 50%",
        "Premium": "with no loading or costs, less the expected reinstatement premium",
        "Counts": "negative binomial with size 4. 90% of those of 2025",
    }.items():
        assert re.search(words, found[topic]), found[topic]
    assert max(map(len, found.values())) <= 255
