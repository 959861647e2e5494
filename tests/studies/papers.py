"""Reproduce the studies of the five papers. Writes docs/evidence/papers.md and its plots."""

from contextlib import contextmanager
from functools import partial

from matplotlib.figure import Figure

import cotail
from cotail_addin.reports.tour import tour_data
from tests.studies import (
    einmahl_krajina_segers,
    einmahl_segers,
    hall_tajvidi,
    kluppelberg_kuhn_peng,
)
from tests.studies.running import command_line, table


@contextmanager
def plotted(folder, name, rows, columns):
    """Yields the axes, and the Markdown that shows the saved picture."""
    figure = Figure(figsize=(3.6 * columns, 2.8 * rows), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False).ravel()
    yield axes, f"![{name}](../images/{name}.png)"
    for axis in axes:
        axis.title.set_fontsize(9)
    for axis in axes[[0, -1]]:
        axis.legend(fontsize=7)
    (folder / "images").mkdir(exist_ok=True)
    figure.savefig(folder / "images" / f"{name}.png", dpi=80)


def drees_de_haan(runner, figure):
    fires, region = tour_data()["fires"], cotail.WeightedSum([1, 0.5], above=100)
    recipe, default = (
        cotail.fit_joint_tail(fires, k=[450, 300], margins="hill"),
        cotail.fit_joint_tail(fires),
    )
    rows = [["The paper, 1980–2002", "8.8e-04", "2.2e-04 to 1.54e-03"]]
    for name, found in (
        ("Its recipe, 1980–1990", recipe.probability(region, ke=2e5)),
        ("Our defaults, 1980–1990", default.probability(region)),
    ):
        interval = found.confidence_interval()
        rows.append([name, f"{found.estimate:.1e}", f"{interval.low:.1e} to {interval.high:.2e}"])
    with figure("danish-path", 1, 2) as (axes, picture):
        for axis, title, tail in zip(
            axes, ("Hill margins, k = (450, 300)", "defaults"), (recipe, default)
        ):
            path = tail.curve([1, 0.5]).path(100)
            bounds = [(i.low, i.high) for i in (step.confidence_interval() for step in path)]
            axis.plot(
                [step.ke for step in path], [step.estimate for step in path], label="estimate"
            )
            axis.plot([step.ke for step in path], bounds, "k--", linewidth=0.8)
            axis.axhline(8.8e-4, color="C1", linestyle=":", label="the paper")
            axis.set(title=title, xlabel="ke", ylabel="probability", xscale="log")
            axis.tick_params(which="minor", labelbottom=False)
    return f"""## Drees and de Haan: the Danish fires

P(building + 0.5 × contents > 100). The paper's claims run to 2002 and are not among R's data sets,
so its estimate cannot be reproduced exactly; we use the public years.

{table(["", "Estimate", "95% interval"], rows)}

{picture}

The paper's interval is about twice as wide as (2.6) gives here, though it has more data. That is
unexplained. How often such intervals hold is measured in [coverage](simulations.md).
"""


def page(runner, folder):
    parts = (hall_tajvidi, einmahl_segers, kluppelberg_kuhn_peng, einmahl_krajina_segers)
    sections = [
        make(runner, partial(plotted, folder))
        for make in (*(part.section for part in parts), drees_de_haan)
    ]
    return "\n".join(
        [
            f"""# The papers' studies, reproduced

Written by `python -m tests.studies.papers --workers 2`, with {runner.runs:,} seeded runs a cell.
These are **simulations that no constant was set on**. We worked from the papers' text, so their
plots are compared through what the text says of them. [Methods](../methods.md) has the references.
""",
            *sections,
        ]
    )


if __name__ == "__main__":
    with command_line(__doc__, runs=1000) as (study, options):
        (options.out / "papers.md").write_text(page(study, options.out.parent), encoding="utf-8")
