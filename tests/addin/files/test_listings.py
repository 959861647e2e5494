"""Listings shaped like real bordereaux: the same claims, a note, or a stop that names the cause."""

import csv
import io
import json
import zipfile

import numpy as np
import pytest
import xlsxwriter

from cotail import CotailError
from cotail_addin.files import limits
from cotail_addin.files.claims_file import read_claims_file
from cotail_addin.udfs import CLEAN_CLAIMS, DATA_CHECK, FAILPROB, TREATY_PRICE
from tests.addin.files.binary_workbook import write_xlsb

LINES = ["Indemnity", "ALAE"]
HEADER, BLANK = ["Claim ID", "Date of Loss", "Insured", *LINES], [""] * 5


def amounts(rng, size, unit=0.01, width=2):
    sizes = 1e5 * rng.random((size, 1)) ** -0.7 * rng.lognormal([0, -2], 0.5, (size, 2))
    return (np.round(sizes / unit) * unit).round(2)[:, :width]


def described(found):
    return [
        [f"CL-{i}", f"2020-03-{i % 28 + 1:02}", f"Firm {i % 9}", *row]
        for i, row in enumerate(found.tolist())
    ]


AMOUNTS = amounts(np.random.default_rng(1), 60)
ROWS = described(AMOUNTS)
YEARS = [ROWS[:1], ROWS[1:20], ROWS[20:23], ROWS[23:]]


def total(rows, label="", figure=np.sum):
    return [label, "", "", *figure([row[3:] for row in rows], axis=0).round(2).tolist()]


def by_year(dress):
    return [row for year in YEARS for row in dress(year)]


def changed(column, cells):
    return [[*r[:column], cells.get(i, r[column]), *r[column + 1 :]] for i, r in enumerate(ROWS)]


def as_csv(folder, rows):
    with (folder / "claims.csv").open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(rows)
    return folder / "claims.csv"


def as_xlsx(folder, rows, finish=lambda book, sheet: None):
    with xlsxwriter.Workbook(folder / "claims.xlsx") as book:
        sheet = book.add_worksheet("One")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        finish(book, sheet)
    return folder / "claims.xlsx"


def same(path, columns=LINES, **options):
    """Checks that the clean claims were read, and gives the notes."""
    claims = read_claims_file(path, columns=columns, **options)
    assert claims.columns.T.tolist() == AMOUNTS.tolist()
    return " ".join(claims.notes)


SUMMED = {
    "worded": by_year(lambda year: [*year, total(year, "Total losses 2020")]),
    "unlabelled": by_year(lambda year: [*year, total(year), BLANK]),
    "german": [*by_year(lambda year: [*year, total(year, "Ergebnis")]), total(ROWS, "Gesamt")],
    "above their runs": by_year(lambda year: [total(year, "2020年"), *year]),
    "grand total above": [total(ROWS), *by_year(lambda year: [*year, total(year)])],
    "two levels": [
        *(row for half in (YEARS[:2], YEARS[2:]) for row in [
            *(row for year in half for row in [*year, total(year)]),
            total([row for year in half for row in year]),
        ]),
        total(ROWS),
    ],
    "summary below": [*ROWS, BLANK, ["By year", *BLANK[1:]], *map(total, YEARS)],
}  # fmt: skip


@pytest.mark.parametrize("form", SUMMED)
@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_totals_are_found_by_their_amounts(tmp_path, form, save):
    rows = [HEADER, *SUMMED[form]]
    assert "Totals row left out" in same(save(tmp_path, rows))
    assert CLEAN_CLAIMS([row[3:] for row in rows]) == AMOUNTS.tolist()
    assert "Totals row left out" in FAILPROB([row[3:] for row in rows], 1e6, show="notes")


