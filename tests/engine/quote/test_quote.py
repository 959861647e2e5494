"""From four data frames to a quote."""

import datetime

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

import cotail
from cotail.pricing.counts import fit_size
from tests.submissions import quote
from workbooks.casualty import Casualty

LAYERS = pd.DataFrame(
    {
        "Retention": [3e5, 8e5, 1.5e6],
        "Limit": [5e5, 7e5, 2e6],
        "Expenses": ["pro rata", "included", "excluded"],
        "AAD": [2e6, 0, 0],
        "AAL": [4e6, None, None],
        "Reinstatements": [None, 3, 2],
        "Rate": [0, 1, "1;0.5"],
        "Share": [0.6, 1, 0.9],
    }
)


@pytest.fixture(scope="module")
def casualty():
    return Casualty(30e6).tables(np.random.default_rng(0)) | {"layers": LAYERS}


def danish(trend=0.0, threshold=1, **layers):
    fires = cotail.load_sample("danish")
    years = {"Year": range(1980, 1992), "Exposure": 1, "Threshold": threshold}
    return {
        "listing": fires[fires["Total"] >= threshold],
        "lines": {"Column": ["Building", "Contents", "Profits"]},
        "years": years | {"Index": (1 + trend) ** np.arange(12)},
        "layers": layers or {"Retention": [20, 100], "Limit": [30, 100]},
    }


@pytest.mark.parametrize("future", ["same", "indexed", "none"])
def test_as_if_years_follow_the_order_of_the_slip(casualty, future):
    lines = casualty["lines"].assign(
        Cap=[1.8e6, 2e5], Share=[0.9, 0.5], **{"Future limits": future}
    )
    years = casualty["years"].assign(Development=np.linspace(1, 1.3, 11)).set_index("Year")
    wanted = dict.fromkeys(years.index[:-1], np.zeros(3))
    for _, date, loss, expenses, limit in casualty["listing"].to_numpy():
        index = years.Index.iloc[-1] / years.Index[date.year]
        factor = index * years.Development[date.year]
        limit *= {"same": 1, "indexed": index, "none": np.inf}[future]
        loss, expenses = 0.9 * min(loss * factor, limit, 1.8e6), 0.5 * min(expenses * factor, 2e5)
        wanted[date.year] = wanted[date.year] + np.array(
            [
                0.6 * min(max(loss - 3e5, 0), 5e5) * (1 + expenses / loss),
                min(max(loss + expenses - 8e5, 0), 7e5),
                0.9 * min(max(loss - 1.5e6, 0), 2e6),
            ]
        )
    found = quote(casualty, lines=lines, years=years.reset_index()).years()
    assert found.iloc[:, 3:].to_numpy() == approx(np.array(list(wanted.values())), rel=1e-12)
    assert found["claims"].sum() == len(casualty["listing"])


def test_a_claim_counts_against_the_years_that_would_list_it():
    listing = {"Year": [2020] * 6 + [2021] * 9, "Loss": [*range(11, 17), *range(12, 30, 2)]}
    years = {
        "Year": [2020, 2021, 2022],
        "Exposure": [100, 200, 300],
        "Index": [50, 100, 100],
        "Threshold": 10,
        "Reported": [1, 0.5, None],
    }
    layers = {"Retention": [10], "Limit": [1]}
    found = quote({}, listing=listing, lines={"Column": ["Loss"]}, years=years, layers=layers)
    # Four claims are under 2020's indexed threshold of 20; eleven would be listed in both years.
    frequency = 300 * (4 / 100 + 11 / 200)
    # The fit counts 2020 by half for the claim of 20, which lies right on that threshold.
    faded = 300 * (4 / 100 + 1 / 150 + 10 / 200)
    assert found.prices().iloc[0][["burning_cost", "claims_in_layer"]].tolist() == approx(
        [frequency, faded]
    )


def test_a_plain_submission_is_layer_price(fires):
    listing = pd.DataFrame(fires, columns=["a", "b"]).assign(Year=2000)
    lines = {"Column": ["a", "b"], "Share": [1, 0.5]}
    layers = {
        "Retention": [50],
        "Limit": 50,
        "AAD": 10,
        "Reinstatements": 2,
        "Rate": "1;0.5",
        "Loading": 0.2,
    }
    years = {"Year": [2000, 2001], "Exposure": [11, 1]}
    found = cotail.quote_submission(listing, lines, years, layers).prices().iloc[0]
    curve = cotail.fit_joint_tail(fires).curve([1, 0.5])
    wanted = cotail.price_treaty(curve, 50, 50, 1748 / 11, rate=[1, 0.5], aad=10, loading=0.2)
    for label in (
        "premium",
        "expected_loss",
        "sd",
        "rate_on_line",
        "burning_cost",
        "loss_1_in_200",
    ):
        assert found[label] == approx(getattr(wanted, label), rel=2e-3)
    assert found["upper"] == approx(wanted.confidence_interval().high, rel=0.05)


