"""Results pickle, so that any executor can send them back."""

import gc
import multiprocessing
import pickle
import weakref
from concurrent.futures import ProcessPoolExecutor

import pytest

import cotail
from cotail.law.fitted import FittedLaw
from tests.engine.every_result import FEW, LAYERS, MAKERS, PROFILE, result
from tests.submissions import clean, pareto_claims, quote, with_columns


def copied(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("name", MAKERS)
def test_a_copy_gives_the_same_figures(name):
    printed = repr(result(name))  # which works out and remembers the intervals
    assert repr(copied(result(name))) == printed


def test_an_example_law_still_simulates():
    law = cotail.examples.mixture(0.5)
    assert (copied(law).simulate(5, rng=1) == law.simulate(5, rng=1)).all()


def test_a_fit_is_freed_without_the_garbage_collector():
    fit = cotail.fit_joint_tail(FEW)
    fit.probability(cotail.WeightedSum([1, 1], above=1e6)).confidence_interval()
    alive = weakref.ref(fit), weakref.ref(fit.curve())
    gc.disable()
    try:
        del fit
        assert [each() for each in alive] == [None, None]
    finally:
        gc.enable()


def test_a_book_is_quoted_in_another_process():
    plain = clean(listing=pareto_claims(3).assign(Cap=2e7), layers=LAYERS)
    with_views = with_columns(
        plain, "lines", Limit_column="Cap", Alpha=1.5, Alpha_above=2e6, Alpha_SD=0.2
    )
    with_views = with_columns(with_views, "layers", View=[None, 1e6])
    with_views |= {
        "profile": PROFILE | {"Curve": "Own"},
        "curves": {"Share": [0.1, 0.5, 1], "Own": [0.4, 0.85, 1]},
    }
    book = [plain, with_views, plain | {"market": pareto_claims(5)[["Incurred"]]}]
    # A spawned process shares nothing with this one, as on Windows or a cluster.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        quotes = [pool.submit(cotail.quote_submission, **tables) for tables in book]
        faulty = pool.submit(cotail.quote_submission, **plain | {"layers": {"Limit": [-1]}})
        for tables, found in zip(book, quotes):
            here = quote(tables)
            assert found.result().prices().equals(here.prices())
            assert copied(here).assumptions == here.assumptions
        with pytest.raises(cotail.CotailError, match="layers"):
            faulty.result()


def test_a_priced_quote_of_a_long_listing_is_small_and_keeps_its_figures(monkeypatch):
    priced = quote(clean(listing=pareto_claims(1000), market=pareto_claims(2000)[["Incurred"]]))
    prices, content = priced.prices(), pickle.dumps(priced)
    assert len(content) < 5e6
    monkeypatch.delattr(FittedLaw, "__init__")  # so that fitting again would fail
    assert pickle.loads(content).prices().equals(prices)
