"""The quote for a programme, as figures and in an actuary's words."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import cotail
from cotail.submission.inputs import Submission
from cotail_addin.cells.results import to_cell
from cotail_addin.cells.tables import CellTable
from cotail_addin.functions.sharing import programme
from cotail_addin.reports.words import amount, cautions, columns


def programme_figures(tables: Mapping[str, CellTable], size: float | str | None) -> dict[str, Any]:
    """Layers are keyed by TREATY_PRICE's labels, and years by TREATY_YEARS' header."""
    submission = Submission.of(**tables)
    priced = programme(submission, size)
    figures = {label: list(map(to_cell, each())) for label, each in priced.figures(0.95).items()}
    notes = [" ".join(row) or "none" for row in priced.notes]
    *layers, whole = _records({"layer": priced.names, **figures, "notes": notes})
    of_layers = [
        f"Layer {number}. {note}" for number, row in enumerate(priced.notes[:-1], 1) for note in row
    ]
    return {
        "version": cotail.__version__,
        "treaty_year": submission.experience.years.treaty_year,
        "n": priced.n,
        "columns": [line.column for line in submission.experience.lines],
        "size": None if priced.size == math.inf else priced.size,
        "layers": layers,
        "programme": whole,
        "years": _records({name: own.tolist() for name, own in priced.as_if_years().items()}),
        "notes": of_layers + priced.notes[-1],
    }


def programme_in_words(figures: dict[str, Any]) -> str:
    years, rows = figures["years"], [*figures["layers"], figures["programme"]]
    lines = {f"line{j}": name for j, name in enumerate(figures["columns"], 1)}
    layers = [f"layer{j}" for j in range(1, len(rows))]
    prices = [
        [row["layer"], *(amount(row[label]) for label in ("premium", "lower", "upper"))]
        + [f"{row[label]:.2%}" for label in ("rate_on_line", "rate")]
        for row in rows
    ]
    costs = {
        "expected_loss": "Expected loss",
        "burning_cost": "Burning cost",
        "claims_in_layer": "Claims a year",
        "loss_1_in_200": "1-in-200 year",
    }
    blocks = {
        f"Quote for {figures['treaty_year']}, from {figures['n']:,} claims of "
        f"{years[0]['year']:.0f} to {years[-1]['year']:.0f}": [
            ["Layer", "Premium", "95% from", "to", "On line", "On exposure"],
            *prices,
        ],
        "Cost": _by_layer(rows, costs),
        "Expected loss by line": _by_layer(rows, lines),
        "As-if recoveries, before aggregate terms": [
            ["Year", "Claims", "Exposure", *(f"Layer {j}" for j in range(1, len(rows)))],
            *(
                [
                    f"{year['year']:.0f}",
                    *(amount(year[key]) for key in ("claims", "exposure", *layers)),
                ]
                for year in years
            ),
        ],
    }
    tables = [f"{title}\n{columns(table)}" for title, table in blocks.items()]
    return "\n\n".join([*tables, cautions(figures["notes"])])


def _by_layer(rows: Sequence[dict[str, Any]], titles: Mapping[str, str]) -> list[list[str]]:
    body = ([row["layer"], *(amount(row[label]) for label in titles)] for row in rows)
    return [["Layer", *titles.values()], *body]


def _records(table: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(table, row)) for row in zip(*table.values())]
