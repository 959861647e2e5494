"""The dependence workbook: do two lines have their extremes together, and which model fits?"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from cotail.toolkit import EVD_FAMILIES, Array
from cotail_addin.reports.book import Book, Sheet, calculated, cells_down
from cotail_addin.reports.charts import Series, add_chart, with_interval
from cotail_addin.reports.claims_sheet import CLAIMS, add_claims_sheet, if_complete, line_name
from cotail_addin.reports.styles import GREY, NAVY, ORANGE, TEAL
from cotail_addin.reports.tails_sheet import add_tails_sheet

_POINTS, _TOP = 51, 4
_SIZE = (470, 350)


def dependence_workbook(title: str, names: Sequence[str], columns: Array, k: int) -> bytes:
    return calculated(partial(_draw, title, names, columns, k))


def _draw(title: str, names: Sequence[str], columns: Array, k: int, book: Book) -> None:
    sheet = book.sheet("Dependence", [24] + [12] * 14)
    add_tails_sheet(book, CLAIMS, 2, line_name, matrix=False)
    curves = book.sheet("Curves", [13] * 16)
    add_claims_sheet(book, names, columns)
    sheet.heading(title, "Yellow cells are inputs. Paste your own two columns on the Claims sheet.")
    sheet.raw.freeze_panes(2, 0)
    fits = book.sheet("Fits", [16, 13] * len(EVD_FAMILIES))
    fits.heading("Fits", "The first sheet reads these blocks. Each is one array formula.")
    fits.raw.fit_to_pages(2, 1)
    _inputs(sheet, fits, k)
    _model_table(sheet, fits, 3, 5)
    curves.heading("Curves", "The tables behind the charts.")
    curves.raw.freeze_panes(_TOP, 0)
    spectral, pickands = _dependence_curves(curves)
    unit = {"min": 0, "max": 1, "num_format": "0.0"}
    add_chart(
        sheet,
        16,
        0,
        "Spectral measure",
        spectral,
        {"name": "Angle, radians", "min": 0, "max": 1.6, "num_format": "0.0"},
        {"name": "Cumulative mass", **unit, "max": 2},
        size=_SIZE,
    )
    add_chart(
        sheet,
        16,
        5,
        "Pickands function",
        pickands,
        {"name": "t", **unit},
        {"name": "A(t)", **unit, "min": 0.5},
        size=(430, 350),
    )
    add_chart(
        sheet,
        16,
        10,
        "Chi plot",
        _chi_curve(curves),
        {"name": "Quantile, u", **unit, "min": 0.5},
        {"name": "Chi", "max": 1, "num_format": "0.0"},
        size=(440, 350),
    )
    sheet.print_page(34, 14)
    curves.print_page(_TOP + _POINTS, 15)


def _inputs(sheet: Sheet, fits: Sheet, k: int) -> None:
    sheet.header(3, 0, ["Settings", "Value"])
    settings: list[tuple[str, str, str | float, str]] = [
        ("Claims in the tail, k", "tail_k", k, "0"),
        ("Confidence level", "confidence", 0.95, "0%"),
        ("First model to plot", "first_model", "log", "General"),
        ("Second model to plot", "second_model", "alog", "General"),
        ("Chi plot from u", "chi_from", 0.5, "0.00"),
        ("Chi plot to u", "chi_to", 0.98, "0.00"),
    ]
    for row, (label, name, value, number) in enumerate(settings, 4):
        sheet.put(row, 0, label)
        sheet.input(row, 1, name, value, number)
    sheet.header(11, 0, ["Without a model", "Estimate", "Lower", "Upper"], 15)
    calls = {
        "Tail dependence, lambda": f'TAILDEP({CLAIMS},tail_k,"all",,,,confidence)',
        "Ledford-Tawn eta": f'TAIL_ETA({CLAIMS},tail_k,"all",confidence)',
    }
    for place, (label, call) in enumerate(calls.items()):
        sheet.put(12 + place, 0, label)
        fits.put(3, 2 * place, label, "section")
        block = fits.labelled(4, 2 * place, 3, call)
        for column, show in enumerate(("estimate", "lower", "upper"), 1):
            sheet.formula(12 + place, column, if_complete(block.figure(show)), "0.000")


def _model_table(sheet: Sheet, fits: Sheet, top: int, left: int) -> None:
    shown = {"taildep": "0.000", "deviance": "#,##0.0", "aic": "#,##0.0"}
    sheet.header(top, left, ["Model", "Lambda, likelihood", "Deviance", "AIC"])
    for place, family in enumerate(EVD_FAMILIES):
        sheet.put(top + 1 + place, left, family.name)
        fits.put(8, 2 * place, family.name, "section")
        # Four rows for each parameter, the margins' four included, come before those shown.
        height = 4 * (len(family.parameters) + 4) + len(shown)
        call = f'TAILFIT_POT({CLAIMS},"{family.name}",tail_k,"all")'
        block = fits.labelled(9, 2 * place, height, call)
        for column, (label, number) in enumerate(shown.items(), left + 1):
            sheet.formula(top + 1 + place, column, if_complete(block.figure(label)), number)
    sheet.put(top + len(EVD_FAMILIES) + 1, left, "A lower AIC is better.", "remark")
    _tests_of_fit(sheet, fits, top, left + 5)


def _tests_of_fit(sheet: Sheet, fits: Sheet, top: int, left: int) -> None:
    shown = {"statistic": "statistic", "critical": "5% point", "p_value": "p value"}
    titles = [f"Fit test, {title}" for title in shown.values()]
    sheet.header(top, left, ["Model plotted", "Lambda, moments", *titles])
    for place, model in enumerate(("first_model", "second_model")):
        row = top + 1 + place
        sheet.formula(row, left, model)
        moments = f'TAILFIT_MOM({CLAIMS},{model},tail_k,"taildep")'
        sheet.formula(row, left + 1, if_complete(moments), "0.000")
        fits.formula(3, 4 + 2 * place, f'"Fit test, "&{model}', style="section")
        call = f'TAILFIT_GOF({CLAIMS},{model},tail_k,"all")'
        block = fits.labelled(4, 4 + 2 * place, len(shown), call)
        for column, label in enumerate(shown, left + 2):
            sheet.formula(row, column, if_complete(block.figure(label)), "0.000")
    sheet.put(top + 3, left, "A p-value under 0.05 speaks against the model.", "remark")


def _block(sheet: Sheet, column: int, title: str, call: str) -> str:
    sheet.header(_TOP - 1, column, [title])
    sheet.block(_TOP, column, _POINTS, call, ["0.000"])
    return _points(sheet, column)


def _points(sheet: Sheet, column: int) -> str:
    return sheet.area(_TOP, column, _TOP + _POINTS - 1, column)


def _column(sheet: Sheet, column: int, title: str, formula: str, of_column: int) -> str:
    """``formula`` has {0} where the same row's cell of ``of_column`` goes."""
    sheet.header(_TOP - 1, column, [title])
    return sheet.column(
        _TOP, column, map(formula.format, cells_down(_TOP, of_column, _POINTS)), "0.000"
    )


