"""Each checked built-in against LibreOffice, on seeded cells, in scalar, array and criteria forms.

A holds amounts, B rising keys, C probabilities, D words and E dates; F mixes numbers, text and
blanks. {a}, {p}, {d}… stand for one cell of those columns, and then for six inside SUM.
"""

import datetime
import io
import os
import re
import shutil
import subprocess

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.formula import ArrayFormula
from pytest import approx

from cotail_addin.hosts.headless.checked import CHECKED
from cotail_addin.hosts.headless.evaluate import evaluate
from cotail_addin.hosts.headless.recalc import recalculate

COLUMNS = {"a": "A", "b": "B", "p": "C", "w": "D", "d": "E", "m": "F"}
ELEMENTWISE = """
    ABS(500-{a}) SIGN(500-{a}) INT(500-{a}) TRUNC(500-{a},1) MOD(-{a},7) SQRT({a}) EXP({p}) LN({a})
    LOG({a},3) LOG10({a}) POWER({a},{p}) ROUND({a},-1) ROUNDUP(-{a},1) ROUNDDOWN({a},0) FACT({b})
    FLOOR({p},0.01) CEILING({a},0.25) COMBIN({b}+3,3) GAMMALN({b}) IF({a}>500,{a},{b})
    CHOOSE(1+({a}>500),3,7) IFERROR(1/({b}-B1),9) IFNA(MATCH({b}+1,B1:B12,0),0) --NOT({a}>500)
    --ISBLANK({m}) --ISNUMBER({m}) --ISTEXT({m}) --ISERROR(1/({b}-B2)) --ISNA(MATCH({b}+1,B1:B12,0))
    LEN(TRIM({w})) LEN(SUBSTITUTE({w},"i","")) --(LEFT({w},1)="f") --(UPPER(RIGHT({w},1))="E")
    --(LOWER(MID({w},2,1))="i") LEN(CONCATENATE({w},{b})) YEAR({d}) MONTH({d}) DAY({d})
    DATE(2020,{b},1)+0 NORM.DIST({a},500,300,TRUE) NORMDIST({a},500,300,FALSE) NORM.INV({p},1,2)
    NORMINV({p},1,2) NORM.S.DIST({p},TRUE) NORMSDIST({p}) NORM.S.INV({p}) NORMSINV({p})
    LOGNORM.DIST({a},6,1,TRUE) LOGNORM.DIST({a},6,1,FALSE) LOGNORMDIST({a},6,1) LOGNORM.INV({p},6,1)
    GAMMA.DIST({a},2.5,300,TRUE) GAMMADIST({a},0.5,300,FALSE) GAMMA.INV({p},2.5,300)
    EXPON.DIST({a},0.001,TRUE) EXPONDIST({a},0.001,FALSE) WEIBULL.DIST({a},0.7,400,TRUE)
    BETA.DIST({p},2,3.5,TRUE) BINOM.DIST({b},60,0.3,TRUE) POISSON.DIST({b},20,FALSE)
    POISSON({b}+1000000,1000000,TRUE) CHISQ.DIST({b},9,TRUE) CHISQ.DIST.RT({b},9.4)
    PMT({p}/9,{b},1000) PV({p}/9,{b},-50,10,1) FV({p}/9,{b},-50) ROW({a}) COLUMN({p})
    LARGE(A1:A12,ROW({a})) SMALL(A1:A12,ROW({a})) RANK({a},A1:A12) PERCENTILE(A1:A12,{p})
    PERCENTILE.INC(A1:A12,{p}) MATCH({b}+0.5,B1:B12) MATCH({w},D1:D12,0)
    LOOKUP({b}+0.5,B1:B12,A1:A12) VLOOKUP({b},B1:C12,2,FALSE) VLOOKUP({b}+0.5,B1:C12,2)
    FORECAST({b},A1:A12,B1:B12) NPV({p},A1:A12)
    COUNTIF(A1:A12,">"&{a}) SUMIF(D1:D12,{w},A1:A12) SUMIFS(A1:A12,B1:B12,"<="&{b},D1:D12,"<>fire")
"""
WHOLE = """
    SUM(F1:F12) AVERAGE(F1:F12) COUNT(F1:F12) COUNTA(F1:F12) COUNTBLANK(F1:F12) MAX(F1:F12)
    MIN(F1:F12,99) MEDIAN(F1:F12) PRODUCT(C1:C12) SUMSQ(F1:F12) STDEV(F1:F12) STDEV.S(A1:A12)
    STDEV.P(A1:A12) VAR(F1:F12) VAR.S(A1:A12) VAR.P(A1:A12) QUARTILE(A1:A12,3) CORREL(A1:A12,B1:B12)
    SLOPE(A1:A12,B1:B12) INTERCEPT(A1:A12,B1:B12) PI() --TRUE() --FALSE()
    INDEX(LINEST(A1:A12,B1:B12,,TRUE),1,1) IRR(H1:L1) --AND(A1>0,B1>99) --OR(A1>0,B1>99)
    --ISNA(NA()) ROWS(A1:C12) COLUMNS(A1:C12) SUM(INDEX(A1:C12,0,2)) SUM(OFFSET(A1,2,1,3,2))
    INDIRECT("B"&3) SUBTOTAL(9,A1:A12) SUM(MMULT(TRANSPOSE(A1:B12),B1:C12))
    SUMPRODUCT(F1:F12,A1:A12) SUMPRODUCT((D1:D12="FIRE")*A1:A12/1.05^(ROW(A1:A12)-ROW(A1)))
    HLOOKUP(27,I1:L2,2) LOOKUP(9.99E+307,F1:F12) MATCH(9.99E+307,F1:F12) EDATE(E1,13)+0
    EOMONTH(E2,-1)+0 YEARFRAC(E1,E2) COUNTIF(D1:D12,"f*") COUNTIF(F1:F12,"<>")
    SUMIF(C1:C12,">50%",A1:A12) COUNTIF(A1:A12,"<1,000")
    COUNTIFS(E1:E12,">="&DATE(2020,1,1),D1:D12,"?i*") AVERAGEIF(A1:A12,">300")
    AVERAGEIFS(A1:A12,B1:B12,">9") MAXIFS(A1:A12,B1:B12,"<20") MINIFS(A1:A12,B1:B12,">9")
    IF(0.1+0.2=0.3,1,0) LEN("x"&0.1+0.2) FLOOR(0.3,0.1) INT(4.35*100) LEN(CONCATENATE(1/3))
    SUMPRODUCT(--(C1:C12*3/3=C1:C12)) IF(INDEX({0.1},1)*3=0.3,1,0) BINOM.DIST(0,10,0,FALSE)
    0.3-0.1-0.2 1E-20-3E-20 A1-A2*2+B1^2 SUMPRODUCT(A:A,H:H) SUMPRODUCT((H:H>0)*A:A)
    SUMPRODUCT(1:1,3:3) SUMIF(H:H,"",A:A) SUM(IF(H:H>0,ROW(H:H))) SUMIFS(INDEX(A:C,0,2),H:H,">0")
    COUNTBLANK(H:H) ROWS(H:H) INDEX(A:A,5000)+1 COUNT(MATCH(-1,A1:A12,0),1/0,A1+1,4,F1:F12)
"""
# LibreOffice 7.4 lacks these. The values are by hand, on rows (5, 10), (1, 20) and (3, 30).
BY_HAND = {
    "XLOOKUP(4,INDEX(data,0,1),INDEX(data,0,2),,-1)": 30,
    "XLOOKUP(2,INDEX(data,0,1),INDEX(data,0,2),0,1)": 30,
    "XLOOKUP(6,INDEX(data,0,1),INDEX(data,0,2),-7,1)": -7,
    "XLOOKUP(1,INDEX(data,0,1),INDEX(data,0,2))": 20,
    "SUM(XMATCH({2,4},INDEX(data,0,1),-1))": 5,
    "COLUMNS(FILTER(data,{1,0}))": 1,
    "SUM(FILTER(data,INDEX(data,0,1)>2))": 48,
    "SUMPRODUCT(ROW(data))": 6,
}


