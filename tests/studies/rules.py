"""The rules of a quote on many random submissions. It fails if any is broken."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor

import pandas as pd
from rich.progress import track

from tests.random_submissions import draw
from tests.rules import RULES


def breaches(seed):
    """A row for each rule that applies to that submission."""
    book = draw(seed)
    return [
        (rule.__name__.replace("_", " "), str(seed), str(book), breach, not breach <= allowed)
        for rule, allowed in RULES.items()
        if (breach := rule(book)) is not None
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=40, help="submissions")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=2, help="processes")
    options = parser.parse_args()
    with ProcessPoolExecutor(options.workers) as pool:
        results = pool.map(breaches, [[options.seed, number] for number in range(options.runs)])
        rows = [row for each in track(results, total=options.runs, transient=True) for row in each]
    found = pd.DataFrame(rows, columns=["rule", "seed", "submission", "breach", "broken"])
    by_rule = found.groupby("rule", sort=False)
    print(by_rule.agg(tried=("seed", "size"), broken=("broken", "sum"), worst=("breach", "max")))
    if found["broken"].any():
        sys.exit(found[found["broken"]].drop(columns="broken").to_string(index=False))
