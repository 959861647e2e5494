"""Results print as short tables, and give them as data frames."""

import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import cotail
from cotail.display.printed import Printed
from tests.engine.every_result import CLAIMS, MAKERS, PROFILE, having, result

PRINTED = [name for name in MAKERS if name != "family"]  # a family prints as the call that makes it


@pytest.mark.parametrize("name", MAKERS)
def test_a_result_prints_briefly_in_any_console(name):
    text = repr(result(name))
    assert text.isascii()
    assert len(text.splitlines()) <= 25
    assert max(map(len, text.splitlines())) <= 100
    assert not re.search(r" at 0x|array\(|np\.|\bnan\b|\bNone\b", text)


@pytest.mark.parametrize("name", PRINTED)
def test_a_notebook_shows_what_a_terminal_does(name):
    words = " ".join(ElementTree.fromstring(result(name)._repr_html_()).itertext()).split()
    assert set(repr(result(name)).split()) <= set(words)


@pytest.mark.parametrize("name", having("to_frame"))
def test_a_data_frame_holds_numbers_under_names_and_is_a_copy(name):
    found, before = result(name).to_frame(), repr(result(name))
    assert found.index.name
    assert found.size
    assert (found.dtypes.drop("notes", errors="ignore") == "float64").all()
    found.iloc[:, :2] = -1.0
    assert repr(result(name)) == before


def test_every_public_class_that_prints_is_tried_here():
    public = [each for each in vars(cotail).values() if isinstance(each, type)]
    for each in (each for each in public if issubclass(each, Printed)):
        assert any(isinstance(result(name), each) for name in MAKERS), each


def test_no_dataclass_repr_takes_over():
    classes = [Printed]
    for each in classes:
        classes += each.__subclasses__()
    assert [each for each in classes if each.__repr__ is not Printed.__repr__] == []


def test_an_estimate_prints_its_interval():
    # ReIns's Hill estimate, whose standard error is itself over √k.
    assert repr(result("tail_index")).splitlines() == [
        "Tail index gamma of ALAE: hill",
        "  estimate      0.6156",
        f"  95% interval  {0.61564 * (1 - 0.196):.3f} to {0.61564 * (1 + 0.196):.4f}",
        "  se            0.06156",
        "  k             100",
        f"  threshold     {CLAIMS['ALAE'].nlargest(101).min():,.0f}",
    ]


def test_a_figure_that_does_not_exist_is_shown_with_its_reason():
    bounded = np.linspace(0, 1, 200)
    found = cotail.tail_index(bounded, k=100, method="gpd")
    assert "95% interval  n/a" in repr(found)
    assert "Caution: No standard error" in repr(found)
    assert cotail.fit_gpd(bounded, k=100).to_frame()[["se", "lower"]].isna().all(axis=None)


def test_printing_shows_an_error_and_does_not_raise_it():
    class Late(Printed):
        def _title(self):
            return "A late figure"

        def _figures(self):
            raise cotail.UndefinedError("No finite price.")

    assert repr(Late()) == "A late figure\n  Caution: No finite price."


def test_names_are_escaped_in_html():
    claims = CLAIMS.set_axis(["<b>P&L", "<i>"], axis=1)
    for found in (cotail.dependence_matrix(claims, k=100), cotail.tail_eta(claims)):
        assert "<b>P&L" in "".join(ElementTree.fromstring(found._repr_html_()).itertext())


def test_a_fits_table_has_normal_intervals():
    fit = result("threshold")
    table = fit.to_frame()
    assert list(table.index) == ["dep", "scale1", "shape1", "scale2", "shape2"]
    assert table["estimate"].to_dict() == {name: fit[name] for name in fit.parameters}
    wanted = stats.norm.interval(0.95, table["estimate"], table["se"])
    assert approx(np.array(wanted)) == table[["lower", "upper"]].to_numpy().T


def test_tables_of_curves_follow_their_definitions():
    amounts = CLAIMS["ALAE"].sort_values(ascending=False).to_numpy()
    row = cotail.mean_excess(CLAIMS["ALAE"], [50, 100]).to_frame().loc[100]
    assert (row["threshold"], row["mean_excess"]) == approx(
        (amounts[100], amounts[:100].mean() - amounts[100])
    )
    assert row["lower"] < row["mean_excess"] < row["upper"]
    assert result("qq").to_frame()["observed"].to_dict() == dict(enumerate(amounts[:100], 1))
    assert result("mele").to_frame()["cumulative"].iloc[-1] == approx(2)
    assert result("euclid").to_frame()["cumulative"].iloc[-1] == approx(1)
    chi = result("chi").to_frame()
    assert chi["chibar_upper"].to_numpy() == approx(result("chi").chibar_band.high, nan_ok=True)
    same = cotail.pickands(np.column_stack([np.arange(50.0)] * 2)).to_frame()
    assert same["A"].to_numpy() == approx(np.maximum(same.index, 1 - same.index))


def test_the_names_of_columns_carry_through():
    matrix = result("matrix").to_frame()
    assert list(matrix.index) == list(matrix.columns) == ["Loss", "ALAE", "Total"]
    assert matrix.loc["Loss", "ALAE"] == 0.42
    assert list(result("conditional").to_frame().index) == ["Loss"]
    assert "Loss (1) and ALAE (2)" in repr(result("threshold"))
    assert repr(result("paper_probability")).startswith("Probability that Loss + 0.5 * ALAE > 1,0")
    second = cotail.fit_joint_tail(CLAIMS.to_numpy(), k=100).curve([0, 1])
    assert repr(second.quantile(0.01)).startswith("Amount that column 2 exceeds")


def test_columns_with_one_name_keep_their_own_rows():
    twice = pd.concat([CLAIMS, CLAIMS["Loss"] ** 2], axis=1)
    assert cotail.dependence_matrix(twice, k=100).to_frame().shape == (3, 3)
    assert len(repr(cotail.dependence_matrix(twice, k=100)).splitlines()) == 5


def test_the_names_of_layers_and_lines_carry_through():
    quote = result("quote")
    assert [line.split()[0] for line in repr(quote).splitlines()[2:5]] == list(quote.prices().index)
    assert list(quote.to_frame().index) == ["Working", "Top", "Programme"]
    assert quote.to_frame()["expected_loss: Incurred"].equals(quote.prices()["line1"])
    assert quote.years(named=True)["Top"].equals(quote.years()["layer2"])
    assert quote.simulate(50, named=True)["Working"].equals(quote.simulate(50)["layer1"])
    assert list(result("scenarios").to_frame()) == ["weight", "Loss", "ALAE"]
    assert repr(result("probability")).startswith("Probability that Loss > 500,000 and ALAE > 50,0")


def test_a_quote_prints_a_layers_caution_under_its_name():
    layers = {"Layer": ["Remote"], "Retention": [1e9], "Limit": [1e9]}
    quote = cotail.quote_submission(None, None, None, layers, profile=PROFILE)
    assert "Caution: Remote. Out of reach" in repr(quote)
