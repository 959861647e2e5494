"""TREATY_PRICE's arguments, as cells, for large quotes with views or a history."""

import numpy as np
import pandas as pd

from cotail.submission.reader import SCHEMAS
from tests.benchmarks.requote import submission
from tests.submissions import as_cells
from workbooks.casualty import Casualty


def with_views(claims, bands, others):
    tables, rng = dict(zip(SCHEMAS, submission(claims))), np.random.default_rng(0)
    profile = {
        "Premium": 1e5 * claims / bands,
        "Loss ratio": 0.7,
        "Curve": "lognormal 10.3;1.4",
        "Policy limit": np.geomspace(5e5, 5e6, bands).round(),
    }
    market = Casualty(premium=1.2e5 * others).tables(rng)["listing"].sample(others, random_state=0)
    market = market.assign(Cedant=rng.choice(list("ABCDEFGHIJ"), others)).iloc[:, 2:]
    return tables | {"profile": as_cells(profile), "market": as_cells(market)}


def with_history(claims, is_long=False):
    tables = Casualty(premium=1e5 * claims).tables_with_history(np.random.default_rng(0))
    kept = tables["listing"].sample(claims, random_state=0).index
    tables["listing"], history = (tables[name].loc[kept] for name in ("listing", "history"))
    if is_long:
        history = pd.melt(history, ["Claim", "Year"], var_name="As at", value_name="Incurred")
        history = history.dropna().astype({"As at": int})
    tables["history"] = history
    return {name: as_cells(own) for name, own in tables.items()} | {"layers": submission(100)[-1]}