def _dependence_curves(sheet: Sheet) -> tuple[list[Series], list[Series]]:
    t = _points(sheet, 0)
    sheet.header(_TOP - 1, 0, ["t"])
    for row, value in enumerate(np.linspace(0, 1, _POINTS), _TOP):
        sheet.put(row, 0, value, number="0.000")
    angle = _column(sheet, 6, "Angle", "{0}*PI()/2", 0)
    a = _block(sheet, 1, "A, data", f'PICKANDS({CLAIMS},{t},"mele",,,tail_k)')
    mass = _block(sheet, 7, "Mass, data", f"SPECTRAL_MELE({CLAIMS},tail_k,,{angle})")
    pickands = [Series("Data (MELE)", t, a, NAVY, "points")]
    spectral = [Series("Data (MELE)", angle, mass, NAVY, "points")]
    for offset, (order, color) in enumerate((("first", ORANGE), ("second", TEAL))):
        model = f'{order}_model,TAILFIT_POT({CLAIMS},{order}_model,tail_k,"params")'
        a = _block(sheet, 2 + offset, f"A, {order} model", f"MODEL_PICKANDS({model},{t})")
        call = f"MODEL_SPECTRAL({model},{angle})"
        mass = _block(sheet, 8 + offset, f"Mass, {order} model", call)
        name: list[str | int] = ["Dependence", 6 + offset, 1]
        pickands.append(Series(name, t, a, color))
        spectral.append(Series(name, angle, mass, color))
    floor = _column(sheet, 4, "A, complete dependence", "MAX({0},1-{0})", 0)
    return spectral, [*pickands, Series("Complete dependence", t, floor, GREY, "dash")]


def _chi_curve(sheet: Sheet) -> list[Series]:
    u = _column(sheet, 11, "u", "chi_from+(chi_to-chi_from)*{0}", 0)
    sheet.block(_TOP - 1, 12, _POINTS + 1, f"CHI_PLOT({CLAIMS},{u},confidence)", ["0.000"] * 4)
    return with_interval("Chi", u, *(_points(sheet, column) for column in (13, 14, 15)))
