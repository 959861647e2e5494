"""Whole quotes that must not move unnoticed: python -m tests.pinned.quotes

``quotes.json`` shows only that something changed. It lets code be moved safely, so record it again
only in a commit that means to change figures.
"""

import json
from pathlib import Path

import numpy as np

from cotail_addin import udfs
from tests.examples import flat
from tests.random_submissions import draw
from tests.submissions import as_cells

SAVED = Path(__file__).with_name("quotes.json")
SEEDS = range(20)  # which between them have every table, view and clause


def whole_quote(seed):
    """By name, the cells of each table that a sheet can show."""
    book = draw(seed)
    cells = {name: as_cells(table) for name, table in book.tables.items()}
    shows = ("full", "assumptions", "cautions", "clauses", "curve", "development")
    tables = {show: udfs.TREATY_PRICE(**cells, show=show, size=book.size) for show in shows}
    simulated = udfs.TREATY_SIM(**cells, n=500, size=book.size)
    tables["simulated means"] = [np.mean(simulated[1:], axis=0).tolist()]
    main = [cells[name] for name in ("listing", "lines", "years", "layers")]
    tables["years"] = udfs.TREATY_YEARS(*main, cells.get("history"))
    if "history" in book:
        tables["pattern"] = udfs.TREATY_DEVELOPMENT(cells["history"], cells["years"])
    if "profile" in book:
        slip = as_cells(book.without_columns("layers", "View")["layers"])
        for show in ("full", "assumptions"):
            tables[f"exposure {show}"] = udfs.EXPOSURE_PRICE(cells["profile"], slip, show)
    return {
        f"{seed} {name}": [c if isinstance(c, str) else float(f"{c:.9g}") for c in flat(table)]
        for name, table in tables.items()
    }


if __name__ == "__main__":
    entries = [entry for seed in SEEDS for entry in whole_quote(seed).items()]
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(cells)}" for name, cells in entries)
    SAVED.write_text(f"{{\n{lines}\n}}\n", "utf-8")