LAYOUTS = {
    "share after the total": [HEADER, *ROWS, total(ROWS), total(ROWS[:9], "Our share")],
    "statistics": [HEADER, *ROWS, total(ROWS), total(ROWS, "Größte", np.max)],
    "a mean alone": [HEADER, *ROWS, total(ROWS, "Moyenne", np.mean)],
    "insured called Max": [HEADER, *changed(2, {59: "Max"})],
    "insured called Total": [HEADER, *changed(2, {int(AMOUNTS[:, 0].argmax()): "Total SA"})],
    "terms above": [["Bordereau"], ["Cedant", "ABC"], ["Year", 2024], [], HEADER, *ROWS],
    "layers above": [
        ["", "", "Layer", "Limit", "Retention"],
        ["", "", "L1", 5e6, 5e6],
        HEADER,
        *ROWS,
    ],
    "summary above": [["Summary", "", "Year", *LINES], *map(total, YEARS), BLANK, HEADER, *ROWS],
    "header each year": by_year(lambda year: [["Year", *BLANK[1:]], HEADER, *year, BLANK]),
    "column numbers": [HEADER, [1, 2, 3, 4, 5], *ROWS],
}


@pytest.mark.parametrize("form", LAYOUTS)
@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_layouts_give_the_same_claims(tmp_path, form, save):
    path = save(tmp_path, LAYOUTS[form])
    assert same(path) == same(path, columns=())


def with_column(name, cell):
    return [[*HEADER, name], *([*row, cell(i)] for i, row in enumerate(ROWS))]


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        (with_column("Ccy", lambda i: ("USD", "JPY")[i % 2]), "Ccy holds JPY, USD"),
        ([HEADER, ["", "", "", "£000", "£"], *ROWS], "GBP thousands; GBP units"),
        ([HEADER, *ROWS, ["CL-X", "2020-01-01", "Firm", "", ""]], "no amount left out: 1"),
        ([HEADER, *changed(0, {5: "CL-4"})], "Claim numbers repeat: 1 in Claim ID"),
    ],
)
def test_notes(tmp_path, rows, note):
    assert note in same(as_csv(tmp_path, rows))
    assert same(as_csv(tmp_path, [HEADER, *ROWS])) == ""


def test_repeated_rows_and_empty_claims_are_counted(tmp_path):
    path = as_csv(tmp_path, [HEADER, *ROWS, *ROWS[3:6], ["CL-X", "2020-01-01", "Firm", "", ""]])
    claims = read_claims_file(path, blanks="zero")
    assert (claims.columns.shape[1], claims.columns[:, -1].tolist()) == (64, [0, 0])
    assert claims.notes[0].startswith("Rows repeat: 3")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([HEADER, *changed(3, {0: "$1,000.50", 4: "¥20,000.00"})], "row 6.*2 currencies: USD, ¥"),
        ([HEADER, [*ROWS[0][:3], "offen", "offen"], *ROWS], 'row 2.*holds the text "offen"'),
        ([HEADER, *ROWS, total(ROWS[::3])], "row 62 .* is not their sum"),
        ([HEADER, *ROWS[:30], total(ROWS[:30]), *ROWS[30:]], "row 32 is the sum"),
        ([HEADER, *ROWS[:50], total(ROWS[9:50]), *ROWS[50:]], "row 52 is the sum"),
        ([["<html><body><table>"], ["<tr><td>1</td></tr>"]], "is an HTML"),
    ],
)
def test_stops(tmp_path, rows, message):
    with pytest.raises(CotailError, match=message):
        read_claims_file(as_csv(tmp_path, rows), columns=LINES)


@pytest.mark.parametrize(
    ("name", "cell", "doubt"),
    [
        (
            "Paid",
            lambda i, x: round(x * min(1, 0.3 + i % 5 / 4), 2),
            "Paid may be part of Incurred",
        ),
        ("Deckung", lambda i, x: (5e6, 25e6)[i % 2], "Deckung looks like a policy's term"),
        ("Sum insured", lambda i, x: 3 * x + i, "Sum insured looks like a policy's term"),
        ("ALAE", lambda i, x: 100_000 + 7919 * i, "ALAE may hold identifiers"),
        ("ALAE", lambda i, x: f"{x / 1e4:.0f}k", "ALAE has amounts that cannot be read"),
        ("ALAE", lambda i, x: "nil" if i % 30 else x, "ALAE has amounts that cannot be read"),
    ],
)
def test_columns_are_asked_for_unless_there_is_one_reading(tmp_path, name, cell, doubt):
    rows = [[row[0], cell(i, row[3]), row[3]] for i, row in enumerate(ROWS)]
    with pytest.raises(CotailError, match=f"{doubt}.*Choose with --columns"):
        read_claims_file(as_csv(tmp_path, [["ID", name, "Incurred"], *rows]))


