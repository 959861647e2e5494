"""Exposure rating. The expected figures are from R's mbbefd 0.8.13 and actuar, from prospicio
0.0.5, and from quadrature."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats

import cotail
from cotail.quote.quote import Quote
from cotail.submission.reader import read_submission
from cotail_addin.udfs import EXPOSURE_CURVE, EXPOSURE_PRICE

UNIT = {"Premium": [1], "Loss ratio": 1}
PROPERTY = {
    "Size": [1.5, 4, 12, 35],
    "Premium": [9, 6, 4, 2],
    "Loss ratio": 0.6,
    "Curve": [2, 3, 4, 5],
}
CASUALTY = {
    "Policy limit": [1, 2, 5],
    "Premium": [10, 6, 4],
    "Loss ratio": 0.65,
    "Curve": "lognormal -3;2",
}
EXCESS = {"Policy limit": [5, 10], "Deductible": [1, 5], "Share": [1, 0.5], "Premium": [3, 2]}
TABLE = {"Share": [0, 0.05, 0.2, 0.5, 1], "Own": [0, 0.3, 0.55, 0.8, 1]}


def profile_quote(profile, layers, curves=None):
    return Quote(read_submission(layers=layers, profile=profile, curves=curves))


def figure(profile, layer, label="expected_loss", curves=None, **terms):
    quote = profile_quote(profile, {"Layer": [layer], **terms}, curves)
    return quote.figures()[label]()[0]


@pytest.mark.parametrize(
    ("curve", "x", "wanted"),
    [
        (1.5, 0.1, 0.2092973278),
        ("Y2", 0.1, 0.2666604193),
        ("Swiss Re 3", 0.1, 0.405559504),
        ("c = 4", 0.1, 0.5536888723),
        (5, 0.1, 0.684936852),
        ("mbbefd 1;10", 0.3, 0.5682017241),
        ("MBBEFD 0,1;10", 0.3, 0.5542364071),
        (4.073474244670748, 0.3, 0.7696086142),
        (0, 0.3, 0.3),
        (3, 2, 1),
        ("riebesell 20%", 4, 1.44),
        ("exponentials 0.5@1;0.5@2", 2, 0.5 * -math.expm1(-2) - math.expm1(-1)),
        ("lognormal 1;0.5", 3, integrate.quad(stats.lognorm(0.5, scale=math.e).sf, 0, 3)[0]),
    ],
)
def test_curves(curve, x, wanted):
    assert EXPOSURE_CURVE(curve, x) == approx(wanted, rel=1e-8)


@pytest.mark.parametrize(
    ("profile", "layer", "terms", "wanted"),
    [
        (PROPERTY, "3 xs 2", {}, 1.408999091),
        (PROPERTY, "15 xs 5", {}, 0.6585154459),
        (
            UNIT | {"Size": 50, "Deductible": 2, "Limit": 30, "Share": 0.4, "Curve": 4},
            "5 xs 5",
            {},
            0.2340567904,
        ),
        (UNIT | {"Size": 50, "Limit": 50, "Share": 0.4, "Curve": 4}, "5 xs 5", {}, 0.1349329132),
        (
            UNIT | {"From": 1, "To": 5, "Risks": 10, "Sum insured": 20, "Curve": 3},
            "3 xs 2",
            {},
            0.075088834,
        ),
        (UNIT | {"From": 1, "To": 5, "Curve": 3}, "3 xs 2", {}, 0.1668272499),
        (UNIT | {"Size": 10, "Curve": "own"}, "4 xs 3", {"curves": TABLE}, 0.2466666667),
        (CASUALTY, "4 xs 1", {}, 1.724060727),
        (CASUALTY | {"Expenses": 0.2}, "4 xs 1", {"Expenses": "pro rata"}, 2.068872872),
        (CASUALTY | {"Expenses": 0.2}, "4 xs 1", {}, 2.869001285),
        (CASUALTY | EXCESS, "3 xs 2", {}, 1.207897812),
        (CASUALTY | {"Curve": "exponentials 0.8@0.02;0.17@0.25;0.03@3"}, "4 xs 1", {}, 1.680517211),
        (CASUALTY | {"Curve": "riebesell 0.2"}, "4 xs 1", {}, 1.547370365),
        # The factors at 1, 2 and 5 are 1, 1.3 and 1.6.
        (
            CASUALTY | {"Curve": "ILF"},
            "4 xs 1",
            {"curves": {"Limit": [0.5, 1, 2, 5], "ILF": [0.8, 1, 1.3, 1.6]}},
            0.65 * (6 * 0.3 / 1.3 + 4 * 0.6 / 1.6),
        ),
    ],
)
def test_expected_losses(profile, layer, terms, wanted):
    assert figure(profile, layer, **terms) == approx(wanted, rel=1e-6)


def test_counts_and_annual_terms():
    assert figure(PROPERTY, "3 xs 2", "claims_in_layer") == approx(0.8331528529, rel=1e-6)
    assert figure(PROPERTY, "15 xs 5", "claims_in_layer") == approx(0.1327325793, rel=1e-6)
    assert figure(PROPERTY, "3 xs 2", "sd") == approx(1.7455941, rel=1e-3)
    assert figure(PROPERTY, "3 xs 2", AAD=1, AAL=6) == approx(0.8896413, rel=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_a_tower_from_the_ground_up_holds_the_expected_loss_in_any_unit(seed):
    rng = np.random.default_rng(seed)
    sizes = np.sort(rng.lognormal(2, 1.5, 4))
    profile = pd.DataFrame(
        {
            "From": [0, sizes[0], None, None],
            "To": [*sizes[:2], None, None],
            "Size": [0.2 * sizes[0], None, sizes[2], None],
            "Policy limit": [None, None, None, sizes[3]],
            "Deductible": [0, sizes[0] / 10, 0, 1],
            "Premium": rng.uniform(1, 9, 4),
        }
    )
    others = {"Curve": [*rng.uniform(1, 5, 3), "riebesell 0.3"], "Loss ratio": 0.5, "Share": 0.7}
    cut = sizes[1] / 3

    def tower(unit):
        layers = {"Retention": [0, unit * cut], "Limit": [unit * cut, math.inf]}
        return profile_quote((unit * profile).assign(**others), layers).figures()["expected_loss"]()

    assert tower(1)[-1] == approx(profile["Premium"].sum() / 2, rel=1e-6)
    assert tower(1e6) == approx(1e6 * tower(1), rel=1e-6)


def test_a_curve_with_no_limit():
    profile, law = UNIT | {"Curve": "lognormal 0;2"}, stats.lognorm(2)
    wanted = integrate.quad(law.sf, 50, np.inf)[0] / law.mean()
    assert figure(profile, "unlimited xs 50") == approx(wanted, rel=1e-6)


def test_the_table_and_its_cautions():
    profile = [list(PROPERTY), *pd.DataFrame(PROPERTY).to_numpy().tolist()]
    header, first, second, _ = EXPOSURE_PRICE(profile, [["Layer"], ["3 xs 2"], ["9 xs 40"]])
    assert dict(zip(header, first))["rate"] == approx(1.408999091 / 21)
    assert (first[-1], "lower" in header) == ("none", False)
    assert second[-1].startswith("Out of reach: no risk in the profile can lose more than 35,")


@pytest.mark.parametrize(
    ("cells", "curves", "message"),
    [
        ({"Loss ratio": 60}, None, "profile row 1, column Loss ratio: 60 is no loss ratio"),
        ({"From": 1, "To": 5, "Size": 7}, None, "column Size: the band's mean of 7 is outside it"),
        ({"From": 5, "To": 1}, None, "column To: a band needs a To above its From"),
        ({"Size": None}, None, "a property curve needs"),
        ({"Size": None, "Curve": "riebesell 0.2"}, None, "column Policy limit: Riebesell's rule"),
        ({"Deductible": 10}, None, "column Deductible: no loss of this band passes it"),
        ({"Premium": [0]}, None, "no band has any premium"),
        ({"Curve": 30}, None, "c is from 0 to 10"),
        ({"Curve": "Lloyd's"}, None, "is no curve"),
        ({"Curve": "mbbefd 3"}, None, "not of the form mbbefd b;g"),
        ({"Curve": "exponentials 0.5@1;0.4@2"}, None, "weights that sum to 1"),
        (
            {"Curve": "own"},
            TABLE | {"Own": [0, 0.3, 0.35, 0.8, 1]},
            "curves row 3, column Own: .* not concave",
        ),
        ({"Curve": "own"}, TABLE | {"Own": [0, 0.3, 0.55, 1.1, 1]}, "the curve falls"),
        ({"Curve": "own"}, TABLE | {"Own": [0, 0.3, 0.5, 0.6, 0.7]}, "must end at 100%"),
        ({"Curve": "own"}, TABLE | {"Share": [0, 0.2, 0.1, 0.5, 1]}, "above the one before"),
        ({"Curve": "own"}, {"Own": [1], "Size": [1]}, "needs a column Share or a column Limit"),
        ({"Curve": "a", "Limit": 8}, {"Limit": [1, 5], "A": [1, 2]}, "reaches past 5"),
    ],
)
def test_a_bad_profile_is_named(cells, curves, message):
    with pytest.raises(cotail.CotailError, match=message):
        profile_quote(UNIT | {"Size": 10, "Curve": 3} | cells, {"Layer": ["3 xs 2"]}, curves)


def test_bands_written_as_text_with_a_row_of_totals():
    terms = {"Premium": [9e6, 6e6, 3e6], "Loss ratio": [0.6] * 3, "Curve": [2, 3, 4]}
    numbers = {"From": [0, 1_000_001, 2.5e6], "To": [1e6, 2.5e6, 1e7], **terms}
    worded = {"Sum Insured Band": ["Up to 1m", "1,000,001 - 2,500,000", "2.5m to 10m", "Total"]}
    worded |= {name: [*cells, 18e6 if name == "Premium" else None] for name, cells in terms.items()}
    first, second = (
        cotail.quote_submission(None, None, None, {"Layer": ["4m xs 2m"]}, profile=profile)
        for profile in (numbers, worded)
    )
    assert second.prices()["premium"].tolist() == approx(first.prices()["premium"].tolist())


def test_curves_may_have_remarks_and_their_columns_in_any_order():
    curves = [["Own", "Remark", "Share"], [0.6, "checked", 0.25], [1, None, 1]]
    assert EXPOSURE_CURVE("Own", 0.125, curves) == approx(0.3)
