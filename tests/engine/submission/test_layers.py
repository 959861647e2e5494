"""The slip as the market writes it."""

import math

import pytest
from pytest import approx

import cotail
from cotail.pricing.layer import Expenses
from cotail.pricing.terms import AnnualTerms
from cotail.submission.reader import read_submission
from tests.submissions import clean, quote

AMOUNTS = {"Retention": 5e6, "Limit": 3e6}
CLEAN = clean()


def layer_of(**cells):
    return read_submission(**CLEAN | {"layers": [list(cells), list(cells.values())]}).layers[0]


@pytest.mark.parametrize(
    ("text", "name", "limit", "retention"),
    [
        ("3m xs 5m", None, 3e6, 5e6),
        ("EUR 3,000,000 xs EUR 5,000,000", None, 3e6, 5e6),
        ("3 000 000 excess of 5 000 000", None, 3e6, 5e6),
        ("£500k x £1.5m", None, 5e5, 1.5e6),
        ("500,000 xs 500,000", None, 5e5, 5e5),
        ("Unlimited XS 10m", None, math.inf, 1e7),
        ("1st: 3m xs 5m", "1st", 3e6, 5e6),
        ("Layer 2 (3m xs 5m)", "Layer 2", 3e6, 5e6),
        ("Layer 2 3m xs 5m", "Layer 2", 3e6, 5e6),
        ("Layer 2 - 3m xs nil", "Layer 2", 3e6, 0),
        ("Layer 2 500k xs 500k", "Layer 2", 5e5, 5e5),
        ("Layer 1 500,000 xs 500,000", "Layer 1", 5e5, 5e5),
        ("2 500 000 xs 500 000", None, 2.5e6, 5e5),
        ("Top: EUR .5m XS EUR .5m", "Top", 5e5, 5e5),
        ("3mxs5m", None, 3e6, 5e6),
    ],
)
def test_a_cover_in_words(text, name, limit, retention):
    layer = layer_of(Layer=text)
    assert (layer.name, layer.terms.limit, layer.retention) == (name, limit, retention)


@pytest.mark.parametrize(
    ("wording", "rate", "count", "rates"),
    [
        ("2 @ 100%", None, 2, (1,)),
        ("2@100% pro rata amount", 1, 2, (1,)),
        ("two at 50% additional premium, 100% as to time", None, 2, (0.5,)),
        ("1 free, 1 @ 50%", None, 2, (0, 0.5)),
        ("2 free and 3 x 12,5%", None, 5, (0, 0, 0.125)),
        ("1st free; 2nd @ 100%", None, 2, (0, 1)),
        ("1 @ 100%, then unlimited free", None, math.inf, (1, 0)),
        ("Free and unlimited", None, math.inf, (0,)),
        ("unlimited", "100%", math.inf, (1,)),
        ("Nil", None, 0, (0,)),
        ("1st @ 50%, 2nd & 3rd @ 100%", None, 3, (0.5, 1)),
        ("2 (1 free, 1 @ 100%)", None, 2, (0, 1)),
        ("3 @ 100%/50%/50%", None, 3, (1, 0.5, 0.5)),
        ("2 at no additional premium", None, 2, (0,)),
        (2, "100% pro rata", 2, (1,)),
        ("3 reinstatements", None, 3, (0,)),
        (2, "free;50%", 2, (0, 0.5)),
        (2, "100%;50%", 2, (1, 0.5)),
        (None, "100%, 50%", 2, (1, 0.5)),
    ],
)
def test_reinstatements_in_words(wording, rate, count, rates):
    terms = layer_of(**AMOUNTS, Reinstatements=wording, Rate=rate).terms
    assert terms == AnnualTerms(3e6, reinstatements=count, rates=rates)


def test_a_third_amount_is_the_aad():
    assert layer_of(Layer="3m xs 5m xs 2m") == layer_of(**AMOUNTS, AAD=2e6)
    assert layer_of(Layer="Excess layer 2", **AMOUNTS).name == "Excess layer 2"


def test_a_total_and_terms_in_a_title_are_not_priced():
    rows = [["Retention", "Limit", "Layer"], [5e6, 3e6, "First"], [5e6, 3e6, "Total"]]
    found = quote(CLEAN, layers=[["All layers: 1 reinstatement", None, None], *rows])
    assert list(found.prices().index) == ["First", "Programme"]
    assert [each.partition(":")[0] for each in found.cautions] == [
        "Text above the slip was not priced"
    ]
    assert ("layers", "Totals left out: row 4.") in found.reading
    assert not quote(CLEAN, layers=[["Risk XL, 3m xs 5m at 100%", None, None], *rows]).cautions