def test_what_only_the_workbook_shows(tmp_path):
    def filtered(book, sheet):
        sheet.autofilter("A1:E61")
        sheet.filter_column_list("C", ["Firm 1"])
        sheet.write_row(61, 0, ["Shown", "today", "by me"])
        for cell in "DE":
            sheet.write_formula(f"{cell}62", f"=SUBTOTAL(9,{cell}2:{cell}61)", None, 777.5)

    def in_yen(book, sheet):
        for row, symbol in ((1, "[$$-409]"), (2, "[$¥-411]")):
            sheet.write(row, 3, 5e5, book.add_format({"num_format": symbol + "#,##0"}))

    notes = same(as_xlsx(tmp_path, [HEADER, *ROWS], filtered))
    assert ("row 62 sums up" in notes, "A filter is on" in notes) == (True, True)
    for finish, message in (
        (in_yen, "row 3.*2 currencies: USD, ¥"),
        (lambda _, sheet: sheet.set_column("D:D", options={"hidden": True}), "Indemnity is hidden"),
        (lambda _, sheet: sheet.write("D9", "=D8+1"), "row 9.*never calculated"),
    ):
        with pytest.raises(CotailError, match=message):
            read_claims_file(as_xlsx(tmp_path, [HEADER, *ROWS], finish))


def test_sheets_are_named_and_several_can_be_read(tmp_path):
    def second(header):
        def finish(book, _):
            sheet = book.add_worksheet("Two")
            for number, row in enumerate([header, *ROWS[30:]]):
                sheet.write_row(number, 0, row)

        return as_xlsx(tmp_path, [HEADER, *ROWS[:30]], finish)

    assert same(second(HEADER), sheet="one, Two") == ""
    path = second([*HEADER[:3], "Indemnity (USD)", "ALAE (USD)"])
    assert "only One was read, and Two" in read_claims_file(path, columns=LINES).notes[0]
    with pytest.raises(CotailError, match="have different columns"):
        read_claims_file(path, sheet="One,Two")


@pytest.mark.parametrize(("label", "figure"), [("Total", np.sum), ("Maximum", np.max)])
def test_other_amounts_do_not_make_a_stale_total_a_claim(tmp_path, label, figure):
    more = np.c_[AMOUNTS, AMOUNTS / 3, AMOUNTS / 7].round(2)
    rows = [[f"CL-{i}", 2020, *row] for i, row in enumerate(more.tolist())]
    last = [label, "", *(1.03 * figure(more, axis=0)).round(2)]
    with pytest.raises(CotailError, match="row 62 is labelled as a total"):
        same(as_csv(tmp_path, [["ID", "Year", *LINES, *"ABCD"], *rows, last]))


def test_a_submission_s_amounts_alone_show_the_decimal_mark():
    rows = [[2020, "03.2020", f"{i + 1}.{i + 101}", f"{i + 2}.{i + 301}"] for i in range(20)]
    assert "two ways" in premium_and_notes([["Year", "Month", *LINES], *rows])[0]
    rows = [[2020, *row[3:]] for row in changed(3, {4: "50%"})]
    assert 'the text "50%"' in premium_and_notes([["Year", *LINES], *rows])[0]


def test_a_binary_workbook_shows_its_errors_and_hidden_columns(tmp_path):
    with pytest.raises(CotailError, match="row 5, column 5 .ALAE. holds the error #N/A"):
        same(write_xlsb(tmp_path / "a.xlsb", [HEADER, *changed(4, {3: "#N/A"})]), blanks="zero")
    with pytest.raises(CotailError, match="ALAE is hidden"):
        read_claims_file(write_xlsb(tmp_path / "a.xlsb", [HEADER, *ROWS], hidden_columns=[4]))


