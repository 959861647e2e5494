"""Workbooks that are sound, but that the libraries which read them stumble over."""

import datetime
import io
import struct
import subprocess
import sys

import numpy as np
import pytest
import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from cotail.tables import OUT_OF_MEMORY, layout
from cotail_addin.files import far_cells
from cotail_addin.files.claims_file import read_claims_file
from cotail_addin.files.spreadsheets import Spreadsheet
from cotail_addin.hosts.headless.recalc import recalculate
from cotail_addin.udfs import FAILPROB
from tests.addin.files.binary_workbook import write_sparse_xlsb

AMOUNTS = np.random.default_rng(0).lognormal(12, 1, (62, 2)).round(2)
CELLS = {(0, 0): "Loss", (0, 1): "ALAE"} | {
    (row + 1, column): float(amount) for (row, column), amount in np.ndenumerate(AMOUNTS)
}


def write_xlsx(path, cells):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for position, value in cells.items():
            sheet.write(*position, value)


def write_xls(path, cells, book=None):
    book = book or xlwt.Workbook()
    sheet = book.add_sheet("Claims")
    for position, value in cells.items():
        sheet.write(*position, value)
    book.save(path)


def write_ods(path, cells):
    book, table, last_row = OpenDocumentSpreadsheet(), Table(name="Claims & co"), -1
    for (row, column), value in sorted(cells.items()):
        if row > last_row + 1:
            table.addElement(gap := TableRow(numberrowsrepeated=row - last_row - 1))
            gap.addElement(TableCell())
        if row > last_row:
            table.addElement(line := TableRow())
            last_row, last_column = row, -1
        if column > last_column + 1:
            line.addElement(TableCell(numbercolumnsrepeated=column - last_column - 1))
        number = {} if isinstance(value, str) else {"value": value}
        line.addElement(cell := TableCell(valuetype="float" if number else "string", **number))
        cell.addElement(P(text=str(value)))
        last_column = column
    book.spreadsheet.addElement(table)
    book.save(path)


WRITERS = {"xlsx": write_xlsx, "xlsb": write_sparse_xlsb, "ods": write_ods, "xls": write_xls}


@pytest.mark.parametrize(
    ("kind", "strays", "named"),
    [
        *((kind, {(1_048_575, 91): " "}, "CN1048576") for kind in ("xlsx", "xlsb", "ods")),
        *(
            (kind, {(3, 255): "see me", (65_535, 0): 9e9}, "IV4, A65536")
            for kind in ("xlsx", "xlsb", "ods", "xls")
        ),
    ],
)
def test_far_cells_are_named_and_never_fill_a_rectangle(tmp_path, kind, strays, named):
    WRITERS[kind](path := tmp_path / f"claims.{kind}", CELLS | strays)
    book = Spreadsheet(path.name, path.read_bytes())
    assert np.shape(book.read(book.visible[0]).columns) == (2, 63)
    claims = read_claims_file(path)
    assert claims.columns.T.tolist() == AMOUNTS.tolist()
    assert [note.partition(", a long")[0] for note in claims.notes] == [
        f"Far cells left out: {named}"
    ]


def test_a_far_cell_is_found_in_a_long_sheet(tmp_path):
    cells = {(row, column): row + 0.5 for row in range(20_000) for column in (0, 1)}
    write_xlsx(path := tmp_path / "long.xlsx", cells | {(2, 50): "x"})
    sheet = Spreadsheet(path.name, path.read_bytes()).read("Sheet1")
    assert (np.shape(sheet.columns), sheet.formats.far_cells) == ((2, 20_000), {(2, 50)})


