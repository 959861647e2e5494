"""An entry that looks like another convention gets a caution with that convention's price."""

import numpy as np
import pandas as pd
import pytest

from cotail.wording import plain_number
from tests.engine.submission.test_listing import events
from tests.engine.submission.test_years import july_listing
from tests.submissions import INDEX, clean, figures, indexed, pareto_claims, quote, with_columns
from workbooks.casualty import Casualty
from workbooks.property import Property

CLAIMS, CHANGES = pareto_claims(), np.append(0.02, INDEX[1:] / INDEX[:-1] - 1)
FACTORS = np.array([1, 1, 1, 1.02, 1.05, 1.1, 1.2, 1.3, 1.5, 2, 1])


def slip(**terms):
    return with_columns(clean(), "layers", **terms)


def developing(**columns):
    """Recent claims are recorded below their ultimate, so fewer of them are listed."""
    listing = pareto_claims(per_year=40)
    listing["Incurred"] = (listing["Incurred"] / FACTORS[listing["Year"] - 2016]).round()
    return with_columns(clean(listing=listing.query("Incurred >= 1e6")), "years", **columns)


def valuations(header):
    rows = [
        CLAIMS.assign(Incurred=CLAIMS["Incurred"] * (1.2 - 0.1 * age), As_at=2023 + age)
        for age in range(3)
    ]
    listing = pd.concat(rows).rename(columns={"Claim": header, "As_at": "As at"})
    return clean(listing=listing.drop(columns=[] if header else [header]))


def split_claims():
    big = CLAIMS.nlargest(12, "Incurred")
    halves = big.assign(Incurred=big["Incurred"] / 2)
    listing = pd.concat([CLAIMS.drop(big.index), halves, halves])
    return clean(listing=listing.assign(Paid=np.arange(len(listing)) ** 2.5))


def paid_and_outstanding(*columns):
    incurred = CLAIMS["Incurred"].clip(upper=8e6)
    paid = (incurred * np.resize([0.2, 0.5, 1, 0.7], 200)).round()
    listing = CLAIMS.assign(Paid=paid, Outstanding=incurred - paid, Limit=8e6)
    return clean(listing=listing, lines={"Column": columns, "Limit column": "Limit"})


def sums_insured(future):
    tables = Property(24e7, 0.06).tables(np.random.default_rng(0)) | {
        "layers": {"Layer": ["8m xs 2m"]}
    }
    lines = tables["lines"].drop(columns="Future limits")
    return tables | {
        "lines": lines if future == "absent" else lines.assign(**{"Future limits": future})
    }


def casualty(layers=None, top_limit=5e6):
    tables = Casualty(3e7).tables(np.random.default_rng(0))
    limits = tables["listing"]["Policy limit"].astype(object)
    tables = with_columns(tables, "listing", Policy_limit=limits.where(limits < 5e6, top_limit))
    return tables | {"layers": {"Layer": ["2m xs 2m"], "Expenses": "excluded"} | (layers or {})}


def low_layer(tables):
    return tables | {"layers": {"Layer": ["500k xs 1.1m"]}}


def two_kinds_of_year(first, second):
    listing = july_listing().rename(columns={"Year": first})
    listing[second] = listing["Date"].dt.year
    return with_columns(clean(listing=listing), "years", Index=1.2 ** np.arange(11))