@pytest.mark.parametrize("size", [None, 3])
def test_simulated_years_agree_with_the_prices(casualty, size):
    found = quote(casualty, size)
    prices, years = found.prices(), found.simulate(200_000)
    paid = years[["layer1", "layer2", "layer3"]].assign(total=years["gross"] - years["net"])
    for (_, price), (_, own) in zip(prices.iterrows(), paid.items()):
        assert own.mean() == approx(price["expected_loss"], abs=4 * own.sem())
        assert own.std() == approx(price["sd"], rel=0.02)
        assert own.quantile(0.995) == approx(price["loss_1_in_200"], rel=0.03)
        assert own.nlargest(1000).mean() == approx(price["tvar_1_in_200"], rel=0.03)
    assert found.simulate(5, rng=1).equals(found.simulate(5, rng=1))


def test_a_programme_of_adjacent_layers_is_one_wide_layer():
    split = quote(danish(Retention=[20, 50], Limit=[30, 150])).prices()
    whole = quote(danish(Retention=[20], Limit=[180])).prices().iloc[0]
    for label in (
        "expected_loss",
        "sd",
        "claims_in_layer",
        "loss_1_in_200",
        "tvar_1_in_200",
        "line2",
    ):
        assert split.loc["Programme", label] == approx(whole[label], rel=0.01)
    assert split["sd"].iloc[2] > 1.1 * np.hypot(*split["sd"].iloc[:2])


def test_loadings_costs_and_the_share():
    terms = {"Retention": [50], "Limit": 50, "Reinstatements": 1, "Rate": 1}
    extra = {"Share": 0.4, "Loading": 0.2, "SD loading": 0.1, "Costs": 0.15}
    bare, loaded = (quote(danish(**terms, **more)).prices().iloc[0] for more in ({}, extra))
    up_front = bare["premium"] / bare["expected_loss"]
    needed = 0.4 * (1.2 * bare["expected_loss"] + 0.1 * bare["sd"]) / 0.85
    assert loaded["premium"] == approx(needed * up_front)
    assert (loaded["rate_on_line"], loaded["rate"]) == approx(
        (loaded["premium"] / 20, loaded["premium"])
    )


def test_the_lines_add_up_and_excluded_expenses_get_nothing(casualty):
    prices = quote(casualty).prices()
    assert (prices["line1"] + prices["line2"]).tolist() == approx(prices["expected_loss"].tolist())
    assert prices["line2"].iloc[2] == 0
    both = {"Retention": [3e5] * 2, "Limit": 5e5, "AAD": 2e6, "Expenses": ["pro rata", "excluded"]}
    prices = quote(casualty, layers=both).prices()
    assert prices["line1"].iloc[0] == approx(prices["expected_loss"].iloc[1], rel=1e-3)


def test_future_claims_meet_the_listings_mix_of_limits(casualty):
    # Each claim is listed once with each limit, so limits are exactly unrelated to size.
    uncapped = casualty["listing"].query("Indemnity < `Policy limit`").drop(columns="Claim")
    copies = [uncapped.assign(**{"Policy limit": limit}) for limit in (1e6, 2e6, 2e6, 5e6)]
    listing = pd.concat(copies)
    listing["Indemnity"] = listing["Indemnity"].clip(upper=listing["Policy limit"])
    casualty = casualty | {"listing": listing}
    layers = {
        "Retention": [5e5, 1e6, 2e6, 5e6],
        "Limit": [5e5, 1e6, 3e6, 1e6],
        "Expenses": "excluded",
    }
    years = casualty["years"].drop(columns=["Threshold", "Index"])
    same, none = (
        quote(
            casualty,
            layers=layers,
            years=years,
            lines=casualty["lines"].assign(**{"Future limits": f}),
        ).prices()
        for f in ("same", "none")
    )
    shares = [np.mean(casualty["listing"]["Policy limit"] > top) for top in layers["Retention"]]
    assert (same["expected_loss"] / none["expected_loss"]).tolist()[:4] == approx(shares, rel=0.01)
    assert same["notes"].iloc[3].startswith("Out of reach")


@pytest.mark.parametrize("threshold", [1, 5])
def test_the_price_rises_with_every_point_of_trend(threshold):
    premiums = [quote(danish(t / 100, threshold)).prices()["premium"] for t in range(11)]
    assert np.all(np.diff(premiums, axis=0) > 0)


def test_order_and_unit_do_not_matter(casualty):
    wanted = quote(casualty).prices()["upper"].tolist()
    shuffled = {
        name: casualty[name].sample(frac=1, random_state=1) for name in ("listing", "years")
    }
    assert quote(casualty, **shuffled).prices()["upper"].tolist() == wanted
    money = (
        ["Indemnity", "Expenses", "Policy limit"],
        ["Threshold"],
        ["Retention", "Limit", "AAD", "AAL"],
    )
    scaled = {
        name: casualty[name].assign(**casualty[name][columns] / 1000)
        for name, columns in zip(("listing", "years", "layers"), money)
    }
    assert (1000 * quote(casualty, **scaled).prices()["upper"]).tolist() == approx(wanted, rel=1e-6)