def test_every_row_column_and_sheet_is_accounted_for(run, tmp_path):
    def other_sheets(book, _):
        book.add_worksheet("Cover").write(0, 0, "Fire")
        book.add_worksheet("Rates").write_row(0, 0, ["Rate", 0.1])
        book.add_worksheet("Old").hide()

    rows = [["Bordereau"], HEADER, *ROWS[:30], BLANK, *ROWS[30:], total(ROWS)]
    rows += [["CL-X", "2020-01-01", "Firm", "", ""], BLANK, ["Source: the cedant"]]
    path, small = as_xlsx(tmp_path, rows, other_sheets), int((AMOUNTS.max(axis=1) <= 1e5).sum())
    command = "price", path, "--retention", 1e6, "--minimum", 1e5
    figures = json.loads(run(*command, "--json")[1])
    (sheet,) = figures["read"]
    assert (sheet["sheet"], sheet["rows"], sheet["claims"]) == ("One", 67, 60 - small)
    assert [tuple(each.values()) for each in sheet["rows_left_out"][:4]] == [
        ("heading", 3, "1 to 2, 67"),
        ("blank", 2, "33, 66"),
        ("total", 1, "64"),
        ("incomplete", 1, "65"),
    ]
    assert sum(figures["skipped_rows"].values()) == 7 + small
    assert [each["column"] for each in sheet["columns_left_out"]] == HEADER[:3]
    assert {each["sheet"]: each["reason"] for each in figures["sheets_left_out"]} == {
        "Cover": "no numbers",
        "Rates": "other columns",
        "Old": "hidden",
    }
    words = run(*command)[1]
    for text in ("of the 67 rows of sheet One", "1 of totals (row 64)", "Old (hidden)", "Insured"):
        assert text in words
    checked = dict(DATA_CHECK([[*row[3:], None] for row in rows[1:-3]]))
    labels = "heading_rows_at", "blank_rows_at", "total_rows_at", "empty_columns"
    assert [checked[label] for label in labels] == ["1", "32", "63", "3"]


def premium_and_notes(rows):
    years = [["Year", "Exposure"], [2020, 1], [2021, 1]]
    tables = rows, [["Column"], *zip(LINES)], years, [["Retention", "Limit"], [5e5, 5e5]]
    return TREATY_PRICE(*tables, "premium"), str(TREATY_PRICE(*tables, "notes"))


@pytest.mark.parametrize("form", ["worded", "unlabelled", "german", "two levels"])
def test_a_submission_prices_no_total_even_with_a_year(form):
    def dated(rows):
        return [["Year", *HEADER], *([2020 if any(row) else "", *row] for row in rows)]

    rows = dated(SUMMED[form])
    premium, notes = premium_and_notes([*rows[:5], rows[0], *rows[5:]])
    assert premium == premium_and_notes(dated(ROWS))[0]
    assert "Totals" not in notes  # the claims' numbers leave no doubt


def test_a_submission_gets_a_listing_s_stops_and_notes():
    def dated(rows):
        return [["Year", *rows[0]], *([2020, *row] for row in rows[1:])]

    mixed = dated([HEADER, *changed(3, {0: "$1,000.50", 4: "¥20,000.00"})])
    assert "listing row 6, column Indemnity is in ¥" in premium_and_notes(mixed)[0]
    assert "Ccy holds" in premium_and_notes(dated(with_column("Ccy", lambda i: "$£"[i % 2])))[1]
    counted = dated([HEADER, *ROWS[:9], ["", "", "", 9, 9], *ROWS[9:]])
    assert "Rows unlike claims: row 11" in premium_and_notes(counted)[1]
    assert "Rows repeat: 2" in premium_and_notes(dated([HEADER, *ROWS, *ROWS[3:5]]))[1]


