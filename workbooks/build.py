"""Rebuild the example workbooks: python -m workbooks.build"""

from pathlib import Path

from cotail_addin.files.writing import write_atomically
from cotail_addin.reports.dependence import dependence_workbook
from cotail_addin.reports.pricing import pricing_workbook
from cotail_addin.reports.quotation import Treaty
from cotail_addin.reports.tour import tour_data, tour_workbook
from cotail_addin.validation.bridge import Evaluator, FrozenR

FOLDER = Path(__file__).parent
EVD_VALUES = FOLDER / "evd_values.json"
_YEARS = 11  # the Danish fires run from 1980 to 1990
_ALOG = 'dep = 0.5, asy = c(0.9, 0.6), model = "alog"'
_EVD_CALLS = {
    "PICKANDS": ("liability", "abvnonpar(0.75, x, epmar = TRUE)"),
    "CHI_PLOT": ("liability", "chiplot(x, nq = 2, qlim = c(0.8, 0.9), which = 1)$chi[2, 2]"),
    "INDEP_TEST": ("maxima", "evind.test(x)$statistic"),
    "QUANTILE_CURVE": (
        "maxima",
        "qcbvnonpar(0.9, x, epmar = TRUE, convex = TRUE)[[1]][50, 2]",
    ),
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


def build() -> dict[str, bytes]:
    data, r = tour_data(), FrozenR(EVD_VALUES)
    fires = data["fires"]
    treaty = Treaty(25, 25, len(fires) / _YEARS, (1, 0.5), reinstatements=2, rate=1, loading=0.2)
    return {
        "danish_fire_pricing.xlsx": pricing_workbook(
            "Danish fire: excess-of-loss pricing",
            ["Building", "Contents"],
            fires.T,
            treaty,
            "DKK million",
        ),
        "loss_alae_dependence.xlsx": dependence_workbook(
            "Loss and ALAE: tail dependence", ["Loss, USD", "ALAE, USD"], data["liability"].T, 100
        ),
        "function_tour.xlsx": tour_workbook(evd_values(r), r.versions),
    }


if __name__ == "__main__":
    for file_name, content in build().items():
        write_atomically(FOLDER / file_name, content)
