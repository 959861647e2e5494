"""The papers workbook: a sheet for each of the five, on the same two columns of claims."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from cotail.toolkit import Array
from cotail_addin.reports.book import Book, Sheet, calculated
from cotail_addin.reports.charts import Series, add_chart, with_interval
from cotail_addin.reports.claims_sheet import CLAIMS, add_claims_sheet, if_complete
from cotail_addin.reports.styles import NAVY, ORANGE

_POINTS = 21
_CURVES_TOP = 22  # the first row of the table behind a sheet's chart
_UNIT_AXIS = {"min": 0, "max": 1, "num_format": "0.0"}
_ENDS = "estimate", "lower", "upper"
# By sheet: the paper, and the question that it answers.
_PAPERS = {
    "Failure": ("Drees and de Haan", "How likely is a claim beyond all that were seen?"),
    "Spectral": ("Einmahl and Segers", "How is a large claim split between the two lines?"),
    "Pickands": ("Hall and Tajvidi", "How do two maxima depend on each other?"),
    "Moments": ("Einmahl, Krajina and Segers", "Which model of tail dependence fits?"),
    "Elliptical": ("Klüppelberg, Kuhn and Peng", "How often are both lines extreme together?"),
}


def papers_workbook(names: Sequence[str], columns: Array, k: int, retention: float) -> bytes:
    return calculated(partial(_draw, names, columns, k, retention))


def _draw(names: Sequence[str], columns: Array, k: int, retention: float, book: Book) -> None:
    start = book.sheet("Start", [24, 30, 50])
    start.heading(
        "Five papers on joint extremes",
        "Yellow cells are inputs. Paste your own two columns on the Claims sheet.",
    )
    start.put(3, 0, "Claims in the tail, k")
    start.input(3, 1, "tail_k", k, "0")
    start.put(4, 0, "Confidence level")
    start.input(4, 1, "confidence", 0.95, "0%")
    start.header(6, 0, ["Sheet", "Paper", "Question"], 20)
    for row, (title, texts) in enumerate(_PAPERS.items(), 7):
        for column, text in enumerate((title, *texts)):
            start.put(row, column, text)
    start.put(13, 0, "To check them all in R, run: cotail validate YOUR_FILE", "remark")
    pages = (_Page(book, title) for title in _PAPERS)
    _failure(next(pages), retention)
    _spectral(next(pages))
    _pickands(next(pages), np.quantile(columns, 0.9, axis=1, method="lower").tolist())
    _moments(next(pages))
    _elliptical(next(pages))
    add_claims_sheet(book, names, columns)


class _Page:
    """Inputs and figures run down the left, with a chart beside them and its table below."""

    def __init__(self, book: Book, title: str) -> None:
        self.sheet: Sheet = book.sheet(title, [36, *[12] * 10])
        self.sheet.heading(*_PAPERS[title])
        self.sheet.print_page(_CURVES_TOP + _POINTS, 10)
        self._row = 3
        self._column = 0

    def input(self, label: str, name: str, value: float | str, number: str) -> None:
        self.sheet.put(self._row, 0, label)
        self.sheet.input(self._row, 1, name, value, number)
        self._row += 1

    def figures(self, calls: Mapping[str, str], number: str = "0.000") -> None:
        """A call with {} for ``show`` gets its interval too."""
        self.sheet.header(self._row + 1, 0, ["", "Estimate", "Lower", "Upper"], 18)
        self._row += 2
        for label, call in calls.items():
            self.sheet.put(self._row, 0, label)
            for column, show in enumerate(_ENDS if "{}" in call else _ENDS[:1], 1):
                formula = if_complete(call.format(f'"{show}"'))
                self.sheet.formula(self._row, column, formula, number, "right")
            self._row += 1

    def cautions(self, call: str) -> None:
        self.sheet.merge(self._row + 1, 0, 3, "wrapped")
        self.sheet.raw.set_row(self._row + 1, 62)
        notes = call.format('"notes"')
        self.sheet.formula(self._row + 1, 0, f'"Cautions: "&{notes}', style="wrapped")

    def axis(self, title: str, formula: str, number: str = "0.00") -> str:
        """``formula`` has {} for a share that runs from 0 to 1. Returns the range."""
        self.sheet.header(_CURVES_TOP - 1, 0, [title])
        self._column = 1
        shares = (f"{place}/{_POINTS - 1}" for place in range(_POINTS))
        return self.sheet.column(_CURVES_TOP, 0, map(formula.format, shares), number)

    def curve(self, title: str, call: str, number: str = "0.000") -> str:
        column = self._column
        self._column += 1
        self.sheet.header(_CURVES_TOP - 1, column, [title])
        self.sheet.block(_CURVES_TOP, column, _POINTS, call, [number])
        return self.sheet.area(_CURVES_TOP, column, _CURVES_TOP + _POINTS - 1, column)

    def band(self, title: str, x: str, call: str, number: str = "0.000") -> list[Series]:
        titles = title, "Lower", "Upper"
        ranges = (self.curve(t, call.format(f'"{end}"'), number) for t, end in zip(titles, _ENDS))
        return with_interval(title, x, *ranges)

    def chart(
        self, title: str, series: Sequence[Series], x: dict[str, Any], y: dict[str, Any]
    ) -> None:
        add_chart(self.sheet, 2, 5, title, series, x, y, size=(520, 380))


def _failure(page: _Page, retention: float) -> None:
    def call(amounts: str, method: str) -> str:
        k = "tail_k" if method == "paper" else ""
        return f'FAILPROB({CLAIMS},{amounts},,{{}},{k},,,confidence,"{method}")'

    page.input("Retention, on the sum of both lines", "failure_retention", retention, "#,##0")
    paper, law = (call("failure_retention", method) for method in ("paper", "law"))
    page.figures({"The paper's probability": paper, "The fitted law's": law}, "0.00E+00")
    page.cautions(paper)
    amounts = page.axis("Retention", "failure_retention*10^({}-1)", "#,##0")
    series = page.band("The paper", amounts, call(amounts, "paper"), "0.00E+00")
    by_law = page.curve("The law", call(amounts, "law").format('"estimate"'), "0.00E+00")
    page.chart(
        "The chance that a claim passes the retention",
        [*series, Series("The fitted law", amounts, by_law, ORANGE)],
        {"name": "Retention", "num_format": "#,##0", "min": 0},
        {"name": "Probability", "log_base": 10, "num_format": "0E+00"},
    )


def _spectral(page: _Page) -> None:
    def call(function: str, angles: str) -> str:
        return f"{function}({CLAIMS},tail_k,,{angles},{{}},confidence)"

    page.input("Angle, from 0 to 1.57", "spectral_angle", 0.4, "0.00")
    mele, empirical = (call(f"SPECTRAL_{name}", "spectral_angle") for name in ("MELE", "EMP"))
    page.figures({"Mass up to it, of 2 in all: MELE": mele, "Empirical": empirical})
    page.cautions(mele)
    angles = page.axis("Angle", "PI()/2*({})")
    series = page.band("MELE", angles, call("SPECTRAL_MELE", angles))
    plain = page.curve("Empirical", call("SPECTRAL_EMP", angles).format('"estimate"'))
    page.chart(
        "Spectral measure",
        [*series, Series("Empirical", angles, plain, ORANGE, "points")],
        {"name": "Angle: 0 if only the second line is large", **_UNIT_AXIS, "max": 1.6},
        {"name": "Mass up to the angle", "min": 0, "num_format": "0.0"},
    )


def _pickands(page: _Page, amounts: Sequence[float]) -> None:
    def call(t: str) -> str:
        return f'PICKANDS({CLAIMS},{t},"hall-tajvidi",,,,,{{}},confidence)'

    for name, amount in zip("xy", amounts):
        page.input(f"An amount {name}", f"amount_{name}", amount, "#,##0")
    cdf = f'MAXIMA_CDF({CLAIMS},amount_x,amount_y,"hall-tajvidi")'
    figures = {
        "A(1/2): 1 if the lines are independent": call("0.5"),
        "The chance that neither is passed": cdf,
        "p-value of an extreme-value copula": f"EV_TEST({CLAIMS})",
    }
    page.figures(figures)
    page.cautions(call("0.5"))
    t = page.axis("t", "{}")
    _pickands_chart(page, page.band("Hall-Tajvidi", t, call(t)))


def _moments(page: _Page) -> None:
    fit = f"TAILFIT_MOM({CLAIMS},moments_model,tail_k,{{}},confidence)"
    page.input("Model: log, hr or neglog", "moments_model", "log", "General")
    parameter = fit.format('SUBSTITUTE("dep_"&{},"_estimate","")')
    figures = {
        "Its parameter, dep": parameter,
        "Tail dependence, lambda": fit.format('"taildep"'),
        "p-value of its fit": f"TAILFIT_GOF({CLAIMS},moments_model,tail_k)",
    }
    page.figures(figures)
    page.cautions(fit)
    t = page.axis("t", "{}")
    parameters = fit.format('"params"')
    model = page.curve("The model", f"MODEL_PICKANDS(moments_model,{parameters},{t})")
    data = page.curve("No model", f"STDF({CLAIMS},1-{t},{t},tail_k)")
    _pickands_chart(
        page, [Series("The model", t, model, ORANGE), Series("No model", t, data, NAVY, "points")]
    )


def _pickands_chart(page: _Page, series: Sequence[Series]) -> None:
    y = {"name": "A(t)", **_UNIT_AXIS, "min": 0.5}
    page.chart("Pickands function", series, {"name": "t", **_UNIT_AXIS}, y)


def _elliptical(page: _Page) -> None:
    def call(method: str, x: str = "1") -> str:
        return f'TAILDEP({CLAIMS},tail_k,{{}},"{method}",{x},1,confidence)'

    figures = {
        "Lambda, if the law is elliptical": call("elliptical"),
        "Lambda, from the ranks alone": call("empirical"),
        "The tail's alpha": call("elliptical").format('"alpha"'),
        "The correlation, rho": call("elliptical").format('"rho"'),
    }
    page.figures(figures)
    page.cautions(call("elliptical"))
    x = page.axis("x", "0.1+1.9*{}")
    series = page.band("Elliptical", x, call("elliptical", x))
    ranks = page.curve("Ranks", call("empirical", x).format('"estimate"'))
    page.chart(
        "Tail dependence function",
        [*series, Series("From the ranks", x, ranks, ORANGE, "points")],
        {"name": "x", **_UNIT_AXIS, "max": 2},
        {"name": "Lambda(x, 1)", "min": 0, "num_format": "0.0"},
    )
