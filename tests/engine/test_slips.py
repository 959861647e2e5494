"""A term in the wrong unit can be priced, so it gets a caution."""

import pytest

import cotail
from tests.engine.test_refusals import LINE, TABLES

YEARS = {"Year": [2019, 2020, 2021], "Exposure": 1}


def notes(**changes):
    tables = TABLES | {"years": YEARS}
    tables |= {name: tables[name] | columns for name, columns in changes.items()}
    return cotail.quote_submission(**tables).prices()["notes"].iloc[-1]


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"layers": {"Rate": 100}}, "Check the rate: 100 means 10,000%"),
        ({"layers": {"Loading": 20}}, "Check the loading: 20 means 2,000%"),
        ({"layers": {"SD loading": 10}}, "Check the loading: 10 means"),
        ({"lines": {"Share": 0}}, "Check Share: it is 0 for Loss"),
        ({"years": {"Exposure": [9e6, 1e7, 1e4]}}, "Exposure: that of 2021 is 0.001 times"),
        ({"years": {"Index": [1, 105, 110]}}, "Index: that of 2020 is 105 times"),
        ({"years": {"Index": [1.2, 1.1, 1]}}, "Check Index: it falls"),
        ({"years": {"Development": [1, 120, 1]}}, "Check Development: 120"),
    ],
)
def test_a_likely_slip(changes, note):
    assert note in notes(**changes)


@pytest.mark.parametrize("index", [[100, 100, 100], [100, 99, 98], [100, 130, 85], [1, 1.6, 2.5]])
def test_bold_terms_are_no_slip(index):
    years = {"Exposure": [1, 3, 1], "Index": index, "Development": [1, 2.5, 1]}
    assert "Check" not in notes(layers={"Rate": 2, "Loading": 1.5}, years=years)


def test_one_layer_gets_the_same_cautions():
    curve = cotail.fit_joint_tail(LINE).curve()
    assert cotail.price_treaty(curve, 5, 5, 10, rate=100, loading=20).notes[:2] == (
        "Check the rate: 100 means 10,000%.",
        "Check the loading: 20 means 2,000%.",
    )
