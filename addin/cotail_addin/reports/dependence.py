"""The dependence workbook: do two lines have their extremes together, and which model fits?"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell

from cotail.models.catalogue import EVD_FAMILIES
from cotail.numerics import Array
from cotail_addin.reports.book import (
    GREY,
    NAVY,
    ORANGE,
    TEAL,
    Book,
    Series,
    Sheet,
    calculated,
    cells_down,
    with_interval,
)
from cotail_addin.reports.claims_sheet import add_claims_sheet

_POINTS, _TOP = 21, 4
_SIZE = (470, 350)


def dependence_workbook(title: str, names: Sequence[str], columns: Array, k: int) -> bytes:
    return calculated(partial(_draw, title, names, columns, k))


def _draw(title: str, names: Sequence[str], columns: Array, k: int, book: Book) -> None:
    sheet, curves = book.sheet("Dependence", [24] + [12] * 14), book.sheet("Curves", [13] * 15)
    add_claims_sheet(book, names, columns)
    sheet.heading(title, "Yellow cells are inputs. Paste your own two columns on the Claims sheet.")
    sheet.raw.freeze_panes(2, 0)
    _inputs(sheet, k)
    _model_table(sheet, 3, 5)
    curves.heading("Curves", "The tables behind the charts.")
    curves.raw.freeze_panes(_TOP, 0)
    spectral, pickands = _dependence_curves(curves)
    unit = {"min": 0, "max": 1, "num_format": "0.0"}
    sheet.chart(
        16,
        0,
        "Spectral measure",
        spectral,
        {"name": "Angle, radians", "min": 0, "max": 1.6, "num_format": "0.0"},
        {"name": "Cumulative mass", **unit, "max": 2},
        size=_SIZE,
    )
    sheet.chart(
        16,
        5,
        "Pickands function",
        pickands,
        {"name": "t", **unit},
        {"name": "A(t)", **unit, "min": 0.5},
        size=(430, 350),
    )
    sheet.chart(
        16,
        10,
        "Chi plot",
        _chi_curve(curves),
        {"name": "Quantile, u", **unit, "min": 0.5},
        {"name": "Chi", "max": 1, "num_format": "0.0"},
        size=(440, 350),
    )
    sheet.print_page(34, 14)
    curves.print_page(_TOP + _POINTS, 14)


def _inputs(sheet: Sheet, k: int) -> None:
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
        "Tail dependence, lambda": 'TAILDEP(claims,tail_k,"{}",,,,confidence)',
        "Ledford-Tawn eta": 'TAIL_ETA(claims,tail_k,"{}",confidence)',
    }
    for row, (label, call) in enumerate(calls.items(), 12):
        sheet.put(row, 0, label)
        for column, show in enumerate(("estimate", "lower", "upper"), 1):
            sheet.formula(row, column, call.format(show), "0.000")


def _model_table(sheet: Sheet, top: int, left: int) -> None:
    figures = {
        "Lambda, likelihood": ('TAILFIT_POT(claims,{},tail_k,"taildep")', "0.000"),
        "Deviance": ('TAILFIT_POT(claims,{},tail_k,"deviance")', "#,##0.0"),
        "AIC": ('TAILFIT_POT(claims,{},tail_k,"aic")', "#,##0.0"),
        "Lambda, moments": ('TAILFIT_MOM(claims,{},tail_k,"taildep")', "0.000"),
        "Fit test, statistic": ('TAILFIT_GOF(claims,{},tail_k,"statistic")', "0.000"),
        "Fit test, 5% point": ('TAILFIT_GOF(claims,{},tail_k,"critical")', "0.000"),
        "Fit test, p value": ("TAILFIT_GOF(claims,{},tail_k)", "0.000"),
    }
    sheet.header(top, left, ["Model", *figures])
    for row, family in enumerate(EVD_FAMILIES, top + 1):
        sheet.put(row, left, family.name)
        for column, (call, number) in enumerate(figures.values(), left + 1):
            sheet.formula(
                row, column, call.format(xl_rowcol_to_cell(row, left, col_abs=True)), number
            )
    remark = "A lower AIC is better. A p-value under 0.05 speaks against the model."
    sheet.put(top + len(EVD_FAMILIES) + 1, left, remark, "remark")


def _column(sheet: Sheet, column: int, title: str, formula: str, of_column: int) -> str:
    """``formula`` has {0} where the same row's cell of ``of_column`` goes."""
    sheet.header(_TOP - 1, column, [title])
    return sheet.column(
        _TOP, column, map(formula.format, cells_down(_TOP, of_column, _POINTS)), "0.000"
    )


def _dependence_curves(sheet: Sheet) -> tuple[list[Series], list[Series]]:
    t = sheet.area(_TOP, 0, _TOP + _POINTS - 1, 0)
    sheet.header(_TOP - 1, 0, ["t"])
    for row, value in enumerate(np.linspace(0, 1, _POINTS), _TOP):
        sheet.put(row, 0, value, number="0.000")
    angle = _column(sheet, 6, "Angle", "{0}*PI()/2", 0)
    a = _column(sheet, 1, "A, data", 'PICKANDS(claims,{0},"mele",,,tail_k)', 0)
    mass = _column(sheet, 7, "Mass, data", "SPECTRAL_MELE(claims,tail_k,,{0})", 6)
    pickands = [Series("Data (MELE)", t, a, NAVY, "points")]
    spectral = [Series("Data (MELE)", angle, mass, NAVY, "points")]
    for offset, (order, color) in enumerate((("first", ORANGE), ("second", TEAL))):
        model = f'{order}_model,TAILFIT_POT(claims,{order}_model,tail_k,"params")'
        a = _column(sheet, 2 + offset, f"A, {order} model", f"MODEL_PICKANDS({model},{{0}})", 0)
        mass = _column(
            sheet, 8 + offset, f"Mass, {order} model", f"MODEL_SPECTRAL({model},{{0}})", 6
        )
        pickands.append(Series(f"{order.title()} model", t, a, color))
        spectral.append(Series(f"{order.title()} model", angle, mass, color))
    floor = _column(sheet, 4, "A, complete dependence", "MAX({0},1-{0})", 0)
    return spectral, [*pickands, Series("Complete dependence", t, floor, GREY, "dash")]


def _chi_curve(sheet: Sheet) -> list[Series]:
    u = _column(sheet, 11, "u", "chi_from+(chi_to-chi_from)*{0}", 0)
    curves = [
        _column(sheet, 10 + part, title, f"INDEX(CHI_PLOT(claims,{{0}},confidence),2,{part})", 11)
        for part, title in enumerate(("Chi", "Lower", "Upper"), 2)
    ]
    return with_interval("Chi", u, *curves)
