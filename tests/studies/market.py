"""A cedant's real claims, alone and with other cedants'."""

from functools import partial

import numpy as np
import pandas as pd

from cotail.quote.caution import Topic
from cotail.quote.quote import Quote
from cotail.submission.reader import read_submission
from tests.studies.running import command_line, geometric_mean, publish, table

SIZES, MARKET_MULTIPLE = (60, 200), 10
YEARS = {"Year": range(2011, 2022), "Exposure": 1}


def read_pairs(folder):
    """Like pairs and unlike ones, each as a cedant's losses and its market's, by name."""
    funds, cars, fires = (
        pd.read_csv(folder / f"{name}.csv") for name in ("lgpif", "usprivauto", "frecomfire")
    )
    fires = fires.query("Loss > 446")  # above which every year is complete
    periods = (1982 + (fires["Year"] - 1982) // 5 * 5).map("from {}".format)
    like = {}
    for name, claims, owners in (
        ("lgpif", funds, funds["EntityType"]),
        ("usprivauto", cars, cars["State"]),
        ("frecomfire", fires, periods),
    ):
        for owner in owners.value_counts().index[:2]:
            losses = claims["Loss"].to_numpy()
            like[f"{name}, {owner}"] = losses[owners == owner], losses[owners != owner]
    light, heavy = (each["Loss"].to_numpy() for each in (cars, funds))
    unlike = {"usprivauto, with lgpif": (light, heavy), "lgpif, with usprivauto": (heavy, light)}
    return like, unlike


def one_cedant(own, others, n, retention, rng):
    """The expected loss and its bounds with the market; the same alone; and whether cautioned."""
    listing = {"Year": rng.integers(2011, 2021, n), "Loss": rng.choice(own, n, replace=False)}
    market = {"Loss": rng.choice(others, min(MARKET_MULTIPLE * n, others.size), replace=False)}
    layers = {"Retention": retention, "Limit": retention}
    quote = Quote(read_submission(listing, {"Column": "Loss"}, YEARS, layers, market=market))
    figures = quote.figures(0.95)
    labels = "expected_loss", "expected_loss_lower", "expected_loss_upper", "experience_loss"
    is_cautioned = any(caution.topic is Topic.VIEWS for caution in quote.cautions)
    return [*(figures[label]()[0] for label in labels), is_cautioned]


def cells(runner, pairs):
    found = []
    for name, (own, others) in pairs.items():
        for n in SIZES:
            retention = np.quantile(own, 1 - 1 / n)
            truth = np.clip(own - retention, 0, retention).mean() * n / 10
            task = partial(one_cedant, own, others, n, retention)
            *figures, cautioned = runner(f"market {name} {n}", task).T
            ours, lower, upper, alone = np.array(figures) / truth
            errors = [np.median(np.abs(np.log(each))) for each in (ours, alone)]
            covered = np.mean((lower <= 1) & (upper >= 1))
            found.append([name, n, *errors, ours.mean(), alone.mean(), covered, cautioned.mean()])
    columns = "name n error error_alone mean mean_alone coverage cautioned"
    return pd.DataFrame(found, columns=columns.split())


def _table(found):
    header = ["Cedant", "Claims", "Log error", "Alone", "Mean / truth", "Alone", "Coverage"]
    rows = [
        [name, n, *(f"{each:.2f}" for each in ratios), f"{covered:.0%}", f"{cautioned:.0%}"]
        for name, n, *ratios, covered, cautioned in found.itertuples(index=False)
    ]
    return table([*header, "Cautioned"], rows)


def page(runner, folder):
    like, unlike = (cells(runner, pairs) for pairs in read_pairs(folder))
    ratio, worst = like.error / like.error_alone, (unlike.error / unlike.error_alone).max()
    return f"""# A market

Written by `python -m tests.studies.market FOLDER`: {runner.runs} seeded samples a cell, of **real
claims**. A cedant is one kind of entity, one state or five years of a file, and its market is the
rest. It lists 60 or 200 of its claims, and the market {MARKET_MULTIPLE} times as many. The layer is
R xs R, where one listed claim reaches R on average, and the truth is the cedant's whole burning
cost. The market's constants were set on these pairs, with other seeds.

*Log error* is the median absolute log error: 0.4 is a factor of 1.5. *Cautioned* is how often the
quote says that the market looks unlike the cedant. With its own market, a cedant's error is
{geometric_mean(ratio):.2f} times its error alone, and its interval covers
{like.coverage.mean():.0%}.

{_table(like)}

With a market from another class of business, the error is at worst {worst:.2f} times that alone.

{_table(unlike)}
"""


if __name__ == "__main__":
    with command_line(__doc__, runs=150, folder="the three CSV files") as (study, options):
        publish(options.out / "real-claims.md", page(study, options.folder))
