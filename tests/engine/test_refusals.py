"""Input that cannot give a sound figure gets a message that names the cause."""

import numpy as np
import pandas as pd
import pytest

import cotail
from cotail import AboveCurve, AllExceed, ParetoTail, WeightedSum, fit_joint_tail

RNG = np.random.default_rng(3)
PAIRS = RNG.random((300, 1)) ** -0.5 * RNG.uniform(1, 2, (300, 2))
LINE, STEPS = PAIRS[:, 0], np.arange(1.0, 21)
SPARSE = PAIRS * np.c_[np.ones(300), np.arange(300) < 6]
PARETO = ParetoTail(shape=0.5, scale=1, threshold=2)
BOUNDED = ParetoTail(shape=-0.1, scale=9, threshold=0, k=50)


def with_first(value):
    return np.r_[value, LINE]


def moments(g, model="log"):
    return cotail.fit_moments(PAIRS, model, k=40, g=g)


def by_paper(rows=PAIRS, k=50):
    return fit_joint_tail(rows, k=k).curve()


REFUSALS = {
    "must be a table of numbers": lambda: cotail.tail_index(["a"] * 20),
    "row 1, column 1 is missing": lambda: cotail.tail_index(with_first(np.nan)),
    "absurdly large": lambda: cotail.tail_index(with_first(1e150)),
    "one for each of the 2 columns": lambda: fit_joint_tail(PAIRS, k=[9, 9, 9]),
    "more than 1,000,000 pairs": lambda: cotail.stdf(
        PAIRS, np.ones((1001, 1)), np.ones(1000), method="mele"
    ),
    "must not pass the 300 rows": lambda: cotail.stdf(PAIRS, 9, 1, k=40),
    "exactly opposed": lambda: cotail.chi_plot(np.c_[STEPS, -STEPS]),
    "stops at 5,000 rows": lambda: cotail.pickands(
        RNG.random((5001, 2)), constraint="spline", smoothing="cv"
    ),
    "rows that equal both medians": lambda: cotail.stdf(
        SPARSE[:, [1, 1]], 1, 1, k=9, method="elliptical"
    ),
    "Too few rows for eta": lambda: cotail.tail_eta(SPARSE),
    "needs positive data": lambda: cotail.pickands(PAIRS - 2, margins="exponential"),
    'smoothing applies to constraint "spline"': lambda: cotail.pickands(PAIRS, smoothing=0.1),
    '"mele" uses ranks': lambda: cotail.pickands(PAIRS, method="mele", margins="gev"),
    "Capped claims": lambda: cotail.pickands(np.minimum(PAIRS, 4), margins="gev"),
    "beyond what 300 rows can show": lambda: cotail.quantile_curve(PAIRS, 0.999),
    "no row is extreme": lambda: cotail.spectral_empirical(np.c_[STEPS // 11, STEPS % 2], k=1),
    "the 3 largest values are equal": lambda: cotail.tail_index(np.minimum(STEPS, 18), k=2),
    "too heavy to fit": lambda: cotail.fit_gpd(10.0 ** np.r_[-99:-90, 99], threshold=0),
    "k must be a whole number": lambda: ParetoTail(shape=1, scale=1, threshold=1, k=0),
    "shape and threshold must": lambda: ParetoTail(shape=np.nan, scale=1, threshold=1),
    "scale must": lambda: ParetoTail(shape=1, scale=0, threshold=1),
    "rate must": lambda: ParetoTail(shape=1, scale=1, threshold=1, rate=2),
    "rho must": lambda: cotail.elliptical_errors(alpha=2, rho=1, beta=-1, b0=1),
    "smoothing, if not a number": lambda: cotail.pickands(
        PAIRS, constraint="spline", smoothing="x"
    ),
    "prob must": lambda: fit_joint_tail(LINE).curve().quantile(1e-30),
    'size "large" is unknown': lambda: cotail.quote_submission(**TABLES, size="large"),
    "g must have 1 components": lambda: moments(lambda x, y: [x, y]),
    "g must be finite": lambda: moments(lambda x, y: x * np.nan),
    "repeat each other": lambda: moments(lambda x, y: [x, 2 * x], "bilog"),
    "No confidence region": lambda: cotail.fit_moments(PAIRS * [1, -1], "log").in_confidence_region(
        [1]
    ),
    "no claim above nil": lambda: fit_joint_tail(-(STEPS < 3).astype(float)),
    "the limit is 20": lambda: fit_joint_tail(RNG.random((30, 21))),
    "one ParetoTail per column": lambda: fit_joint_tail(PAIRS, margins=[PARETO]),
    "rows must be a whole number from 10": lambda: fit_joint_tail(LINE).scenarios(5),
    "the largest totals all equal": lambda: by_paper(np.minimum(LINE, 4), 200),
    "No path": lambda: by_paper().path(0.1),
    "brings no row": lambda: by_paper().probability(1e6, ke=400),
    "taken as Hill's": lambda: fit_joint_tail(LINE, margins=[BOUNDED]).curve().probability(40).se,
    "gamma reaches": lambda: cotail.layer_loss(by_paper(PAIRS**4), 100),
    "weights are all zero": lambda: WeightedSum([0, 0], above=1),
    "boundary must have two columns": lambda: AboveCurve([[1, 2, 3]]),
    "needs data with two columns": lambda: fit_joint_tail(LINE).probability(AboveCurve([[1, 2]])),
    "one value for each": lambda: fit_joint_tail(LINE).probability(AllExceed([1, 2])),
    "size must be at least 0.01": lambda: cotail.price_treaty(by_paper(), 9, 9, 1, size=0.001),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_arguments(message):
    with pytest.raises(cotail.CotailError, match=message):
        REFUSALS[message]()


LISTING = pd.DataFrame({"Year": 2020, "Loss": LINE[:30], "Limit": 1e3})
TABLES = {
    "listing": LISTING,
    "lines": {"Column": ["Loss"]},
    "years": {"Year": [2020, 2021], "Exposure": 1},
    "layers": {"Retention": [3], "Limit": [3]},
}
LIMITED = {"Column": ["Loss"], "Limit column": ["Limit"]}
BAD_TABLES = {
    "row 1, column Year: the cell is empty": {"listing": LISTING.assign(Year=[None] + [2020] * 29)},
    "day and month the other way round": {
        "listing": LISTING.drop(columns="Year").assign(Date=["05/13/2020"] + ["13/05/2020"] * 29)
    },
    "Threshold: -1 must not be negative": {"years": TABLES["years"] | {"Threshold": -1}},
    'lines has an unknown header, "Caps"': {"lines": TABLES["lines"] | {"Caps": 9}},
    "Cap: 0 must be above 0": {"lines": TABLES["lines"] | {"Cap": 0}},
    **{
        f"{column}: .*{message}": {"layers": TABLES["layers"] | {column: [value]}}
        for column, value, message in [
            ("Retention", 1e150, "absurdly large"),
            ("Loading", -0.1, "must not be negative"),
            ("AAL", 0, "must be above 0"),
            ("Share", 0, "places nothing"),
            ("Costs", 1, "the whole premium"),
        ]
    },
    "layers has no rows": {"layers": {"Retention": [], "Limit": []}},
    "the limit is 50": {"layers": {"Retention": range(51), "Limit": 1}},
    "the limit is 20": {"lines": {"Column": ["Loss"] * 21}},
    "every line is an expense": {"lines": {"Column": ["Loss"], "Role": ["expense"]}},
    "enter the header of a column of amounts": {"lines": {"Column": ["Year"]}},
    "amounts, not of limits": {"lines": {"Column": ["Loss"], "Limit column": ["Loss"]}},
    "a row for each past year": {"years": {"Year": [2020], "Exposure": 1}},
    '066" is not a year': {"years": {"Year": [1066, 2020, 2021], "Exposure": 1}},
    "is not a date": {"listing": LISTING.drop(columns="Year").assign(Date="first 3 May 2020")},
    "years makes the claims absurdly large": {
        "listing": LISTING.assign(Loss=1e90 * LISTING.Loss),
        "years": {"Year": [2020, 2021], "Exposure": 1, "Index": [1, 1e20]},
    },
    "listing, column Loss: every amount": {
        "listing": LISTING.assign(Limit=LISTING.Loss),
        "lines": LIMITED,
    },
}


@pytest.mark.parametrize("message", BAD_TABLES)
def test_tables(message):
    with pytest.raises(cotail.CotailError, match=message):
        cotail.quote_submission(**TABLES | BAD_TABLES[message]).prices()


def test_too_many_simulated_claims():
    quote = cotail.quote_submission(
        **TABLES | {"years": {"Year": [2020, 2021], "Exposure": [1, 1e3]}}
    )
    with pytest.raises(cotail.CotailError, match="n must be at most 6,667"):
        quote.simulate(7000)
