"""Rebuild the example workbooks: python -m workbooks.build"""

from pathlib import Path

import numpy as np

from cotail.datasets import sample_path
from cotail_addin.cells.tables import CellTable
from cotail_addin.files.submission_files import read_submission
from cotail_addin.files.writing import write_atomically
from cotail_addin.reports.dependence import dependence_workbook
from cotail_addin.reports.pricing import danish_pricing_workbook
from cotail_addin.reports.submission import submission_workbook
from cotail_addin.reports.tour import tour_data, tour_workbook
from cotail_addin.validation.bridge import Evaluator, FrozenR
from workbooks.casualty import Casualty

FOLDER = Path(__file__).parent
EVD_VALUES = FOLDER / "evd_values.json"
_ALOG = 'dep = 0.5, asy = c(0.9, 0.6), model = "alog"'
_EVD_CALLS = {
    "PICKANDS": ("liability", "abvnonpar(0.75, x, epmar = TRUE)"),
    "CHI_PLOT": ("liability", "chiplot(x, nq = 2, qlim = c(0.8, 0.9), which = 1)$chi[2, 2]"),
    "INDEP_TEST": ("maxima", "evind.test(x)$statistic"),
    "QUANTILE_CURVE": (
        "maxima",
        "qcbvnonpar(0.9, x, epmar = TRUE, convex = TRUE)[[1]][50, 2]",
    ),
    "MEAN_EXCESS": ("expenses", "mrlplot(x, c(sort(x)[1400], 1e5), nt = 2)$y[1, 2]"),
    "GPD_FIT": ("expenses", 'fitted(fpot(x / 1e4, sort(x / 1e4)[1400]))["shape"]'),
    "GEV_FIT": ("first_maxima", 'fitted(fgev(x))["shape"]'),
    "TAILFIT_POT": ("liability", 'fitted(fbvpot(x / 1e5, apply(x / 1e5, 2, sort)[1400, ]))["dep"]'),
    "TAILFIT_MAXIMA": ("maxima", 'fitted(fbvevd(x))["dep"]'),
    "MODEL_PICKANDS": (None, f"abvevd(0.75, {_ALOG})"),
    "MODEL_SPECTRAL": (
        None,
        f"1 - 0.6 + integrate(hbvevd, 0, tan(0.785) / (1 + tan(0.785)), {_ALOG})$value",
    ),
}


def evd_values(r: Evaluator) -> dict[str, tuple[str, float]]:
    data = tour_data()
    return {
        name: (call, float(r(call, data.get(rows or ""))[0]))
        for name, (rows, call) in _EVD_CALLS.items()
    }


def casualty_tables() -> dict[str, CellTable]:
    layers = [
        [
            "Retention",
            "Limit",
            "Expenses",
            "AAD",
            "Reinstatements",
            "Rate",
            "Share",
            "Loading",
            "Costs",
        ],
        [1_000_000, 1_000_000, "pro rata", 1_000_000, None, 0, 1, 0.1, 0.1],
        [2_000_000, 1_000_000, "pro rata", 0, 5, 0, 1, 0.15, 0.1],
        [3_000_000, 2_000_000, "included", 0, 2, "0.5;1", 0.8, 0.25, 0.1],
    ]
    tables = {**Casualty().tables(np.random.default_rng(0)), "layers": layers}
    return {name: CellTable(name, cells) for name, cells in tables.items()}


def build() -> dict[str, bytes]:
    data, r = tour_data(), FrozenR(EVD_VALUES)
    return {
        "danish_fire_quote.xlsx": submission_workbook(
            "Danish fire: quote by year",
            read_submission(sample_path("danish"), {}),
            "fit",
            "Real fires, in millions of 1985 kroner. The flat exposure and the slip are made up.",
        ),
        "simulated_casualty_quote.xlsx": submission_workbook(
            "Simulated casualty quote",
            casualty_tables(),
            remark="SIMULATED: no claim, premium or term is real. Amounts are at placed shares.",
        ),
        "danish_fire_pricing.xlsx": danish_pricing_workbook(),
        "loss_alae_dependence.xlsx": dependence_workbook(
            "Loss and ALAE: tail dependence", ["Loss, USD", "ALAE, USD"], data["liability"].T, 100
        ),
        "function_tour.xlsx": tour_workbook(evd_values(r), r.versions),
    }


if __name__ == "__main__":
    for file_name, content in build().items():
        write_atomically(FOLDER / file_name, content)
