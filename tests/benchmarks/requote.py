"""Prints the seconds for a first quote, and then for a change to each of its layers.

It uses the worksheet functions alone, so that it also runs on an earlier release.
"""

import time

import numpy as np

from cotail_addin import udfs
from cotail_addin.functions.sharing import forget_fits
from workbooks.casualty import Casualty


def submission(claims):
    """As cells: simulated casualty claims with limits, and four layers, two of them pro rata."""
    tables = Casualty(premium=1.2e5 * claims).tables(np.random.default_rng(claims))
    tables["listing"] = tables["listing"].sample(claims, random_state=0)
    return [*map(as_cells, tables.values()), _layers()]


def as_cells(frame):
    return [list(frame), *frame.to_numpy().tolist()]


def _layers():
    return [
        ["Retention", "Limit", "Expenses", "AAD", "Reinstatements", "Rate", "SD loading"],
        [5e5, 5e5, "pro rata", 1e6, None, 0, 0.1],
        [1e6, 1e6, "pro rata", 0, None, 0, 0.1],
        [2e6, 1e6, "included", 0, 9, 1, 0.1],
        [3e6, 2e6, "excluded", 0, 4, 1, 0.1],
    ]


def _seconds(*tables):
    start = time.process_time()
    assert isinstance(udfs.TREATY_PRICE(*tables), list)
    return time.process_time() - start


def _first_and_changes():
    forget_fits()
    *tables, layers = submission(2000)
    times = [_seconds(*tables, layers)]
    for layer in layers[1:]:
        layer[0], layer[3] = 1.02 * layer[0], layer[3] + 1e5
        times.append(_seconds(*tables, layers))
    return times


if __name__ == "__main__":
    print(*np.median([_first_and_changes() for _ in range(7)], axis=0))