def test_odd_files(tmp_path, monkeypatch):
    text = as_csv(tmp_path, [HEADER, *changed(2, dict.fromkeys((3, 4, 5, 6), "ditto"))])
    text.write_bytes(text.read_bytes().replace(b"ditto", b'"'))
    assert same(text) == ""
    path = as_xlsx(tmp_path, [HEADER, *ROWS])
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name.replace("/", "\\"), old.read(name))
    assert same(path) == ""
    locked = b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le")
    for name, content, message in (
        ("~$a.xlsx", b"Me", "lock file"),
        ("a.xlsx", locked, "password"),
    ):
        (tmp_path / name).write_bytes(content)
        with pytest.raises(CotailError, match=message):
            read_claims_file(tmp_path / name)
    monkeypatch.setattr(limits, "MOST_CELLS", 100)
    with pytest.raises(CotailError, match="too large: 61 rows of 5 columns"):
        read_claims_file(text)


def dressed(rng, rows):
    """A clean listing in a random combination of layouts."""
    cuts = np.unique(rng.integers(1, len(rows), rng.integers(1, 9))).tolist()
    years = [rows[a:b] for a, b in zip([0, *cuts], [*cuts, len(rows)])]
    sums, spaced, headed, grand, summary, more, titled = rng.random(7) < 0.5
    label, above = str(rng.choice(["", "Total", "Summe", "小計"])), rng.random() < 0.2
    out = [["Bordereau"], ["Year", 2024], []] * int(titled) + [HEADER]
    for year in years:
        own = [total(year, label)] * int(sums)
        out += [HEADER] * int(headed and year is not years[0])
        out += [*own, *year] if above else [*year, *own]
        out += [BLANK] * int(spaced)
    out += [total(rows, label)] * int(grand)
    out += [total(rows, "Mean", np.mean)] * int(grand and more)
    return out + [total(year, "2020") for year in years] * int(summary and not sums)


@pytest.mark.parametrize("unit", [0.01, 1, 5000])
def test_dressed_listings_give_the_same_claims_or_stop(tmp_path, rng, unit):
    read = 0
    for _ in range(100):
        clean = amounts(rng, int(rng.choice([15, 40, 200])), unit)
        path = as_csv(tmp_path, dressed(rng, described(clean)))
        try:
            claims = read_claims_file(path, columns=LINES)
        except CotailError:
            continue
        assert claims.columns.T.tolist() == clean.tolist(), path.read_text(encoding="utf-8")
        read += 1
    assert read > 70


@pytest.mark.parametrize("width", [1, 2])
@pytest.mark.parametrize("unit", [0.01, 1, 1000])
def test_dressed_ranges_give_the_same_claims_or_stop(rng, unit, width):
    read = 0
    for _ in range(100):
        clean = amounts(rng, int(rng.choice([15, 40, 200])), unit, width)
        cells = [row[3 : 3 + width] for row in dressed(rng, described(clean)) if len(row) > 3]
        if not isinstance(found := CLEAN_CLAIMS(cells), str):
            assert found == clean.tolist(), cells
            read += 1
    assert read > 50


@pytest.mark.parametrize("unit", [0.01, 1000, 50_000])
@pytest.mark.parametrize("size", [10, 30, 300, 5000])
def test_clean_listings_lose_no_row(tmp_path, rng, unit, size):
    for trial in range(min(100, 20_000 // size)):
        clean = amounts(rng, size, unit, width=1 + trial % 2)
        clean = clean[np.argsort(-clean[:, 0])] if trial % 3 == 0 else clean
        path = as_csv(tmp_path, [HEADER[: 3 + clean.shape[1]], *described(clean)])
        assert read_claims_file(path, columns=LINES[: clean.shape[1]]).columns.shape[1] == size
        found = CLEAN_CLAIMS(clean)
        assert found == clean.tolist() or "If it is a claim, move it" in found


def test_converted_amounts_that_add_up_by_chance_are_claims(rng):
    francs = np.r_[57_540, 5850, 63_390, rng.integers(500, 90_000, 57)]
    assert len(CLEAN_CLAIMS(francs / 40.3399)) == 60
