import gc
import io
import re
import signal
import sys
import zipfile

import openpyxl
import pytest
import xlsxwriter
from pytest import approx

from cotail import CotailError
from cotail_addin import udfs
from cotail_addin.files.package import Package
from cotail_addin.functions import FUNCTIONS
from cotail_addin.hosts.headless.evaluate import evaluate
from cotail_addin.hosts.headless.recalc import recalculate

STALE = -7


def workbook(fires, draw):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet, data = book.add_worksheet("Main"), book.add_worksheet("Fire's data")
        columns = [{"header": "Building"}, {"header": "Contents [DKK]"}]
        data.add_table(
            0, 0, len(fires), 1, {"name": "Fires", "data": fires.tolist(), "columns": columns}
        )
        book.define_name("claims", "='Fire''s data'!$A$1:$B$1749")
        book.define_name("losses", "=Main!$A$1:$A$3")
        book.define_name("Main!local", "=100")
        book.define_name("elsewhere", "=[3]Other!$A$1")
        book.define_name("broken", "=#REF!")
        draw(sheet, data)
    return buffer.getvalue()


def cached(content, sheet="Main"):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=True)[sheet]


def in_cells(fires, formulas):
    def draw(sheet, _):
        for row, formula in enumerate(formulas):
            sheet.write_formula(row, 0, "=" + formula, None, STALE)

    result = recalculate(workbook(fires, draw))
    return result, [cell.value for cell in cached(result.content)["A"]]


def test_every_way_of_writing_a_call(fires):
    formulas = [
        "FAILPROB('Fire''s data'!A2:B1749,100)",
        "FAILPROB('Fire''s data'!A:B,100,,,,)",
        '[1]!FAILPROB(claims,local, ,"estimate")',
        "_xludf.FAILPROB(Fires,100,{1,1},Z99)",
        "'C:\\Add-ins\\cotail.xlam'!failprob(Fires[#All],100)",
        "FAILPROB(CLAIMS(Fires[[Building]:[Contents '[DKK']]]),100)",
        "INDEX(FAILPROB(claims,{50,100}),1,2)",
        "A1*IF(TRUE,1,)",
        'FAILPROB(INDIRECT("claims"),100)',
    ]
    result, values = in_cells(fires, formulas)
    assert result.failures == result.errors == {}
    assert values == approx([udfs.FAILPROB(fires, 100)] * len(formulas))


def test_arrays_are_refilled_resized_and_read_fresh(fires):
    def draw(sheet, data):
        sheet.write_array_formula(
            "A1:B3", '{=MODEL_PICKANDS("log",1,{0.1,0.2;0.3,0.4})}', None, STALE
        )
        sheet.write_formula("C1", "=INDEX(A1:B3,2,2)", None, STALE)
        sheet.write_dynamic_array_formula("E1:E1", '=MODEL_SIM("log",0.5,5)', None, STALE)
        sheet.write_dynamic_array_formula("H1:I4", '=MODEL_SIM("log",0.5,2)', None, STALE)
        sheet.write_formula("K1", "=F5", None, STALE)
        data.write_formula("D3", "=Fires[[#This Row],[Building]]*2", None, STALE)

    content = recalculate(workbook(fires, draw)).content
    sheet, simulated = cached(content), udfs.MODEL_SIM("log", 0.5, 5)
    assert [sheet[cell].value for cell in ("B2", "C1", "A3", "I3")] == [1, 1, "#N/A", None]
    assert [[cell.value for cell in row] for row in sheet["E1:F5"]] == simulated
    assert sheet["K1"].value == simulated[4][1]
    assert openpyxl.load_workbook(io.BytesIO(content))["Main"]["E1"].value.ref == "E1:F5"
    assert cached(content, "Fire's data")["D3"].value == 2 * fires[1, 0]


