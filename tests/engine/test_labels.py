"""A Series or a dict is matched by its labels, and a masked value is never used."""

import numpy as np
import pandas as pd
import pytest

import cotail
from cotail.labels import in_order_of, unnamed
from cotail_addin import udfs
from tests.engine.every_result import CLAIMS, FEW, tail
from tests.submissions import clean, pareto_claims, quote

NAMES = "Loss", "ALAE"


@pytest.mark.parametrize(
    ("names", "values"),
    [
        (NAMES, {"ALAE": 2, "Loss": 1}),
        (NAMES, pd.Series({"ALAE": 2, "Loss": 1})),
        (NAMES, pd.DataFrame({"ALAE": [2], "Loss": [1]})),
        (NAMES, pd.DataFrame({"level": {"ALAE": 2, "Loss": 1}})),
        ((2020, 2021), pd.Series({2021: 2, 2020: 1})),
        ((0, 1), pd.Series({1: 2, 0: 1})),
        # These have no labels that could be names, and go by position.
        (NAMES, [1, 2]),
        (NAMES, pd.Series([1, 2])),
        (NAMES, pd.Series({7: 1, 3: 2})),
        ((2020, 2021), pd.Series([1, 2])),
        ((0, 1), pd.Series({"Loss": 1, "ALAE": 2})),
        (unnamed(2), pd.Series({"Loss": 1, "ALAE": 2})),
        (("Loss", "Loss"), pd.Series([1, 2], ["Loss", "Loss"])),
    ],
)
def test_values_come_in_the_columns_order(names, values):
    assert list(in_order_of(names, "levels", values)) == [1, 2]


@pytest.mark.parametrize(
    ("names", "values", "message"),
    [
        (NAMES, {"Loss": 1}, 'one value for each of "Loss" and "ALAE"'),
        (NAMES, {"Loss": 1, "ALAE": 2, "Other": 3}, 'labelled "Loss", "ALAE" and "Other"'),
        (NAMES, pd.Series({"alae": 2, "loss": 1}), 'labelled "alae" and "loss"'),
        (NAMES, pd.Series([1, 2], ["Loss", "Loss"]), "one value for each"),
        (NAMES, {0: 1, 1: 2}, "one value for each"),
        ((2020, 2021), pd.Series({2021: 2, 2022: 1}), "one value for each"),
        (("A", "A", "B"), pd.Series([1, 2, 3], ["B", "B", "A"]), "one value for each"),
        (unnamed(2), {"Loss": 1, "ALAE": 2}, "have no names"),
    ],
)
def test_labels_that_do_not_match_are_refused(names, values, message):
    with pytest.raises(cotail.CotailError, match=message):
        in_order_of(names, "levels", values)


def test_k_by_name():
    assert cotail.fit_threshold(CLAIMS, "log", k={"ALAE": 80, "Loss": 120}).k == (120, 80)
    tail = cotail.fit_joint_tail(CLAIMS, k=pd.Series({"ALAE": 80, "Loss": 120}))
    assert [margin.k for margin in tail.margins] == [120, 80]


def test_parameters_by_name():
    model = cotail.tail_model("alog", pd.Series({"asy2": 0.3, "dep": 0.5, "asy1": 0.9}))
    assert model.values == [0.5, 0.9, 0.3]


def test_the_given_line_by_name():
    by_name, by_number = (cotail.conditional_extremes(CLAIMS, own, k=100) for own in ("ALAE", 2))
    assert by_name["Loss"] == by_number[1]
    with pytest.raises(cotail.CotailError, match="Use one of: Loss, ALAE"):
        cotail.conditional_extremes(CLAIMS, "Expenses")


def test_limits_follow_their_claims_by_row_label():
    limits = pd.Series(np.resize([1e5, 2e5, 1e9], len(CLAIMS)))
    capped = np.minimum(CLAIMS["ALAE"], limits)
    wanted = cotail.fit_gpd(capped.to_numpy(), k=100, limits=limits.to_numpy())["shape"]
    assert cotail.fit_gpd(capped.sort_values(), k=100, limits=limits)["shape"] == wanted
    renumbered = limits.set_axis(limits.index + 5000)
    assert cotail.fit_gpd(capped, k=100, limits=renumbered)["shape"] == wanted


