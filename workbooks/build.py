"""Rebuild the example workbooks: python -m workbooks.build"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cotail.datasets import sample_path
from cotail.quote.quote import Quote
from cotail.submission.reader import read_submission
from cotail_addin.files.submission_files import read_tables
from cotail_addin.files.writing import write_atomically
from cotail_addin.functions.sharing import submission_fits
from cotail_addin.reports.dependence import dependence_workbook
from cotail_addin.reports.papers import papers_workbook
from cotail_addin.reports.pricing import danish_pricing_workbook
from cotail_addin.reports.quote.heading import Heading
from cotail_addin.reports.quote.workbook import quote_workbook
from cotail_addin.reports.tour import tour_data, tour_workbook
from cotail_addin.validation.bridge import Evaluator, FrozenR
from workbooks.casualty import Casualty
from workbooks.motor import broker_files
from workbooks.property import Property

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
    "RETURN_LEVEL": (
        "first_maxima",
        "f <- fitted(fgev(x, control = list(reltol = 1e-13))); qgev(1 - 1 / 120, f[1], f[2], f[3])",
    ),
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


def casualty_tables() -> dict[str, Any]:
    layers = {
        "Layer": ["1m xs 1m", "1m xs 2m", "unlimited xs 3m"],
        "Expenses": ["pro rata", "pro rata", "included"],
        "AAD": ["1m", None, None],
        "Reinstatements": ["unlimited free", "5 free", None],
        "Share": [0.25, 0.25, 0.2],
        "Loading": [0.1, 0.15, 0.25],
        "Brokerage": 0.1,
        "Index clause": ["full", "full", "severe"],
        "Index margin": [None, None, 0.15],
        "Inflation": 0.04,
        "Pattern": "0;5%;15%;20%;20%;15%;10%;10%;5%",
        "Discount": 0.03,
        "Profit commission": [None, 0.2, None],
        "Commission expenses": [None, 0.25, None],
    }
    return {**Casualty().tables_with_history(np.random.default_rng(0)), "layers": layers}


def property_tables() -> dict[str, Any]:
    book = Property(40e6)
    layers = {
        "Layer": ["3m xs 2m", "10m xs 5m", "35m xs 15m"],
        "Reinstatements": ["4 @ 100%", "2 @ 100%", "1 @ 100%"],
        "Share": 0.15,
        "Loading": 0.05,
        "SD loading": 0.05,
        "Brokerage": 0.1,
    }
    return {**book.tables(np.random.default_rng(0)), "layers": layers, "profile": book.profile()}


def _quote(
    tables: Mapping[str, Any], cedant: str, currency: str, remark: str, size: str | None = None
) -> bytes:
    quote = Quote(read_submission(**tables), size, submission_fits)
    return quote_workbook(quote, replace(Heading.of(quote, cedant, currency), remark=remark))


def build() -> dict[str, bytes]:
    data, r = tour_data(), FrozenR(EVD_VALUES)
    return {
        "danish_fire_quote.xlsx": _quote(
            read_tables(sample_path("danish"), {}),
            "Danish fires",
            "DKK millions, of 1985",
            "The fires are real. The flat exposure and the slip are made up.",
            "fit",
        ),
        "simulated_casualty_quote.xlsx": _quote(
            casualty_tables(),
            "Simulated casualty book",
            "USD",
            "SIMULATED: no claim, premium or term is real.",
        ),
        "simulated_property_quote.xlsx": _quote(
            property_tables(),
            "Simulated property book",
            "EUR",
            "SIMULATED: no claim, risk, premium or term is real.",
        ),
        "danish_fire_pricing.xlsx": danish_pricing_workbook(),
        "loss_alae_dependence.xlsx": dependence_workbook(
            "Loss and ALAE: tail dependence", ["Loss, USD", "ALAE, USD"], data["liability"].T, 100
        ),
        "five_papers.xlsx": papers_workbook(
            ["Loss, USD", "ALAE, USD"], data["liability"].T, 100, 3e6
        ),
        "function_tour.xlsx": tour_workbook(evd_values(r), r.versions),
    }


if __name__ == "__main__":
    for file_name, content in build().items():
        write_atomically(FOLDER / file_name, content)
    for file_name, text in broker_files().items():
        write_atomically(FOLDER / "broker_files" / file_name, text.encode())