def test_shared_formulas(fires):
    content = workbook(
        fires, lambda sheet, _: [sheet.write_row(i, 0, [50 * (i + 1), f"=FILL{i}"]) for i in (0, 1)]
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(buffer, "w") as copy:
        for name in source.namelist():
            part = source.read(name).replace(b"<f>FILL1</f>", b'<f t="shared" si="0"/>')
            copy.writestr(
                name,
                part.replace(
                    b"<f>FILL0",
                    b'<f t="shared" ref="B1:B2" si="0">[1]!FAILPROB(claims,A1,,"upper")',
                ),
            )
    values = [cell.value for cell in cached(recalculate(buffer.getvalue()).content)["B"]]
    assert [values] == udfs.FAILPROB(fires, [50, 100], show="upper")


def test_what_cannot_be_calculated_is_reported_and_never_looks_fresh(fires):
    formulas = [
        "NOSUCH(1)",
        "IFERROR(A1,5)",
        "A2+1",
        "[2]Other!A1",
        "COUNT(A4:A4)",
        "A7",
        "A6",
        "IFERROR(nosuchname,1)",
        "1+(",
        "1/0",
        "FAILPROB(claims,A10)",
        "2+2",
    ]
    result, values = in_cells(fires, formulas)
    assert sorted(result.failures) == [f"Main!A{row}" for row in range(1, 10)]
    assert "NOSUCH" in result.failures["Main!A1"]
    assert values[:10] == ["#N/A"] * 9 + ["#DIV/0!"]
    assert (values[11], list(result.errors)) == (4, ["Main!A10", "Main!A11"])
    assert "retention holds the error #DIV/0!" in values[10]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("SUM(SUMIFS(B1:B3,A1:A3,{2015,2016}))", 30),
        ("SUMPRODUCT(--ISNUMBER(B1:B4),B1:B4)", 70),
        ("{=SUM(IF(ISERROR(1/(B1:B3-10)),0,B1:B3))}", 60),
        ("SUMPRODUCT(--ISBLANK(B1:B5))", 2),
        ("IFERROR(SUMPRODUCT(ROUND(B1:B3/3,0)),0)", 23),
        ("SUMPRODUCT(LARGE(B1:B3,{1,2}))", 60),
        ("SUMPRODUCT(--(YEAR(DATE(A1:A3,1,1))=2016),B1:B3)", 20),
        ("{=SUM(CHOOSE({1,2},A1:A3,B1:B3))}", 6118),
        ("ROUND(INDEX(B1:B3,MATCH(2016,A1:A3,0))/3,0)", 7),
        ("SUM(INDEX(A1:B3,INDEX(B1:B3,1)/10,0))", 2025),
        ("B1:B3*2", "#N/A"),
        ("MIN(MAX(B1:B3-15,0),10)", "#N/A"),
        ("{=MIN(MAX(B1:B3-15,0),10)}", 10),
        ("SUMPRODUCT(B1:B3,A1:B1)", "#VALUE!"),
        ("IFERROR(MATCH(15,{10,40,5}),0)", "#N/A"),
        ("IFERROR(_xlfn.AGGREGATE(14,6,B1:B3/(A1:A3<2017),1),0)", "#N/A"),
        ('IFERROR(INDIRECT("R1C1",FALSE),0)', "#N/A"),
        ("IFERROR(SUM(Main:Main!A1),0)", "#N/A"),
        ("IPMT(0.1,3,3,8000,0,1)", "#N/A"),
        ("SUBTOTAL(109,B1:B3)", "#N/A"),
        ('IFERROR(SUM(INDIRECT("Fires[Building]")),0)', "#N/A"),
        ('IFERROR(SUMPRODUCT(SUMIF(INDIRECT("B"&B1:B2/10),">0")),0)', "#N/A"),
        ("SUM(OFFSET(B3,0,0,-2))", 60),
        ("SUM(OFFSET(B3, ,0,A1-2017,-2))", 4093),
        ("SUM(OFFSET(B1,1,0, ,A1-2014))", 20),
        ("IFERROR(SUM(OFFSET(B1,{0,2},0)),0)", "#N/A"),
        ("IFERROR(INDEX((A1:A3,B1:B3),2,1,2),0)", "#N/A"),
        ("ISNUMBER(MATCH(15,{10,40,5}))", "#N/A"),
        ("{=SUM(IFERROR(A1:A2*B1:B3,0))}", "#N/A"),
        ('{=COUNT({"1,000","2"}*1)}', "#N/A"),
        ('"$5"+1', "#N/A"),
        ('IFERROR(YEAR("1 May 2020"),0)', "#N/A"),
        ('IFERROR("CL-001"*1,-1)', -1),
        ('"tba"-1', "#VALUE!"),
    ],
)
def test_array_idioms_are_right_or_reported(fires, formula, expected):
    def draw(sheet, _):
        sheet.write_column("A1", [2015, 2016, 2017])
        sheet.write_column("B1", [10, 20, 40])
        sheet.set_row(1, options={"hidden": True})
        sheet.write("D2", formula if formula[0] == "{" else "=" + formula)

    result = recalculate(workbook(fires[:20], draw))
    assert cached(result.content)["D2"].value == expected
    assert bool(result.failures) == (expected == "#N/A")


