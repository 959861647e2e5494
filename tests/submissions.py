"""Small submissions whose right price is known, for the tests to vary."""

import numpy as np
import pandas as pd

import cotail

PAST = np.arange(2016, 2026)
THRESHOLD = 1e6


def pareto_claims(per_year=20, alpha=1.6):
    """A listing of evenly spread Pareto claims above the threshold, dealt out over the years."""
    count = per_year * PAST.size
    amounts = (THRESHOLD * ((np.arange(count) + 0.5) / count) ** (-1 / alpha)).round()
    return pd.DataFrame(
        {
            "Claim": [f"C{number:04}" for number in range(count)],
            "Year": np.repeat(PAST, per_year),
            "Incurred": np.random.default_rng(0).permutation(amounts),
        }
    )


def clean(**changes):
    """Four tables that need no caution. ``changes`` replace whole tables."""
    tables = {
        "listing": pareto_claims(),
        "lines": {"Column": ["Incurred"]},
        "years": {"Year": range(2016, 2027), "Exposure": 5e7, "Threshold": THRESHOLD},
        "layers": {"Retention": [5e6], "Limit": [5e6]},
    }
    return {name: pd.DataFrame(table) for name, table in (tables | changes).items()}


INDEX = 100 * np.cumprod([1, 1.025, 1.025, 1.02, 1.015, 1.04, 1.08, 1.06, 1.035, 1.03, 1.03])


def indexed(**columns):
    """The same claims in each year's money, under a threshold that stood still. ``columns`` go
    into ``years``, where None takes one out."""
    listing = pareto_claims(per_year=40)
    listing["Incurred"] = (listing["Incurred"] * INDEX[listing["Year"] - 2016] / INDEX[-1]).round()
    years = {"Year": range(2016, 2027), "Exposure": 5e7, "Index": INDEX, "Threshold": THRESHOLD}
    years = {name: column for name, column in (years | columns).items() if column is not None}
    return clean(listing=listing[listing["Incurred"] >= THRESHOLD], years=years)


def with_columns(tables, name, **columns):
    """Underscores in a column's name stand for spaces."""
    named = {column.replace("_", " "): values for column, values in columns.items()}
    return tables | {name: pd.DataFrame(tables[name]).assign(**named)}


def quote(tables, size=None, **changes):
    return cotail.quote_submission(**tables | changes, size=size)


def figures(tables, label="premium", **changes):
    """One figure of each layer, without the cost of the others."""
    found = quote(tables, **changes)._quote.figures(0.95)[label]()
    return list(found)[:-1]


def as_cells(table):
    frame = pd.DataFrame(table).astype(object)
    return [list(frame.columns), *frame.where(frame.notna(), None).to_numpy().tolist()]