def test_sets_are_matched_without_being_changed():
    claims = np.array([[10.0, 1], [1, 10]])  # the first claim is large on Loss, the second on ALAE
    boundary = pd.DataFrame({"ALAE": [0, 0.5], "Loss": [6, 5]})
    for region in (
        cotail.AllExceed({"ALAE": 0, "Loss": 5}),
        cotail.AnyExceeds({"ALAE": 50, "Loss": 5}),
        cotail.WeightedSum({"ALAE": 0, "Loss": 1}, above=5),
        cotail.AboveCurve(boundary),
    ):
        assert region.for_columns(NAMES).contains(claims).tolist() == [True, False]
        assert region.for_columns(NAMES[::-1]).contains(claims).tolist() == [False, True]
    assert cotail.AllExceed({"ALAE": 0, "Loss": 5}).for_columns(NAMES).corner.tolist() == [5, 0]
    by_position = cotail.AboveCurve(boundary.set_axis(["x", "y"], axis=1))
    assert by_position.for_columns(NAMES).contains(claims).tolist() == [False, True]


def test_masked_claims_are_refused():
    masked = np.ma.array(CLAIMS.to_numpy())
    assert cotail.tail_dependence(masked, k=100).estimate == 0.42
    masked[6, 1] = np.ma.masked
    for data in (masked, list(masked)):
        with pytest.raises(cotail.CotailError, match="row 7, column 2 is masked"):
            cotail.fit_joint_tail(data)
    with pytest.raises(cotail.CotailError, match="row 7, column 1 is masked"):
        cotail.fit_gpd(masked[:, 1])


@pytest.mark.parametrize(
    "call",
    [
        cotail.AllExceed,
        lambda values: cotail.WeightedSum(values, above=1),
        lambda values: cotail.fit_threshold(CLAIMS, "log", k=values),
        lambda values: cotail.mean_excess(CLAIMS["ALAE"], values),
        lambda values: cotail.tail_model("ct", values),
        lambda values: cotail.stdf(CLAIMS, values, 1, k=10),
    ],
)
def test_masked_arguments_are_refused(call):
    with pytest.raises(cotail.CotailError, match="has a masked value"):
        call(np.ma.array([50, 60], mask=[False, True]))


def test_a_masked_policy_limit_is_no_limit():
    hidden = np.ma.array(np.full(len(CLAIMS), 6e4), mask=True)
    found = cotail.fit_gpd(CLAIMS["ALAE"], k=100, limits=hidden)
    assert found["shape"] == cotail.fit_gpd(CLAIMS["ALAE"], k=100)["shape"]


@pytest.mark.parametrize("options", [{}, {"k": 60}])
def test_levels_and_weights_by_name(options):
    fit, levels = tail(**options), pd.Series({"ALAE": 5e4, "Loss": 5e5})
    for kind in (cotail.AllExceed, cotail.AnyExceeds):
        found = fit.probability(kind(levels))
        assert found.estimate == fit.probability(kind([5e5, 5e4])).estimate
    assert found.reached == ((FEW["Loss"] > 5e5) | (FEW["ALAE"] > 5e4)).sum()
    weights = {"ALAE": 0.5, "Loss": 1}
    assert fit.curve(weights).totals == pytest.approx(np.sort(FEW["Loss"] + FEW["ALAE"] / 2))
    reach = cotail.WeightedSum(weights, above=1e6)
    assert fit.probability(reach).estimate == fit.curve([1, 0.5]).sf(1e6)


def test_margins_by_name():
    first, second = (cotail.ParetoTail(shape=own, scale=1e4, threshold=0) for own in (0.7, 0.5))
    fit = cotail.fit_joint_tail(FEW, margins={"ALAE": second, "Loss": first})
    assert fit.margins == (first, second)


def test_masked_weights_and_listings_are_refused():
    with pytest.raises(cotail.CotailError, match="weights has a masked value"):
        tail().curve(np.ma.array([1, 1], mask=[False, True]))
    listing = pareto_claims()[["Year", "Incurred"]]
    records = np.ma.array(listing.to_records(index=False))
    records["Incurred"][3] = np.ma.masked
    cells = np.ma.array([list(listing), *listing.to_numpy().tolist()], object)
    cells[4, 1] = np.ma.masked
    for masked in ({name: records[name] for name in listing}, cells):
        with pytest.raises(cotail.CotailError, match="column Incurred: the cell is empty"):
            quote(clean(), listing=masked)


def test_a_worksheet_function_takes_a_masked_cell_as_empty():
    masked = np.ma.array(FEW.to_numpy())
    masked[6, 1] = np.ma.masked
    assert "row 7, column 2 is blank" in udfs.TAILDEP(masked)
    assert "has a masked value" in udfs.STDF(FEW.to_numpy(), masked[6] / 1e9, 1)