def called(formulas):
    return set(re.findall(r"([A-Z][A-Z.0-9]*)\(", " ".join(formulas)))


def battery(rng):
    book = openpyxl.Workbook()
    sheet = book.active
    for row, key in enumerate(np.cumsum(rng.integers(1, 5, 12)).tolist()):
        word = str(rng.choice(["fire", "Wind", " hail  damage", "flood"]))
        mixed = [round(rng.normal(5, 9), 2), None, "none"][row % 3]
        amount, chance = round(rng.lognormal(6, 1), 2), round(rng.uniform(0.01, 0.99), 3)
        sheet.append([amount, key, chance, word, int(rng.integers(43000, 45000)), mixed])
    for column, flow in enumerate([-900, 10, 20, 30, 400], 8):
        sheet.cell(1, column, flow)
        sheet.cell(2, column, column)
    formulas = WHOLE.split()
    for template in ELEMENTWISE.split():
        row = rng.integers(1, 13)
        formulas.append(template.format(**{key: f"{c}{row}" for key, c in COLUMNS.items()}))
        formulas.append(f"SUM({template})".format(**{k: f"{c}1:{c}6" for k, c in COLUMNS.items()}))
    for row, formula in enumerate(formulas, 20):
        saved = "=" + re.sub(r"\b([A-Z]+\.[A-Z.]+|M..IFS|IFNA)\(", r"_xlfn.\1(", formula)
        is_array = formula.startswith("SUM(") or "LINEST" in formula
        sheet[f"N{row}"] = ArrayFormula(f"N{row}", saved) if is_array else saved
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue(), formulas


def test_every_checked_function_is_compared():
    assert called([ELEMENTWISE, WHOLE, *BY_HAND]) == CHECKED


def test_against_libreoffice(tmp_path, missing_host):
    if not shutil.which("soffice"):
        missing_host("LibreOffice Calc is not installed.")
    books = {tmp_path / f"{seed}.xlsx": battery(np.random.default_rng(seed)) for seed in range(4)}
    for path, (content, _) in books.items():
        path.write_bytes(content)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        tmp_path / "out",
    ]
    # R, once loaded in this process, puts its own libraries first.
    plain = {name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"}
    subprocess.run([*command, *books], check=True, capture_output=True, timeout=300, env=plain)
    differing = {}
    for path, (content, formulas) in books.items():
        ours = recalculate(content).values
        theirs = openpyxl.load_workbook(tmp_path / "out" / path.name, data_only=True).active
        for row, formula in enumerate(formulas, 20):
            found, wanted = ours["Sheet", (row - 1, 13)], theirs[f"N{row}"].value
            wanted = to_excel(wanted) if isinstance(wanted, datetime.date) else wanted
            if isinstance(wanted, str) or found != approx(float(wanted), rel=1e-7, abs=0):
                differing[formula] = found, wanted
    assert not differing, differing


@pytest.mark.parametrize("formula", BY_HAND)
def test_newer_functions_by_hand(formula):
    assert evaluate(formula, np.array([[5.0, 1, 3], [10, 20, 30]])) == [[BY_HAND[formula]]]
