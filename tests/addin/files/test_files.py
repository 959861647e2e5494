"""One table, saved in each of the forms that people save it in."""

import datetime
import os
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
import xlwt

from cotail import CotailError
from cotail_addin.files import limits
from cotail_addin.files.claims_file import read_claims_file
from cotail_addin.files.writing import check_destination, write_atomically
from tests.addin.files.binary_workbook import write_xlsb

AMOUNTS = [[1234.5 + 37 * i * i, 0.25 * (i % 7) + 1000 * (i % 3)] for i in range(30)]
NAMES = ["Bygning", "Løsøre"]
TABLE = [
    ["Claim no", "Date", *NAMES],
    *([7000 + 3 * i, f"2020-01-{i + 1:02}", *row] for i, row in enumerate(AMOUNTS)),
]
TOTAL = ["Total", "", *np.sum(AMOUNTS, axis=0).tolist()]


def text(rows=TABLE, separator=",", number=str, end="\n"):
    return "".join(
        separator.join(number(c) if isinstance(c, float) else str(c) for c in row) + end
        for row in rows
    )


def comma(number):
    return str(number).replace(".", ",")


def subtotal(rows):
    return ["Subtotal", "", *np.sum([row[2:] for row in rows], axis=0).tolist()]


TEXT_FORMS = {
    **{
        encoding: text().encode(encoding)
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
    },
    "crlf": text(end="\r\n").encode(),
    "old mac": text(end="\r").encode(),
    "tabs": text(separator="\t").encode("utf-16"),
    "semicolons": text(separator=";", number=comma).encode("cp1252"),
    "sep line": ("sep=;\n" + text(separator=";", number=comma)).encode(),
    "quoted thousands": text(number=lambda x: f'"{x:,.2f}"').encode(),
    "quoted decimal commas": text(number=lambda x: f'"{comma(x)}"').encode(),
    "spaces": text(separator=" , ").encode(),
    "write.csv": text(
        [['""', *TABLE[0]], *([f'"{i}"', *row] for i, row in enumerate(TABLE[1:], 1))]
    ).encode(),
    "write.table": text(
        [TABLE[0], *([i, *row] for i, row in enumerate(TABLE[1:], 1))], "\t"
    ).encode(),
    "title": text([["Fire claims, 2020"], [], *TABLE]).encode(),
    "trailing separators": text([[*row, ""] for row in TABLE] + [[""] * 5]).encode(),
    "total": text([*TABLE, TOTAL]).encode(),
    "subtotals": text(
        [*TABLE[:11], subtotal(TABLE[1:11]), *TABLE[11:], subtotal(TABLE[11:]), TOTAL]
    ).encode(),
    "worded subtotals": text(
        [
            *TABLE[:11],
            ["Total for AY 2015/16", *subtotal(TABLE[1:11])[1:]],
            *TABLE[11:],
            ["AY 2017 Total", *subtotal(TABLE[11:])[1:]],
        ]
    ).encode(),
    "statistics": text([*TABLE, TOTAL, ["Mean", "", 9.0, 9.0], ["Count", "", 30, 30]]).encode(),
    "thousands unit": text([TABLE[0], ["", "", "£000", "'000"], *TABLE[1:]]).encode(),
    "total losses": text(
        [
            [*TABLE[0], "Kind"],
            *([*row, "Total" if i % 2 else "Partial"] for i, row in enumerate(TABLE[1:])),
        ]
    ).encode(),
}


def read(path, **options):
    return read_claims_file(path, **options).columns.T.tolist()