@pytest.mark.parametrize(
    "more", [{(5000, 0): 7.0, (5000, 1): 8.0}, {(200_000 + n // 2, n % 2): 7.0 for n in range(102)}]
)
def test_claims_after_a_gap_are_read_if_they_cost_little_or_are_many(tmp_path, more):
    write_xlsx(path := tmp_path / "claims.xlsx", CELLS | more)
    assert read_claims_file(path).columns.size == AMOUNTS.size + len(more)


@pytest.mark.skipif(sys.platform != "linux", reason="It needs a cap on memory.")
def test_a_memory_cap_gives_the_claims_or_a_message_and_never_an_abort(tmp_path):
    write_xlsx(tmp_path / "stray.xlsx", CELLS | {(1_048_575, 91): " "})
    write_xlsx(tmp_path / "scattered.xlsx", {(5000 * n, n % 90): 1.0 for n in range(200)})
    code = """
import pathlib, resource
from cotail_addin.files import claims_file, spreadsheets
used = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**28,) * 2)
print(claims_file.read_claims_file(pathlib.Path("stray.xlsx")).columns.shape)
claims_file.read_claims_file(pathlib.Path("scattered.xlsx"))"""
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True)
    assert (done.stdout, done.returncode) == (b"(2, 62)\n", 1)
    assert b"scattered.xlsx is too large: its cells reach CL995001" in done.stderr


def test_running_out_of_memory_gives_one_message(run, tmp_path, monkeypatch):
    def exhaust(*_):
        return np.empty(2**60, np.uint8)

    write_xlsx(tmp_path / "claims.xlsx", CELLS)
    (tmp_path / "claims.csv").write_text("Loss\n1\n")
    monkeypatch.setattr(far_cells, "_area", exhaust)
    monkeypatch.setattr(layout, "_filled_rows", exhaust)
    for command in (
        ["price", "claims.xlsx", "--retention", 1],
        ["price", "claims.csv", "--retention", 1],
        ["quote", "danish"],
    ):
        assert run(*command) == (f"Error: {OUT_OF_MEMORY}", "")
    assert FAILPROB([["Loss"], [1.0]], 1) == f"#COTAIL! {OUT_OF_MEMORY}"


class BookWithName(xlwt.Workbook):
    """With a defined name whose formula is a relative range, which xlrd cannot evaluate."""

    def _Workbook__all_links_rec(self):
        formula = struct.pack("<B4H", 0x2D, 0, 9, 0xC000, 0xC001)
        body = struct.pack("<HBBH8xB", 0, 0, 4, len(formula), 0) + b"near" + formula
        return struct.pack("<HH", 0x18, len(body)) + body


def test_an_xls_is_read_whatever_its_names_hold(tmp_path):
    write_xls(path := tmp_path / "claims.xls", CELLS, BookWithName())
    assert b"near" in path.read_bytes()
    assert read_claims_file(path).columns.T.tolist() == AMOUNTS.tolist()


def test_an_xls_keeps_the_kinds_of_its_cells_and_its_hidden_sheets(tmp_path):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    row, day = book.add_sheet("Claims").row(0), datetime.date(2020, 3, 15)
    book.add_sheet("Old").visibility = 1
    row.write(0, day, dated)
    row.write(1, 9e9, dated)
    row.write(2, True)
    row.set_cell_error(4, "#DIV/0!")
    book.save(path := tmp_path / "kinds.xls")
    read = Spreadsheet(path.name, path.read_bytes())
    assert (read.visible, read.hidden) == (["Claims"], ["Old"])
    assert list(map(repr, *read.read("Claims").rows())) == list(
        map(repr, (day, 9e9, True, "", "#DIV/0!"))
    )


@pytest.mark.parametrize("titles", [["sheet1"], ["SHEET1", "Other"], ["Other", "sheet1"]])
def test_recalc_takes_sheet1_in_any_case(titles):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for title in titles:
            sheet = book.add_worksheet(title)
            sheet.write_column("B1", [250, 900])
            sheet.write_column("A1", ["=B1", f"=IF(B2>500,{titles[0]}!B2,0)", "=A1+A2"])
            sheet.write_column("C1", ["=UNKNOWN(1)", "=IFERROR(C1,0)"])
    result = recalculate(content.getvalue())
    for title in titles:
        assert [result.values[title, (row, 0)] for row in range(3)] == [250, 900, 1150]
        assert result.failures[f"{title}!C2"] == f"it depends on {title}!C1"