def test_market_headers():
    market = layer_of(
        Name="First", Priority="5m", Cover="3m", Brokerage="10%", AAD="Nil", AAL="nil"
    )
    assert market == layer_of(**AMOUNTS, Costs=0.1)
    assert market.title == "First"
    assert layer_of(Layer="3 xs 5", **AMOUNTS) == layer_of(Deductible=5e6, Limit=3e6)
    assert layer_of(**AMOUNTS, Expenses="Pro rata in addition").expenses is Expenses.PRO_RATA
    assert layer_of(Layer="unlimited xs 5m", Reinstatements="n/a").terms == AnnualTerms(math.inf)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"Retention": 5e6, "Limit": None}, 'Limit: the cell is empty. Enter one, or "unlimited"'),
        ({"Layer": "First"}, 'no column "Retention"'),
        ({"Layer": "3 xs 5m"}, "gives a unit to only one amount"),
        ({"Layer": "Layer 1 500 000 xs 500 000"}, "is not understood"),
        *[
            ({"Layer": text, **AMOUNTS}, "is not understood")
            for text in (
                "AAD 2m: 3m xs 5m",
                "50% of 3m xs 5m",
                "3m xs 5m (AAD 2m)",
                "3m xs 5m, 1 @ 100%",
            )
        ],
        ({**AMOUNTS, "Share %": 0.5}, "could be 0.5% or 50%"),
        ({**AMOUNTS, "Reinstatements": "3 @ 100%, 50%"}, "Write it as"),
        ({"Layer": "0 xs 5"}, "the limit must be above 0"),
        ({"Layer": "4m xs 5m", **AMOUNTS}, "3,000,000 is not the 4,000,000 in Layer"),
        ({**AMOUNTS, "Reinstatements": 2, "Rate": "0,100%"}, "Put a semicolon"),
        ({**AMOUNTS, "Rate": "1;;"}, "Put a semicolon"),
        ({**AMOUNTS, "Rate": -1}, "a rate must be from 0 to 100"),
        ({**AMOUNTS, "Reinstatements": "2 @ 100%", "Rate": 0.5}, "states other rates"),
        ({**AMOUNTS, "Reinstatements": "n/a"}, "enter 0 for none"),
        *[
            ({**AMOUNTS, "Reinstatements": text}, "Write it as")
            for text in (
                "2 @ 100",
                "1 @ 100% pro rata as to time",
                "2nd free",
                "unlimited free, 1 free",
            )
        ],
        ({**AMOUNTS, "Index clause": "full"}, "an index clause depends on"),
        ({**AMOUNTS, "Quoted premium": 1e6, "Quoted rate": 0.02}, "Give one of them"),
    ],
)
def test_wording_that_is_not_understood_stops(cells, message):
    with pytest.raises(cotail.CotailError, match=message):
        layer_of(**cells)


def test_all_layers_are_per_claim_or_all_per_event():
    with pytest.raises(cotail.CotailError, match="row 2, column Per: it must be the same"):
        quote(CLEAN, layers={"Layer": ["1m xs 1m", "2m xs 2m"], "Per": ["risk", "event"]})


def test_the_slip_s_figures_at_a_share():
    terms = {"Layer": ["5m xs 5m"], "Reinstatements": "1 @ 100%", "Costs": 0.1}
    full = quote(CLEAN, layers=terms).prices(full=True).iloc[0]
    ours = quote(CLEAN, layers=terms | {"Share": "12.5%", "Quoted rate": "4%"})
    ours = ours.prices(full=True).iloc[0]
    assert ours["slip_rate"] == approx(full["premium"] / 5e7)
    assert ours["rate"] == approx(ours["slip_rate"] / 8)
    assert full["premium"] + full["reinstatement_premium"] == approx(full["expected_loss"] / 0.9)
    assert full["loss_ratio"] == approx(0.9)
    # The one reinstatement is paid on the first 5m of the year's losses.
    first = quote(CLEAN, layers={"Layer": ["5m xs 5m"], "AAL": 5e6}).prices().iloc[0]
    assert ours["expected_premium"] == approx(
        2e6 / 8 * (1 + first["expected_loss"] / 5e6), rel=1e-4
    )
    assert ours["loss_ratio"] == approx(ours["expected_loss"] / ours["expected_premium"])


def test_a_vast_limit_with_an_aal_is_a_limit_of_aad_plus_aal():
    labels = ["expected_loss", "expected_loss_lower", "expected_loss_upper", "sd"]
    vast, unlimited, plain = (
        quote(CLEAN, layers={"Retention": [5e6], "Limit": limit, "AAD": 1e6, "AAL": 8e6})
        .prices()
        .iloc[0][labels]
        .tolist()
        for limit in (99_999_999_999, math.inf, 9e6)
    )
    assert vast == unlimited == plain


def test_an_unlimited_layer_is_layer_loss_and_has_no_rate_on_line():
    found = quote(CLEAN, layers={"Layer": ["5m xs 5m", "unlimited xs 10m"]}).prices()
    per_claim = cotail.layer_loss(cotail.fit_joint_tail(CLEAN["listing"]["Incurred"]).curve(), 5e6)
    assert found["expected_loss"].iloc[-1] == approx(20 * per_claim.estimate, rel=2e-3)
    assert found.iloc[1:][["rate_on_line", "sd"]].isna().all(axis=None)
    assert "No standard deviation" in found["notes"].iloc[1]


@pytest.mark.parametrize(
    ("power", "more", "lacks"), [(2.5, {}, "mean"), (1, {"SD loading": 0.1}, "standard")]
)
def test_an_unlimited_layer_with_no_price_stops(power, more, lacks):
    listing = CLEAN["listing"].assign(Incurred=1e6 * (CLEAN["listing"]["Incurred"] / 1e6) ** power)
    with pytest.raises(cotail.UndefinedError, match=f"row 1 has no finite price.* no {lacks}"):
        quote(CLEAN, listing=listing, layers={"Layer": ["unlimited xs 5m"], **more}).prices()