def test_whole_rows_only_lend_their_numbers(fires):
    formulas = ["SUMPRODUCT(LARGE({5,1,9,7},ROW(1:3)))", "SUMPRODUCT(ROW($2:$4))"]
    result, values = in_cells(fires, formulas)
    assert (values, len(result.failures)) == ([21, 9], 0)


@pytest.mark.parametrize("cause", ["MATCH(15,{10,40,5})", "{1,2}*2", '"1,000"+1', "NOSUCH(1)"])
def test_dependents_are_counted_under_their_cause(fires, cause):
    assert in_cells(fires[:20], [cause, "A1", "A2+1", "SUM(A1:A3)"])[0].causes == {"Main!A1": 3}


def test_a_failure_in_a_formula_filled_down_is_that_cells_alone():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for amount in (5, "1,000", "tba"):
        book.active.append([amount, "=0"])
    book.save(buffer)
    package = Package(buffer.getvalue())
    path, first = package.sheets["Sheet"], '<f t="shared" si="0" ref="B1:B3">IFERROR(A1*2,0)</f>'
    xml = package.text(path).replace("<f>0</f>", first, 1)
    result = recalculate(
        package.with_parts({path: xml.replace("<f>0</f>", '<f t="shared" si="0"/>')})
    )
    assert list(result.failures) == ["Sheet!B2"]
    assert [result.values["Sheet", (row, 1)] for row in (0, 2)] == [10, 0]


def test_whole_columns_follow_an_array_that_grows(fires):
    def draw(sheet, _):
        sheet.write_dynamic_array_formula("A1:A2", "=SEQUENCE(50)")
        sheet.write("C1", "=SUMPRODUCT((A:A>0)*A:A)")

    assert recalculate(workbook(fires[:20], draw)).values["Main", (0, 2)] == 50 * 51 / 2
    endless = workbook(fires[:20], lambda s, _: s.write_dynamic_array_formula("C2", "=A:A+1"))
    with pytest.raises(CotailError, match="keeps growing"):
        recalculate(endless)


def test_only_cached_values_change(fires):
    def draw(sheet, _):
        sheet.write_formula("A1", "=1+1", None, STALE)
        sheet.write_comment("B2", "kept")

    before = workbook(fires, draw)
    with (
        zipfile.ZipFile(io.BytesIO(before)) as old,
        zipfile.ZipFile(io.BytesIO(recalculate(before).content)) as new,
    ):
        assert new.namelist() == old.namelist()
        for name in old.namelist():
            assert new.read(name) == old.read(name).replace(b"<v>-7</v>", b"<v>2</v>")


def test_evaluate(fires):
    assert evaluate('=FAILPROB(data,100,,"upper")', fires.T) == [
        [udfs.FAILPROB(fires, 100, show="upper")]
    ]
    assert evaluate("TAIL_INDEX(INDEX(data,0,2),{50,90})", fires.T) == udfs.TAIL_INDEX(
        fires[:, 1], [50, 90]
    )
    for formula, message in (
        ("NOPE(data)", "unknown function"),
        ("FAILPROB(data", "parsed"),
        ("1/0", "#DIV/0!"),
        ("STDF(data,-1,1)", "x must"),
    ):
        with pytest.raises(CotailError, match=message):
            evaluate(formula, fires.T)


@pytest.mark.parametrize("formula", ["SUM(A2:A9)", "TAILDEP(A2:B99)", "SUM(data)"])
def test_eval_says_that_it_has_no_cells(run, formula):
    assert ("The claims are `data`" in run("eval", "lossalae", formula)[1]) == ("A2" in formula)


def test_nothing_hides_a_failure_and_each_has_one_line(run, fires, tmp_path):
    formulas = [
        "NOSUCH(1)",
        'IFERROR(INDIRECT("A1"),0)',
        "COUNT(OFFSET(B1,0,-1))",
        "A3+1",
        "SIN(0)",
        "NA()",
        'IFERROR(SUMIF(B6:B6,"",A6:A6),0)',
    ]
    path = tmp_path / "book.xlsx"
    content = workbook(fires[:20], lambda s, _: s.write_column("A1", ["=" + f for f in formulas]))
    path.write_bytes(content)
    status, printed = run("recalc", path)
    assert (status, path.read_bytes() == content) == (1, True)
    assert printed.count("could not be calculated") == 2
    assert "unknown function NOSUCH. Cells that depend on it: 3." in printed
    assert "compare with Excel: SIN." in printed
    assert run("recalc", path, "--out", "new.xlsx")[0] == 1
    values = [cell.value for cell in cached((tmp_path / "new.xlsx").read_bytes())["A"]]
    assert values == ["#N/A"] * 4 + [0, "#N/A", "#N/A"]


