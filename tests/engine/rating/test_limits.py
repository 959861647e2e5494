"""Future policy limits, on books where they are related to the size of claims and where not."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from cotail.rating.kaplan_meier import kaplan_meier
from cotail.rating.limits import FutureLimits, LimitLaw
from cotail.submission.reader import read_submission
from tests.submissions import figures, quote, with_columns
from workbooks.casualty import Casualty
from workbooks.property import Property

LAYERS = {"Retention": [2e6, 5e6], "Limit": [3e6, 5e6]}


def tables_of(book):
    return book.tables(np.random.default_rng(0)) | {"layers": LAYERS}


def limits_of(tables):
    return FutureLimits(read_submission(**tables).record.experience)


def test_kaplan_meier_is_scipy_s(rng):
    amounts, is_event, levels = (
        rng.integers(30, size=200) * 1.0,
        rng.random(200) < 0.7,
        np.arange(-1, 31),
    )
    wanted = stats.ecdf(stats.CensoredData.right_censored(amounts, ~is_event)).sf.evaluate(levels)
    assert kaplan_meier(amounts, is_event, np.ones(200), levels) == approx(wanted)


@pytest.mark.parametrize("damage", ["lognormal", "Swiss Re"])
def test_sums_insured_give_the_true_cost(damage):
    book = Property(16e9, damage=damage)
    losses = book.claims(2_000_000, np.random.default_rng(1))[0]
    truth = [
        book.frequency * np.clip(losses - r, 0, width).mean() for r, width in zip(*LAYERS.values())
    ]
    tables = tables_of(book)
    assert limits_of(tables).laws[0].dependence > 0.99
    assert figures(tables) == approx(truth, rel=0.06)  # three standard errors of the record
    assert figures(tables) == approx(figures(tables, "burning_cost"), rel=0.02)


def test_unrelated_limits_follow_the_listed_mix():
    tables = tables_of(Casualty(3e8, inflation=0))
    limits, listed = limits_of(tables), tables["listing"]["Policy limit"]
    assert limits.limits[0].tolist() == [1e6, 2e6, 5e6]
    assert limits.chances == approx(listed.value_counts(normalize=True).sort_index(), abs=0.005)


def test_the_error_of_a_mix_is_multinomial():
    chances = np.array([0.5, 0.3, 0.2])
    law = LimitLaw(np.array([1.0, 2, 5]), chances, np.array([400.0, 200, 80]), 0)
    drawn = chances * law.error_factors(2000)
    assert drawn.sum(axis=1) == approx(1)
    assert drawn.std(axis=0) == approx(np.sqrt(chances * (1 - chances) / 400), rel=0.05)


def test_unknown_limits_are_left_out_of_the_mix_and_empty_ones_are_no_limit():
    tables = tables_of(Casualty(1e8, inflation=0))
    listed = tables["listing"]["Policy limit"].astype(object)
    unknown, empty = (
        limits_of(with_columns(tables, "listing", Policy_limit=listed.where(listed < 5e6, cell)))
        for cell in ("unknown", None)
    )
    assert unknown.limits[0].tolist() == [1e6, 2e6]
    assert empty.limits[0].tolist() == [1e6, 2e6, np.inf]


def test_the_limits_of_two_lines_stay_paired():
    tables = tables_of(Casualty(1e8, inflation=0))
    tables = with_columns(tables, "listing", Second=100 * tables["listing"]["Policy limit"])
    limits = limits_of(with_columns(tables, "lines", Limit_column=["Policy limit", "Second"]))
    assert limits.chances @ (limits.limits[1] == 100 * limits.limits[0]) > 0.95


def test_without_future_limits_capped_claims_do_not_count_against_the_fit():
    book = Casualty(6e8, inflation=0)
    tables = with_columns(tables_of(book), "lines", Future_limits="none")
    found = quote(tables, layers={"Retention": [2e6], "Limit": 3e6, "Expenses": "excluded"})
    assert found.cautions == []
    truth = book.frequency * stats.lognorm(1.4, scale=30_000).sf([1.5e6, 2.5e6])
    assert found.curve([1.5e6, 2.5e6])["record"].tolist() == approx(truth, rel=0.35)