DATED = july_listing().drop(columns="Year")
# The caution's opening, the doubtful tables, and those that say the other thing plainly.
CASES = {
    "shares developed": (
        "Check Development",
        lambda: developing(Development=1 / FACTORS),
        lambda: developing(Development=FACTORS),
    ),
    "percent developed": (
        "Check Development: 100",
        lambda: developing(Development=100 / FACTORS),
        lambda: developing(Development=FACTORS),
    ),
    "factors under Developed": (
        "Check Developed",
        lambda: developing(Developed=FACTORS),
        lambda: developing(Development=FACTORS),
    ),
    "developed twice": (
        "Check Reported",
        lambda: developing(Development=FACTORS, Reported=FACTORS**-1.6),
        lambda: developing(Development=FACTORS),
    ),
    "yearly factors": ("Check Index", lambda: indexed(Index=1 + CHANGES), indexed),
    "yearly rates": ("Check Index", lambda: indexed(Index=CHANGES), indexed),
    "yearly percentages": ("Check Index", lambda: indexed(Index=100 * CHANGES), indexed),
    "factors to date": ("Check Index: it falls", lambda: indexed(Index=INDEX[-1] / INDEX), indexed),
    "nominal premium": (
        "Check Exposure",
        lambda: indexed(Exposure=5e7 * INDEX / INDEX[-1]),
        indexed,
    ),
    "one threshold": (
        "Check Threshold",
        lambda: low_layer(indexed(Threshold=[1e6, *[None] * 10])),
        lambda: low_layer(indexed()),
    ),
    "no threshold": (
        "Check Threshold",
        lambda: low_layer(indexed(Threshold=None)),
        lambda: low_layer(indexed(Threshold=indexed()["listing"]["Incurred"].min())),
    ),
    "inflation to date": (
        "Check Inflation",
        lambda: indexed(Index=None, Inflation=INDEX[-1] / INDEX - 1),
        indexed,
    ),
    "factors upside down": (
        "Check Development: it develops old",
        lambda: developing(Development=[*FACTORS[-2::-1], 1]),
        lambda: developing(Development=FACTORS),
    ),
    "bulk rows": (
        "Check row",
        lambda: clean(
            listing=pd.concat(
                [
                    CLAIMS.assign(Note="fire"),
                    pd.DataFrame(
                        {
                            "Claim": ["B1", "B2"],
                            "Year": 2025,
                            "Incurred": [8e6, 9e6],
                            "Note": ["IBNR", "All other claims"],
                        }
                    ),
                ]
            )
        ),
        clean,
    ),
    "an AAD in millions": ("Check AAD", lambda: slip(AAD=2), lambda: slip(AAD=2e6)),
    "a merged cell": (
        "Check Reinstatements",
        lambda: clean(
            layers={"Layer": ["3m xs 2m", "5m xs 5m"], "Reinstatements": ["1 @ 100%", None]}
        ),
        lambda: clean(layers={"Layer": ["3m xs 2m", "5m xs 5m"], "Reinstatements": "1 @ 100%"}),
    ),
    "expenses with no role": (
        "Check Role",
        lambda: with_columns(casualty(), "lines", Role=None),
        casualty,
    ),
    "July": ("Check Start", lambda: clean(listing=DATED), clean),
    "an empty last year": (
        "Check the year 2026",
        lambda: clean(years={"Year": range(2016, 2028), "Exposure": 5e7, "Threshold": 1e6}),
        clean,
    ),
    "two kinds of year": (
        "Check Year",
        lambda: two_kinds_of_year("UW year", "Accident year"),
        lambda: two_kinds_of_year("UW year", "Year"),
    ),
    "events": (
        "Check Per",
        lambda: clean(listing=events()),
        lambda: with_columns(clean(listing=events()), "layers", Per="event"),
    ),
    "valuations": ("Claim numbers repeat", lambda: valuations("Claim"), clean),
    "valuations in French": ("Claim numbers repeat", lambda: valuations("Sinistre"), clean),
    "valuations under any header": ("Claim numbers repeat", lambda: valuations("Akte"), clean),
    "valuations with no numbers": ("Check As at", lambda: valuations(""), clean),
    "split claims": ("Claim numbers repeat", split_claims, clean),
    "a shared limit": (
        "Check Limit column",
        lambda: paid_and_outstanding("Paid", "Outstanding"),
        lambda: paid_and_outstanding("Paid + Outstanding"),
    ),
    "old sums insured": (
        "Check Future limits: claims",
        lambda: sums_insured("absent"),
        lambda: sums_insured("indexed"),
    ),
    "None read as empty": (
        "Check Future limits: it is empty",
        lambda: sums_insured(None),
        lambda: sums_insured("none"),
    ),
    "empty limits": (
        "Check Policy limit",
        lambda: casualty(top_limit=None),
        lambda: casualty(top_limit="unknown"),
    ),
    "expenses": (
        "Check Expenses",
        lambda: casualty({"Expenses": None}),
        lambda: casualty({"Expenses": "pro rata"}),
    ),
    "millions": ("Check Retention and Limit", lambda: slip(Retention=5, Limit=5), clean),
    "units beside thousands": (
        "Check Retention and Limit",
        lambda: slip(Retention=5e9, Limit=5e9),
        clean,
    ),
    "tops": (
        "Check Limit",
        lambda: clean(layers={"Retention": [2e6, 5e6], "Limit": [5e6, 1e7]}),
        lambda: clean(layers={"Layer": ["3m xs 2m", "5m xs 5m"]}),
    ),
    "a premium rate": (
        "Check Rate: 3.25%",
        lambda: slip(Reinstatements=2, Rate="3.25%"),
        lambda: slip(Reinstatements="2 @ 100%"),
    ),
    "a list with a comma": (
        "Check Rate",
        lambda: slip(Reinstatements=2, Rate="0,1"),
        lambda: slip(Reinstatements=2, Rate="0;1"),
    ),
    "no rate": (
        "Check Rate: it is not",
        lambda: slip(Reinstatements=2),
        lambda: slip(Reinstatements="2 @ 100%"),
    ),
    "a rate of 100": (
        "Check the rate: 100 means 10,000%",
        lambda: slip(Rate=100),
        lambda: slip(Rate=1),
    ),
    "a loading of 20": (
        "Check the loading: 20 means",
        lambda: slip(Loading=20),
        lambda: slip(Loading=0.2),
    ),
    "an SD loading of 10": (
        "Check the loading: 10",
        lambda: slip(SD_loading=10),
        lambda: slip(SD_loading=0.1),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_caution_gives_the_other_price(name):
    opening, doubtful, plain = CASES[name]
    (caution,) = [each for each in quote(doubtful()).cautions if each.startswith(opening)]
    other, own = (plain_number(sum(figures(tables()))) for tables in (plain, doubtful))
    assert caution.endswith(f"the premium is {other}, not {own}.")
    assert len(caution) <= 255
    assert not any(each.startswith(opening) for each in quote(plain()).cautions)


@pytest.mark.parametrize(
    "tables",
    [
        indexed,
        casualty,
        lambda: developing(Development=FACTORS),
        lambda: sums_insured("indexed"),
        lambda: slip(Reinstatements=2, Rate=2, Loading="150%", Quoted_rate="9%"),
        lambda: slip(Retention=6e7, Reinstatements=1),  # free or not, it moves little
    ],
)
def test_plain_tables_get_none(tables):
    assert not [each for each in quote(tables()).cautions if not each.startswith("Layer 1. Wide")]


@pytest.mark.parametrize(
    "index", [[100, 100, 100], [100, 99, 98], [100, 130, 85], [1, 1.6, 2.5], [1] * 3]
)
def test_a_bold_index_is_no_slip(index):
    years = {"Year": [2024, 2025, 2026], "Exposure": 1, "Index": index, "Threshold": 1e6}
    assert "Check Index" not in " ".join(quote(clean(years=years)).cautions)


def test_late_claims_that_the_counts_bear_out_get_none():
    reported = np.append(np.linspace(1, 0.3, 10), 1)
    tables = developing(Development=FACTORS, Reported=reported)
    listing = tables["listing"]
    known = listing[np.arange(len(listing)) % 10 < 10 * reported[listing["Year"] - 2016]]
    assert "Check Reported" not in " ".join(quote(tables, listing=known).cautions)


@pytest.mark.parametrize(
    ("columns", "line", "caution"),
    [
        ({"Outstanding": 1e5}, "Incurred + Outstanding", "Outstanding is added to Incurred"),
        ({"ALAE": 1e5}, "Incurred", "ALAE is not among the lines"),
        ({"Indexed_loss": lambda x: x["Incurred"]}, "Indexed loss", "sounds indexed already"),
        ({"Ultimate": lambda x: x["Incurred"]}, "Ultimate", "sounds developed already"),
        ({"Cedant_share": 0.5}, "Incurred", "Cedant share was not applied"),
    ],
)
def test_what_a_header_suggests(columns, line, caution):
    tables = with_columns(indexed(Development=1.1), "listing", **columns)
    found = quote(with_columns(tables, "layers", Expenses="pro rata"), lines={"Column": [line]})
    assert caution in " ".join(found.cautions)


def test_accident_years_against_underwriting_years():
    tables = clean(listing=CLAIMS.rename(columns={"Year": "UW year"}))
    tables["years"] = tables["years"].rename(columns={"Year": "Accident year"})
    assert "listing has UW year and years has Accident year" in quote(tables).cautions[0]


@pytest.mark.parametrize("by_history", [False, True])
def test_the_premium_without_development_is_the_one_that_the_caution_gives(by_history):
    listing = CLAIMS.rename(columns={"Incurred": "Ultimate"})
    plain = clean(listing=listing, lines={"Column": ["Ultimate"]})
    developed = with_columns(plain, "years", Development=1.5, Development_SD=0.5)
    if by_history:
        earlier = listing["Ultimate"].where(listing["Year"] < 2025) / 1.1
        history = listing[["Claim", "Year"]].assign(
            **{"2024": earlier, "2025": listing["Ultimate"]}
        )
        developed = plain | {"history": history}
    (caution,) = [each for each in quote(developed).cautions if "sounds developed" in each]
    without, ours = (plain_number(figures(tables)[0]) for tables in (plain, developed))
    assert caution.endswith(f"Without development, the premium is {without}, not {ours}.")