def test_a_fitted_size_is_the_likelihoods_peak_and_widens_the_interval():
    tables = danish(Retention=[2], Limit=[1])
    poisson, fitted = quote(tables), quote(tables, "fit")
    counts = poisson.years()["claims"].to_numpy()

    def cost(size):
        return -stats.nbinom.logpmf(counts, size, size / (size + counts.mean())).sum()

    assert fitted.size == approx(optimize.minimize_scalar(cost, bounds=(1, 1e3)).x, rel=1e-4)
    assert fit_size(np.array([9.0, 10, 11]), np.full(3, 10.0)) == np.inf
    narrow, wide = (each.prices() for each in (poisson, fitted))
    assert wide["upper"].iloc[0] > 1.02 * narrow["upper"].iloc[0]
    assert "vary more than Poisson" in narrow["notes"].iloc[-1]


def test_the_curve_is_the_fit_that_prices_beside_the_record(casualty):
    found = quote(casualty, layers={"Retention": [9e5, 4e5], "Limit": 1, "Expenses": "excluded"})
    curve, prices = found.curve([9e5, 4e5]), found.prices().iloc[:2]
    assert list(curve) == ["amount", "claims_a_year", "lower", "upper", "record"]
    for column, label in (("claims_a_year", "claims_in_layer"), ("record", "burning_cost")):
        assert curve[column].tolist() == approx(prices[label].tolist(), rel=1e-4)
    assert curve["upper"].tolist() == approx(prices["expected_loss_upper"].tolist(), rel=1e-3)
    default = found.curve()
    assert default["amount"].is_monotonic_increasing
    assert default["claims_a_year"].is_monotonic_decreasing
    assert (default["claims_a_year"] > 0).all()


@pytest.mark.parametrize(
    "spell",
    [
        lambda date: date.date(),
        lambda date: (date - datetime.datetime(1899, 12, 30)).days + 0.5,
        lambda date: str((date - datetime.datetime(1899, 12, 30)).days),
        lambda date: int(f"{date:%Y%m%d}"),
        *(
            lambda date, form=form: date.strftime(form)
            for form in ("%Y-%m-%dT10:30:00", "%d.%m.%Y", "%m/%d/%Y 0:00", "%d-%b-%Y", "%B %d, %Y")
        ),
    ],
)
def test_dates_however_they_are_written(casualty, spell):
    listing = casualty["listing"].assign(Date=list(map(spell, casualty["listing"]["Date"])))
    assert quote(casualty, listing=listing).years().equals(quote(casualty).years())


@pytest.mark.parametrize(
    ("name", "column", "value", "message"),
    [
        ("listing", "Date", "31/02/2017", "is not a date"),
        ("listing", "Date", 2017, "a year or a serial number"),
        ("listing", "Date", None, "is empty"),
        ("listing", "Indemnity", 9e6, "far above its policy limit"),
        ("listing", "Expenses", None, "empty"),
        ("listing", "Expenses", "tba", "not a number"),
        ("listing", "Policy limit", 0, "above 0"),
        ("years", "Year", 2016, "2016 is repeated"),
        ("years", "Year", 17, "two-digit"),
        ("years", "Exposure", 0, "above 0"),
        ("years", "Index", None, "empty"),
        ("years", "Reported", 80, "at most 1"),
        ("lines", "Column", "Costs", 'listing has no column "Costs"'),
        ("lines", "Column", "indemnity", "listed twice"),
        ("lines", "Role", "fee", "loss, expense"),
        ("layers", "Expenses", "extra", "included, pro rata, excluded"),
        ("layers", "Limit", 0, "above 0"),
        ("layers", "Share", 50, "from 0 to 1"),
        ("layers", "Reinstatements", 1.5, "not a number of them"),
        ("layers", "Rate", "1;1", "one for each of the 3"),
    ],
)
def test_a_bad_cell_is_named(casualty, name, column, value, message):
    table = casualty[name].astype(object)
    table.iloc[1, table.columns.get_loc(column)] = value
    with pytest.raises(cotail.CotailError, match=f"{name} row 2, column {column}.*{message}"):
        quote(casualty, **{name: table})


def test_a_bad_table_is_named(casualty):
    for changes, message in [
        ({"years": casualty["years"].drop(index=3)}, "years row 4, column Year: 2019 is missing"),
        ({"years": casualty["years"].drop(columns="Exposure")}, 'years has no column "Exposure"'),
        ({"layers": LAYERS.assign(Fees=0.1)}, 'layers has an unknown header, "Fees"'),
        ({"listing": casualty["listing"].drop(columns="Date")}, 'no column "Year" or "Date"'),
        ({"listing": casualty["listing"][:9]}, "too few claims"),
        ({"lines": {"Column": ["a"], "Cap": [1, 2]}}, "lines must be a data frame"),
    ]:
        with pytest.raises(cotail.CotailError, match=message):
            quote(casualty, **changes)
