"""The slip's columns for index clauses and loss-sensitive terms."""

import numpy as np
import pytest
from pytest import approx

from cotail import CotailError
from tests.submissions import clean, figures, quote, with_columns

INDEXED = {"Index_clause": "full", "Inflation": "4%", "Pattern": "0;20%;80%"}
FACTOR = 1 / (0.2 / 1.04 + 0.8 / 1.04**2)


def slip(**columns):
    return with_columns(clean(), "layers", **columns)


def test_an_index_clause_moves_every_amount_of_the_layer():
    amounts = {"AAD": 1e6, "AAL": 2e7, "Corridor_from": 2e6, "Corridor_to": 4e6}
    moved = {name: FACTOR * amount for name, amount in amounts.items()}
    by_hand = quote(slip(Retention=FACTOR * 5e6, Limit=FACTOR * 5e6, Rate=1, **moved))
    ours = quote(slip(Rate=1, **amounts, **INDEXED))
    first, expected = (each.prices().iloc[0] for each in (ours, by_hand))
    assert first["premium"] == approx(expected["premium"])
    assert ours.years().to_numpy() == approx(by_hand.years().to_numpy())
    assert first.name == "5,000,000 xs 5,000,000"
    assert first["rate_on_line"] == approx(first["premium"] / 5e6)
    assert f"by {FACTOR:.3f}" in ours.assumptions["Cover"]


@pytest.mark.parametrize("pattern", ["0;0.2;0.8", "0; 20%; 80%;", "0%, 20%, 80%", "0;0,2;0,8"])
def test_a_pattern_as_it_is_typed(pattern):
    assert figures(slip(**INDEXED | {"Pattern": pattern})) == approx(figures(slip(**INDEXED)))


@pytest.mark.parametrize("swing", ["100/80", "100/80ths", 1.25, "125%", "1,25"])
def test_a_swing_as_it_is_typed(swing):
    assert figures(slip(Swing=swing), "loss_ratio") == approx([0.8])


@pytest.mark.parametrize("wording", ["6% franchise", "Franchise @ 6%", "franchise (6,0 %)"])
def test_a_margin_beside_its_clause(wording):
    apart = slip(**INDEXED | {"Index_clause": "franchise", "Index_margin": 0.06})
    assert figures(slip(**INDEXED | {"Index_clause": wording})) == approx(figures(apart))


def test_a_swing_that_falls_short_gets_a_caution():
    assert "swing falls short" in quote(slip(Swing="100/70", Maximum_rate=0.05)).cautions[0]
    assert not quote(slip(Swing="100/70")).cautions


def test_a_swing_is_held_between_its_rates_on_the_exposure():
    tables = slip(Swing="minimum + 110%", Minimum_rate="2%", Maximum_rate="20%", Share=0.5)
    recoveries = quote(tables).simulate(200_000)["layer1"] / 0.5
    premium = np.minimum(1e6 + 1.1 * recoveries, 1e7).mean()
    assert figures(tables, "expected_premium") == approx([0.5 * premium], rel=0.005)


def test_a_clause_is_worth_the_price_with_it_less_the_price_without():
    terms = INDEXED | {"Discount": 0.03, "No_claims_bonus": 0.1}
    found = quote(slip(**terms)).clauses().set_index("clause")["premium"]
    for clause, column in zip(found.index, ["Index_clause", "Discount", "No_claims_bonus"]):
        without = slip(**{name: cell for name, cell in terms.items() if name != column})
        assert found[clause] == approx(figures(slip(**terms))[0] - figures(without)[0])
    assert np.sign(found).tolist() == [-1, -1, 1]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Pattern": "0;0.2;0.7"}, "Pattern: the shares sum to 0.9, not 1"),
        ({"Pattern": "0.2;0.7;1"}, "Pattern: .* not the running total"),
        ({"Pattern": "20;80"}, "Pattern: .* Write 20%"),
        ({"Pattern": "0.5;;0.5"}, "Pattern: a share is missing"),
        ({"Pattern": "1.5;-0.5"}, "Pattern: .* none of them negative"),
        ({"Index_clause": "full", "Pattern": 1}, "Inflation: an index clause depends"),
        ({"Index_clause": "full", "Inflation": 0.04}, "Pattern: an index clause depends"),
        (INDEXED | {"Index_clause": "SIC"}, "Index margin: a franchise or severe"),
        (INDEXED | {"Index_margin": 0.1}, "Index margin: a full clause has no margin"),
        (
            INDEXED | {"Index_clause": "SIC 9%", "Index_margin": 0.1},
            "Index margin: Index clause st",
        ),
        (INDEXED | {"Inflation": 4}, "Inflation: 4 is no yearly rise"),
        (INDEXED | {"Index_clause": "yes"}, 'Index clause: "yes" is unknown'),
        ({"Discount": 0.03}, "Pattern: a discount depends"),
        ({"Swing": "70%"}, "Swing: .* A loss ratio of 70% is 100/70"),
        ({"Swing": "100/0"}, "Swing: .* is no factor"),
        ({"Swing": "100/70", "Rate": 1}, "Swing: .* paid reinstatements cannot go with it"),
        ({"Swing": "100/70", "Quoted_rate": 0.1}, "Swing: .* quoted premium or rate cannot"),
        ({"Swing": "100/70", "No_claims_bonus": 0.1}, "No claims bonus: a Swing sets"),
        ({"Swing": 1.2, "Minimum_rate": 0.2, "Maximum_rate": 0.1}, "Maximum rate: 0.1 is below"),
        ({"Maximum_rate": 0.1}, "Maximum rate: the layer has no Swing"),
        ({"Profit_commission": 20}, "Profit commission: 20 must be from 0 to 1"),
        ({"Commission_expenses": 0.2}, "Commission expenses: the layer has no Profit"),
        ({"Corridor_from": 1e6}, "Corridor to: a corridor has two ends"),
        ({"Corridor_from": 2e6, "Corridor_to": 1e6}, "Corridor to: 1,000,000 is below"),
    ],
)
def test_a_bad_term_is_named_by_row_and_column(columns, message):
    with pytest.raises(CotailError, match=f"layers row 1, column {message}"):
        quote(slip(**columns))


def test_swing_rates_far_from_the_price_get_a_caution():
    found = quote(slip(Swing="100/70", Minimum_rate=5, Maximum_rate=20))
    assert any("Check Minimum rate" in note for note in found.cautions)