def saved(tmp_path, content, name="claims.csv"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return tmp_path / name


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_text_forms(tmp_path, form):
    path = saved(tmp_path, TEXT_FORMS[form])
    assert read(path, columns=[" BYGNING", "løsøre "]) == AMOUNTS
    assert read(path) == AMOUNTS


def spreadsheet(path, rows):
    if path.suffix == ".xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Claims")
        for i, j in np.ndindex(len(rows), len(rows[0])):
            if rows[i][j] == "#DIV/0!":
                sheet.row(i + 2).set_cell_error(j + 1, "#DIV/0!")
            else:
                sheet.write(i + 2, j + 1, rows[i][j])
        book.save(path)
    elif path.suffix == ".xlsb":
        write_xlsb(path, [["", *row] for row in [[""] * 4, [""] * 4, *rows]])
    elif path.suffix == ".ods":
        pd.DataFrame(rows).to_excel(
            path,
            sheet_name="Claims",
            header=False,
            index=False,
            engine="odf",
            startrow=2,
            startcol=1,
        )
    else:
        with xlsxwriter.Workbook(path) as book:
            book.add_worksheet("Read me").write(0, 0, "Notes")
            sheet = book.add_worksheet("Claims")
            for i, j in np.ndindex(len(rows), len(rows[0])):
                formula = ["=1/0", None] if rows[i][j] == "#DIV/0!" else []
                sheet.write(i + 2, j + 1, *formula, rows[i][j])
            sheet.write_datetime(
                3, 2, datetime.date(2020, 1, 1), book.add_format({"num_format": "d mmm"})
            )
    return path


@pytest.mark.parametrize("suffix", [".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"])
def test_spreadsheet_forms(tmp_path, suffix):
    path = spreadsheet(tmp_path / f"claims{suffix}", [*TABLE, TOTAL])
    assert read(path) == read(path, columns=NAMES, sheet="claims") == AMOUNTS
    with pytest.raises(CotailError, match="Its sheets are:.* Claims"):
        read(path, sheet="Losses")


@pytest.mark.parametrize("suffix", [".xlsx", ".xlsb", ".xls", ".ods"])
def test_an_error_cell_in_a_file_is_not_a_nil_claim(tmp_path, suffix):
    path = spreadsheet(
        tmp_path / f"claims{suffix}", [*TABLE[:5], [1, "", 2.0, "#DIV/0!"], *TABLE[5:]]
    )
    if suffix == ".ods":  # as LibreOffice saves an error
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        marked = b'office:string-value="" xmlns:c="urn:calcext" c:value-type="error"'
        assert b'office:string-value="#DIV/0!"' in parts["content.xml"]
        parts["content.xml"] = parts["content.xml"].replace(
            b'office:string-value="#DIV/0!"', marked
        )
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, content)
    with pytest.raises(CotailError, match=r"row 8, column 5 \(Løsøre\) holds the error #DIV/0!"):
        read(path, columns=NAMES, blanks="zero")


def test_amounts_are_told_from_identifiers_and_the_choice_is_stated(tmp_path):
    rows = [[100_003 + 7919 * i, 2015 + i % 4, *row, sum(row)] for i, row in enumerate(AMOUNTS)]
    path = saved(
        tmp_path, text([["Policy", "AY", "Paid to date", "Outstanding", "Incurred"], *rows])
    )
    assert read(path) == AMOUNTS
    assert "left out: Policy, AY, Incurred" in read_claims_file(path).notes[0]


def test_a_line_that_starts_late_is_not_lost(tmp_path):
    rows = [[1.5 + i, 2.5 if i > 1100 else ""] for i in range(1200)]
    assert read(saved(tmp_path, text([["A", "B"], *rows])), blanks="zero")[-1] == [1200.5, 2.5]


def test_a_short_sheet_of_claims_is_not_ignored(tmp_path):
    with pd.ExcelWriter(tmp_path / "years.xlsx") as book:
        for year, rows in (("2023", AMOUNTS), ("2024", AMOUNTS[:3])):
            pd.DataFrame(rows, columns=NAMES).to_excel(book, sheet_name=year, index=False)
    for columns in ([], NAMES):
        with pytest.raises(CotailError, match="2023, 2024. Choose with --sheet"):
            read(tmp_path / "years.xlsx", columns=columns)