@pytest.mark.parametrize(
    "command", [("recalc", "book.xlsx"), ("eval", "lossalae", "COTAIL_VERSION()")]
)
def test_ctrl_c_inside_a_function_changes_nothing(run, fires, tmp_path, monkeypatch, command):
    monkeypatch.setattr(
        FUNCTIONS["COTAIL_VERSION"], "body", lambda: signal.raise_signal(signal.SIGINT)
    )
    content = workbook(fires[:20], lambda sheet, _: sheet.write("A1", "=COTAIL_VERSION()"))
    (tmp_path / "book.xlsx").write_bytes(content)
    assert run(*command)[0] == 130
    assert (tmp_path / "book.xlsx").read_bytes() == content


@pytest.mark.filterwarnings("ignore::ResourceWarning")  # a trace can stop a with statement closing
# Python drops an interrupt that lands in a closing generator, and the command then finishes.
@pytest.mark.filterwarnings("ignore:Exception ignored in. <generator")
def test_ctrl_c_at_any_moment_changes_nothing_or_comes_too_late(run, fires, tmp_path):
    content = workbook(
        fires[:20], lambda sheet, _: sheet.write("A1", "=ROW()+TAIL_INDEX(Fires[Building])")
    )
    path, lines = tmp_path / "book.xlsx", []

    def interrupted(moment):
        def trace(frame, event, _):
            lines.append(event)
            if len(lines) == moment:
                signal.raise_signal(signal.SIGINT)
            return trace

        def ours(frame, *_):
            return (
                trace if re.search(r"headless|writing|formulas", frame.f_code.co_filename) else None
            )

        path.write_bytes(content)
        lines.clear()
        sys.settrace(ours)
        try:
            return run("recalc", path)[0], path.read_bytes()
        finally:
            sys.settrace(None)

    interrupted(0)  # the imports
    finished, last = interrupted(0), len(lines)
    outcomes = {interrupted(m) for m in (*range(1, last, last // 40), *range(last - 30, last))}
    gc.collect()  # now, while that warning is ignored
    assert outcomes == {(130, content), finished}
    assert list(tmp_path.iterdir()) == [path]


def test_a_named_column_that_would_meet_its_own_row_is_listed(fires):
    def draw(sheet, data):
        sheet.write_column("A1", [100, 1200, 5000])
        sheet.write_column("D1", ["=MIN(MAX(losses-1000,0),1000)"] * 3)

    result = recalculate(workbook(fires[:20], draw))
    assert sorted(result.failures) == ["Main!D1", "Main!D2", "Main!D3"]


def test_a_matrix_product_is_recalculated_in_place(run, fires, tmp_path):
    def draw(sheet, _):
        sheet.write_column("A1", [1, 2])
        sheet.write_column("B1", [3, 4])
        sheet.write_array_formula("D1", "{=SUM(MMULT(A1:B2,A1:B2))}", None, STALE)

    (tmp_path / "book.xlsx").write_bytes(workbook(fires[:20], draw))
    assert run("recalc", "book.xlsx")[0] == 0
    assert cached((tmp_path / "book.xlsx").read_bytes())["D1"].value == 54


def saved_by_openpyxl(formula, change):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append([42443, 42444, formula])
    change(book)
    book.save(buffer)
    return buffer.getvalue()


def test_workbook_settings():
    def in_1904(book):
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904

    def hide_elsewhere(book):
        book.create_sheet("Other").row_dimensions[1].hidden = True

    for formula, change, expected in (
        ("=YEAR(A1)+SUMPRODUCT(YEAR(A1:B1))+DATE(2020,3,15)-A1", in_1904, 3 * 2020),
        ("=SUBTOTAL(9,A1:B1)", hide_elsewhere, 84887),
    ):
        assert recalculate(saved_by_openpyxl(formula, change)).values["Sheet", (0, 2)] == expected
    with pytest.raises(CotailError, match="precision as displayed"):
        recalculate(
            saved_by_openpyxl("=1/3", lambda b: setattr(b.calculation, "fullPrecision", False))
        )