def test_other_code_pages_are_found_by_the_column_name(tmp_path):
    path = saved(tmp_path, text([["Здание", "Имущество"], *AMOUNTS]).encode("cp1251"))
    assert read(path, columns=["здание", "имущество"]) == AMOUNTS


def test_one_column_of_decimal_commas_is_not_two_columns(tmp_path):
    path = saved(tmp_path, text([["Loss"], *(row[:1] for row in AMOUNTS)], number=comma))
    assert read(path) == [row[:1] for row in AMOUNTS]


def test_a_doubtful_file_needs_the_decimal_mark(tmp_path):
    path = saved(tmp_path, "A;B\n1.234;2.345\n3.456;4.567\n")
    with pytest.raises(CotailError, match="row 2, column 1.*two ways.*--decimal"):
        read(path)
    assert read(path, decimal="comma") == [[1234, 2345], [3456, 4567]]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (
            text(),
            {"columns": ["Bygning", "Profits"]},
            'no column "Profits". It has: Claim no, Date',
        ),
        (text(number=lambda x: f"{x:,.2f}"), {}, "row 2 has 5 entries where 4"),
        (text([*TABLE, [1, "", 5.0, "NA"]]), {}, "row 32, column 4.*--blanks"),
        (text([*TABLE, ["Total", "", 9e9, 9e9]]), {}, "row 32 is labelled as a total"),
        (text([TABLE[0], ["Total", "", 9e9, 9e9], *TABLE[1:]]), {}, "row 2 is labelled as a total"),
        (
            text([["A", "B"], *([a, "nil" if i % 3 else b] for i, (a, b) in enumerate(AMOUNTS))]),
            {},
            'row 3, column 2 .B. holds the text "nil"',
        ),
        (
            text([["A", "", "B"], ["Paid", "Open", "Paid"], *([*row, 1.5] for row in AMOUNTS)]),
            {"columns": ["A", "B"]},
            "which is no column. It has: A Paid, Open",
        ),
        (text([*TABLE[:4], [1, '"x', 1.0, 2.0], *TABLE[4:]]), {}, "row 5 has a quote"),
        (
            text([["A", "B", "Sum insured"], *([*row, 9e6 - row[0] ** 1.5] for row in AMOUNTS)]),
            {},
            "Choose with --columns",
        ),
        ("", {}, "is empty"),
        (b"PK\x03\x04 damaged", {}, "cannot be read as a spreadsheet"),
        (bytes(range(256)), {}, "not a text file"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(tmp_path, content, options, message):
    with pytest.raises(CotailError, match=message):
        read(saved(tmp_path, content), **options)


def test_absurd_sizes_are_refused(tmp_path):
    with pytest.raises(CotailError, match="10 million"):
        read(saved(tmp_path, b"1\n" * (limits.MOST_ROWS + 200)))
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(60_000_000))
    with pytest.raises(CotailError, match="would unpack"):
        read(tmp_path / "bomb.xlsx")
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        for place in range(200):
            sheet.write(5000 * place, 80 * place, 1)
    with pytest.raises(CotailError, match="too large: its cells reach"):
        read(tmp_path / "far.xlsx")


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(OSError(28, "No space left"), CotailError), (KeyboardInterrupt, KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, fault, raised):
    def fail(_):
        raise fault

    path = saved(tmp_path, "old", "book.xlsx")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_atomically(path, b"new")
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("book.xlsx", "old")]


def test_out_never_names_the_input(tmp_path, monkeypatch):
    source = saved(tmp_path, "claims", "claims.xlsx")
    (tmp_path / "link.xlsx").hardlink_to(source)  # a symbolic one needs a privilege on Windows
    monkeypatch.chdir(tmp_path)
    for alias in ("claims.xlsx", "link.xlsx"):
        with pytest.raises(CotailError, match="overwrite the input"):
            check_destination(Path(alias), source)
