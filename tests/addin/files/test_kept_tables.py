"""Tables as people keep them, each beside its tidy twin."""

import json

import numpy as np
import openpyxl
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P
from pytest import approx

import cotail
from cotail import CotailError
from cotail_addin.files.spreadsheets import Spreadsheet
from cotail_addin.udfs import CLEAN_CLAIMS, DATA_CHECK, EXPOSURE_CURVE, TREATY_PRICE
from tests.submissions import PAST, as_cells, pareto_claims

LISTING = as_cells(pareto_claims(6))
YEARS = [["Year", "GNPI", "Threshold"], *([year, 8e7, 1e6] for year in range(2016, 2027))]
SLIP = [["Layer", "Reinstatements"], ["2m xs 2m", "3 @ 50%"], ["8m xs 4m", "1 @ 100%"]]
BANDS = [["From", "To", "Premium", "Loss ratio", "Curve"]]
BANDS += [[0, 3e6, 8e6, 0.5, 2], [3e6, 8e6, 5e6, 0.5, 3], [8e6, 16e6, 2e6, 0.5, 4]]
RATED = {"listing": LISTING, "lines": [["Column"], ["Incurred"]], "years": YEARS, "layers": SLIP}
EXPOSED = {"listing": None, "lines": None, "years": None, "layers": SLIP, "profile": BANDS}


def added(rows, **columns):
    for name, cells in columns.items():
        cells = cells if isinstance(cells, list) else [cells] * (len(rows) - 1)
        rows = [[*row, cell] for row, cell in zip(rows, [name.replace("_", " "), *cells])]
    return rows


def under(rows, *texts):
    return [*rows, *([text, *[None] * (len(rows[0]) - 1)] for text in texts)]


def titled(text, rows):
    return [[text, *[None] * (len(rows[0]) - 1)], *rows]


def divided(rows, factor, *places):
    return [
        rows[0],
        *([x / factor if j in places else x for j, x in enumerate(row)] for row in rows[1:]),
    ]


def turned(rows):
    return list(map(list, zip(*rows)))


def named_bands(*names):
    return [["Band", *BANDS[0][2:]], *([name, *row[2:]] for name, row in zip(names, BANDS[1:]))]


def on_curves(first, second):
    profile = [
        BANDS[0],
        *([*row[:4], name] for row, name in zip(BANDS[1:], (first, first, second))),
    ]
    return {"profile": profile, "curves": [["Share", first, second], [0.2, 0.7, 0.4], [1, 1, 1]]}


def history(columns, cell):
    """``cell`` gives a claim's entries from its amounts by year-end. Each is listed late."""
    rows = [["Claim", "Year", *columns]]
    for claim, year, loss in LISTING[1:-6]:
        path = [loss * 0.8 ** (end == year + 1 < 2025) if end > year else None for end in PAST]
        rows.append([claim, year, *cell(path, year)])
    return {"listing": LISTING[:-6], "history": rows}


BY_YEAR_END = history(PAST.tolist(), lambda path, year: path)
TWO_LINES = added(LISTING, PA=[row[2] * (i % 2) for i, row in enumerate(LISTING[1:])])
TWO_ROWS = [
    ["Claim", "Year", "Gross", None, "Net", None],
    [None, None, "Paid", "Incurred", "Paid", "O/S"],
]
TWO_ROWS += [[*row[:2], row[2] / 2, row[2], row[2] / 4, row[2] / 5] for row in LISTING[1:]]
MARKET = [
    ["Cedant", "Threshold", "Incurred"],
    *(["AB"[i % 2], 9e5, row[2]] for i, row in enumerate(LISTING[1:])),
]
CLAUSED = added(SLIP, Inflation=0.03, Pattern="0;0;50%;50%")
LONG_NAME = "Incurred to date net of salvage"

# The submission; the twin's changes; the kept table's.
SAME = {
    "a line named like a unit": (
        RATED | {"listing": TWO_LINES},
        {"lines": [["Column"], ["Incurred"], ["PA"]]},
        {"lines": [["Column"], ["PA"], ["Incurred"]]},
    ),
    "a line named like a footnote": (
        RATED,
        {"listing": TWO_LINES, "lines": [["Column"], ["Incurred"], ["PA"]]},
        {
            "listing": [[*LISTING[0], LONG_NAME], *TWO_LINES[1:]],
            "lines": [["Column"], ["Incurred"], [LONG_NAME]],
        },
    ),
    "a header in two rows": (RATED, {}, {"listing": TWO_ROWS}),
    "its rows joined": (
        RATED,
        {},
        {"listing": TWO_ROWS, "lines": [["Column"], ["Gross Incurred"]]},
    ),
    "a wrapped header": (
        RATED,
        {"layers": added(SLIP, AAL=5e6)},
        {"layers": [[None, None, "Aggregate"], *added(SLIP, limit=5e6)]},
    ),
    "a group's unit": (
        RATED | {"years": [row[:2] for row in YEARS]},
        {},
        {
            "years": [
                ["Year", "Income (EUR m)", None],
                [None, "GNPI", "Rate change"],
                *([row[0], 80, 0] for row in YEARS[1:]),
            ]
        },
    ),
    "units above the header": (
        RATED,
        {},
        {
            "years": [
                [None, "EUR m", "EUR '000"],
                YEARS[0],
                *([row[0], 80, 1000] for row in YEARS[1:]),
            ]
        },
    ),
    "footnotes": (
        RATED,
        {},
        {
            name: under(rows, None, "2026 is only an estimate, as the cedant says")
            for name, rows in RATED.items()
        },
    ),
    "a section's title": (
        RATED,
        {},
        {"listing": [*under(LISTING[:9], "Later years"), *LISTING[9:]]},
    ),
    "a number in a title": (
        RATED,
        {},
        {
            "listing": titled("Claims over 1,000", LISTING),
            "layers": titled("Top 1000 risks, xs EUR 2m", SLIP),
        },
    ),
    "a unit in a title": (
        RATED,
        {},
        {"years": titled("In millions of euros", divided(YEARS, 1e6, 1, 2))},
    ),
    "a unit in the listing's title": (
        RATED | {"years": titled("In EUR", YEARS)},
        {},
        {"listing": titled("All in kEUR, at 30.06.2026", divided(LISTING, 1e3, 2))},
    ),
    "a unit in the profile's title": (
        EXPOSED,
        {},
        {"profile": titled("Risks, £000", divided(BANDS, 1e3, 0, 1, 2))},
    ),
    "millions in digits": (
        RATED,
        {},
        {"years": [["Year", "GNPI (x 1,000,000)", "Threshold"], *divided(YEARS, 1e6, 1)[1:]]},
    ),
    "a figure's own unit": (
        RATED,
        {},
        {
            "layers": [
                ["Estimated GNPI (EUR m)", 80, None],
                ["Retention", "Limit", "Reinstatements"],
                [2e6, 2e6, "3 @ 50%"],
                [4e6, 8e6, "1 @ 100%"],
            ]
        },
    ),
    "turned years with their units": (
        RATED,
        {},
        {"years": turned([YEARS[0], ["Unit", "EUR m", "EUR m"], *divided(YEARS, 1e6, 1, 2)[1:]])},
    ),
    "bands with names and remarks": (
        EXPOSED,
        {},
        {"profile": named_bands("A: 0-3m", "3 bis 8 Mio", "8-16m (max)")},
    ),
    "a subtotal with only its range": (
        EXPOSED,
        {},
        {"profile": [*BANDS[:3], [0, 8e6, 13e6, 0.5, 3], BANDS[3]]},
    ),
    "years in two digits": (
        RATED,
        {},
        {"listing": [LISTING[0], *([c, y - 2000, x] for c, y, x in LISTING[1:])]},
    ),
    "Year before another kind of year": (
        RATED,
        {},
        {"listing": [["AY", *LISTING[0]], *([2016, *row] for row in LISTING[1:])]},
    ),
    "turned layers": (
        RATED,
        {},
        {
            "layers": [
                [None, "A", "B"],
                ["Limit", 2e6, 8e6],
                ["Priority", 2e6, 4e6],
                ["Reinstatements", "3 @ 50%", "1 @ 100%"],
            ]
        },
    ),
    "turned years with no corner": (
        RATED,
        {},
        {"years": turned([[None, *YEARS[0][1:]], *YEARS[1:]])},
    ),
    "turned curves": (
        EXPOSED | on_curves("Homes", "Works"),
        {},
        {"curves": turned(on_curves("Homes", "Works")["curves"])},
    ),
    "a remark on a year": (RATED, {}, {"years": [*YEARS[:-1], ["2026 (EPI)", 8e7, 1e6]]}),
    "as to amount": (RATED, {}, {"layers": [*SLIP[:2], ["8m xs 4m", "1 @ 100% as to amount"]]}),
    "a column not used": (RATED, {}, {"layers": added(SLIP, **{"AAD_(not_used)": 1e6})}),
    "all bands": (
        EXPOSED,
        {},
        {"profile": [*named_bands("0-3m", "3m-8m", "8m-16m"), ["All bands", 15e6, 0.5, 3]]},
    ),
    "a total with only its range": (EXPOSED, {}, {"profile": [*BANDS, [0, 16e6, 15e6, 0.5, 3]]}),
    "a subtotal": (
        EXPOSED,
        {},
        {
            "profile": [
                *named_bands("0-3m", "3m-8m"),
                ["Small risks total", 13e6, 0.5, 3],
                ["8m-16m", 2e6, 0.5, 4],
            ]
        },
    ),
    "a shared suffix": (EXPOSED, {}, {"profile": named_bands("0-3m", "3-8m", "8 to 16 million")}),
    "upper ends": (EXPOSED, {}, {"profile": named_bands("up to 3m", "< 8m", "up to 16m")}),
    "upper ends alone, falling": (
        EXPOSED,
        {},
        {"profile": [row[1:] for row in (BANDS[0], *BANDS[:0:-1])]},
    ),
    "curves named by numbers": (EXPOSED, on_curves("Homes", "Works"), on_curves(2, 3)),
    "names that differ by a sign": (
        EXPOSED,
        on_curves("Homes", "Works"),
        on_curves("Fire <8m", "Fire >8m"),
    ),
    "a market's other headers": (
        RATED,
        {"market": MARKET},
        {"market": [["Cedant name", "Notification limit", "Incurred"], *MARKET[1:]]},
    ),
    "ages from an empty 0": (
        RATED,
        BY_YEAR_END,
        history(range(10), lambda path, year: path[year - 2016 :] + [None] * (year - 2016)),
    ),
    "paid and outstanding": (
        RATED,
        BY_YEAR_END,
        history(
            [f"{part} {end}" for end in PAST for part in ("Paid", "O/S")],
            lambda path, year: [x and x * share for x in path for share in (0.25, 0.75)],
        ),
    ),
}


def rates(tables):
    quote = cotail.quote_submission(**tables)
    return quote.prices(full=True)[["rate_on_line", "slip_rate"]].to_numpy(), quote.cautions


@pytest.mark.parametrize("case", SAME)
def test_the_twin_s_price_with_no_more_cautions(case):
    tables, twin, kept = SAME[case]
    (wanted, usual), (found, cautions) = rates(tables | twin), rates(tables | twin | kept)
    assert found == approx(wanted, rel=1e-6)
    assert [text[:16] for text in cautions] == [text[:16] for text in usual]


def test_paid_and_outstanding_in_a_row_for_each_valuation():
    header, *claims = BY_YEAR_END["history"]
    rows = [
        [*c[:2], end, x / 4, 3 * x / 4] for c in claims for end, x in zip(header[2:], c[2:]) if x
    ]
    long = BY_YEAR_END | {"history": [["Claim", "Year", "As at", "Paid", "Outstanding"], *rows]}
    assert rates(RATED | long)[0] == approx(rates(RATED | BY_YEAR_END)[0])


def test_a_curve_in_whole_per_cents():
    shares = np.arange(1, 21) / 20
    values = np.round(EXPOSURE_CURVE(3, [shares.tolist()])[0], 2)
    curves = [["Share", "Homes"], *zip(shares, values)]
    exact, rounded = ([BANDS[0], *([*row[:4], c] for row in BANDS[1:])] for c in (3, "Homes"))
    found = rates(EXPOSED | {"profile": rounded, "curves": curves})[0]
    assert found == approx(rates(EXPOSED | {"profile": exact})[0], rel=0.03)


def test_an_open_top_band_ends_where_the_caution_says():
    sized = added(BANDS, Size=[1e6, 5e6, 1e7])
    closed = rates(EXPOSED | {"profile": sized})[0]
    for top in (
        [*sized[:3], [8e6, None, *sized[3][2:]]],
        added(named_bands("0-3m", "3-8m", "8m+"), Size=[1e6, 5e6, 1e7]),
    ):
        found, (caution,) = rates(EXPOSED | {"profile": top})
        assert found == approx(closed)
        assert "over 8,000,000 were taken to end at 16,000,000" in caution


LIMIT_FACTORS = {
    "curves": [["Limit", "GL"], [1e6, 1], [5e6, 1.6]],
    "profile": [["Policy limit", "Premium", "Loss ratio", "Curve"], ["unlimited", 3e6, 0.6, "GL"]],
}
CAUTIONED = {
    "Claim numbers are missing: 40 of 60": RATED
    | {"listing": [*LISTING[:21], *([None, *row[1:]] for row in LISTING[21:])]},
    "PA states none, and was taken to be in thousands": RATED
    | {
        "listing": [["Claim", "Year", "Incurred (£000)", "PA"], *divided(TWO_LINES, 1e3, 2, 3)[1:]],
        "lines": [["Column"], ["Incurred"], ["PA"]],
        "years": titled("In GBP", YEARS),
    },
    "GBP units (listing); USD units (layers)": RATED
    | {"listing": titled("In GBP", LISTING), "layers": [["Layer"], ["$2m xs $2m"]]},
    "was applied to From and To": EXPOSED
    | {"profile": titled("Premiums in EUR '000", divided(BANDS, 1e3, 0, 1, 2))},
    "it looks like a total, and was priced as a band": EXPOSED
    | {"profile": [*BANDS, [0, 16e6, 15.4e6, 0.5, 3]]},
    'Text beside the slip was not priced: "AAD 500,000"': RATED
    | {"layers": added(SLIP, Remarks=["AAD 500,000", "new"])},
    'Text above the slip was not priced: "Brokerage 0.1"': RATED
    | {"layers": [["Brokerage", 0.1], *SLIP]},
    "the amounts in years are in EUR and USD": RATED
    | {"years": added(YEARS, Currency=["USD"] * 4 + ["EUR"] * 7)},
    '"(8m, 16m]" was taken as a name': EXPOSED
    | {"profile": added(named_bands("0-3m", "3-8m", "(8m, 16m]"), Size=[1e6, 5e6, 1e7])},
    "gross and net rows were added up": EXPOSED
    | {"profile": added(BANDS, Basis=["Gross", "Net", "Net"])},
    "row 62 of the listing: it looks like attritional": RATED
    | {"listing": [*LISTING, ["Sundry 2025", 2025, 3e6]]},
    'it is "Declined"': RATED | {"listing": added(LISTING, Status=["Declined", *["open"] * 59])},
    '"Claims not covered" were read as claims': RATED
    | {"listing": [*under(LISTING[:50], "Claims not covered"), *LISTING[50:]]},
    "Check Reinstatements: it is empty": RATED
    | {"layers": {"Layer": ["2m xs 2m"], "Reinstatements": [None]}},
    "Check Loading: 1.2 adds 120%": RATED | {"layers": added(SLIP, Loading=1.2)},
    "Check Corridor to: 1.1 is tiny": EXPOSED
    | {"layers": added(SLIP, Corridor_from=0.7, Corridor_to=1.1)},
    "its limit factors end at 5,000,000": EXPOSED | LIMIT_FACTORS,
    "Check Share: in profile it is filled only in part": EXPOSED
    | {"profile": added(BANDS, Share=[0.5, None, None])},
    "Check Cedant: in market": RATED
    | {"market": [*MARKET[:3], *([None, *row[1:]] for row in MARKET[3:])]},
    '"Notified from" was passed over': RATED
    | {"market": [["Cedant", "Notified from", "Incurred"], *MARKET[1:]]},
    "thousands (years, row 14)": RATED
    | {"years": under(YEARS, None, "All amounts are in EUR '000")},
    "millions (years, row 1)": RATED
    | {"years": titled("GNPI in thousands, limits in millions", divided(YEARS, 1e3, 1, 2))},
    "Text under the slip was not priced": RATED | {"layers": under(SLIP, "All have an AAD of 1m")},
    "Check row 5 of profile: it looks like a total": EXPOSED
    | {"profile": [*BANDS, [1e6, 9e6, 15e6, 0.5, 3]]},
    "more than the treaty year's GNPI of 80,000": RATED | {"years": divided(YEARS, 1e3, 1)},
    "next to nothing beside the treaty year's GNPI": RATED | {"years": divided(YEARS, 1e-6, 1)},
    "the programme costs nothing": EXPOSED | {"profile": divided(BANDS, 1e3, 0, 1, 2)},
    "Claims left out: 43 claims below": RATED | {"years": divided(YEARS, 1 / 2.2, 2)},
}


@pytest.mark.parametrize("words", CAUTIONED)
def test_a_caution_is_given_once(words):
    assert sum(words in text for text in rates(CAUTIONED[words])[1]) == 1


def test_a_programme_that_costs_nothing_has_one_caution_for_all_its_layers():
    assert len(rates(CAUTIONED["the programme costs nothing"])[1]) == 1


STOPPED = {
    'listing has no column "Year" or "Date"': RATED | {"listing": [row[::2] for row in LISTING]},
    'listing has two columns named "Year"': RATED | {"listing": added(LISTING, Year=2020)},
    "that is a column of amounts, not of limits": RATED
    | {"lines": [["Column", "Limit column"], ["Incurred", "Incurred"]]},
    '"Incurred" is listed twice': RATED | {"lines": [["Column"], ["Incurred"], ["Incurred"]]},
    "market and history go with a listing": EXPOSED | {"market": MARKET},
    "curves serves a profile": RATED | {"curves": on_curves("A", "B")["curves"]},
    '"Tiered by territory" is unknown': RATED
    | {"lines": [["Column", "Role"], ["Incurred", "Tiered by territory"]]},
    'group "Gross", which is no column. It has: Gross Paid, Incurred': RATED
    | {"listing": TWO_ROWS, "lines": [["Column"], ["Gross"]]},
    'headed "Date notified" and holds dates': RATED
    | {
        "listing": added(LISTING, Date_notified=list(range(43_000, 43_060))),
        "lines": [["Column"], ["Incurred"], ["Date notified"]],
    },
    'no column "Total incured loss"': RATED
    | {"lines": [["Column"], ["Incurred"], [None], ["Total incured loss"]]},
    'no column "Fire >5m"': RATED
    | {
        "listing": [[*LISTING[0][:2], "Fire <5m"], *LISTING[1:]],
        "lines": [["Column"], ["Fire >5m"]],
    },
    '"2 @ 0,100%" is unclear': RATED | {"layers": [SLIP[0], ["2m xs 2m", "2 @ 0,100%"]]},
    "Index clause holds the error #N/A. Correct it. Likewise in 1 more cell: row 3": RATED
    | {"layers": added(CLAUSED, Index_clause="#N/A")},
    "Index margin: a franchise": RATED
    | {"layers": added(CLAUSED, Index_clause="franchise", Index_margin="n/a")},
    "could be read two ways": EXPOSED
    | {"profile": [BANDS[0], [*BANDS[1][:4], "mbbefd 3,669;30,569"]]},
    "an open band needs its mean": EXPOSED | {"profile": named_bands("0-3m", "3-8m", "over 8m")},
    "layers row 3, column Layer": RATED
    | {"layers": under(SLIP[:2], "Top layer: 8m xs 4m with an AAD")},
    "years column 3, row GNPI holds the text": RATED
    | {"years": turned([*YEARS[:2], [2017, "tba", 1e6], *YEARS[3:]])},
    '"Brokrage %", over numbers. The nearest are': RATED
    | {"layers": added(SLIP, **{"Brokrage_%": 10})},
    "curves has two columns named": EXPOSED | on_curves("Homes", "homes"),
    "as Paid 2024 and Outstanding 2024": RATED
    | history([f"Paid {end}" for end in PAST], lambda path, year: path),
}


@pytest.mark.parametrize("words", STOPPED)
def test_a_stop_has_one_message_for_its_one_cause(words):
    with pytest.raises(CotailError) as raised:
        cotail.quote_submission(**STOPPED[words])
    assert words in str(raised.value)
    assert "\n" not in str(raised.value)


def test_the_account_says_what_was_left_out(run, tmp_path):
    years = added(
        under(YEARS, None, "The last year is an estimate"), Remark=["none"] * 11 + [None] * 2
    )
    total = ["Total", None, sum(row[2] for row in LISTING[1:])]
    tables = RATED | {"listing": [*LISTING, ["C9999", 2020, 5.0], total], "years": years}
    wanted = [
        ["years", "Footnotes left out: row 14."],
        ["years", 'Columns passed over: "Remark".'],
        ["years", "Not used: Threshold in row 12, since the year has no record in use."],
        ["listing", "Totals left out: row 63."],
        ["listing", "1 row left out, below the year's threshold: row 62."],
        ["listing", "Not used: Claim, since it only names the claims."],
    ]
    assert TREATY_PRICE(**tables, show="reading") == wanted
    assert TREATY_PRICE(**tables, show="cautions") == TREATY_PRICE(**RATED, show="cautions")
    workbook(tables).save(tmp_path / "all.xlsx")
    assert [
        list(each.values()) for each in json.loads(run("quote", "all.xlsx", "--json")[1])["reading"]
    ] == wanted
    printed = run("quote", "all.xlsx")[1]
    assert [text in printed for _, text in wanted] == [True, True, False, True, True, False]


def workbook(tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        for row in rows or ():
            (book[name] if name in book else book.create_sheet(name)).append(row)
    return book


def test_a_workbook_shows_its_merges_and_percentages(run, tmp_path):
    def premiums(book):
        book.save(tmp_path / "all.xlsx")
        code, printed = run("quote", "all.xlsx", "--json")
        return code or [layer["premium"] for layer in json.loads(printed)["layers"]]

    tidy = EXPOSED | {"profile": added(BANDS, Share=0.5), "layers": added(SLIP, Loading=0.2)}
    book = workbook(tidy | {"layers": added(SLIP, **{"Loading_(%)": 0.2})})
    book["profile"].merge_cells("F2:F4")
    for cell in ("C2", "C3"):
        book["layers"][cell].number_format = "0%"
    assert premiums(book) == approx(premiums(workbook(tidy)))
    book = workbook(tidy | {"layers": added(SLIP, AAD=0.8)})
    book["layers"]["C2"].number_format = "0.0%"
    assert "row 2, column AAD: it shows as 80%, and must be an amount" in premiums(book)


def test_what_else_a_workbook_shows(run, tmp_path):
    def quoted(book):
        book.save(tmp_path / "all.xlsx")
        found = json.loads(run("quote", "all.xlsx", "--json")[1])
        return [layer["slip_rate"] for layer in found["layers"]], " ".join(found["notes"])

    book = workbook(EXPOSED | {"profile": titled("Band (EUR '000)", divided(BANDS, 1e3, 0, 1))})
    book["profile"].merge_cells("A1:B1")
    assert quoted(book) == quoted(workbook(EXPOSED))
    book = workbook(RATED | {"years": [["Year", "GNPI (EUR '000)", "Threshold"], *YEARS[1:]]})
    for cell in book["years"]["B"]:
        cell.number_format = "#,##0,"
    assert quoted(book) == quoted(workbook(RATED))
    book["listing"].merge_cells("C5:C6")
    book["listing"].row_dimensions[9].hidden = True
    assert "Merged amounts: one in row 5" in quoted(book)[1]
    assert "Rows are hidden" in quoted(book)[1]


@pytest.mark.parametrize("again", [["PA", "Incurred"], ["Incurred (EUR '000)", "PA"]])
def test_a_header_that_comes_again_in_another_order_or_unit_stops(again):
    listing = [*TWO_LINES[:31], ["Claim", "Year", *again], *TWO_LINES[31:]]
    assert "listing row 32" in TREATY_PRICE(**RATED | {"listing": listing})


def test_older_and_open_formats_show_their_merges(tmp_path):
    old = xlwt.Workbook()
    old.add_sheet("One").write_merge(1, 3, 0, 1, 0.5)
    old.save(tmp_path / "a.xls")
    document, sheet = OpenDocumentSpreadsheet(), Table(name="One")
    for spans in (0, 3):
        cell = TableCell(
            valuetype="float",
            value=0.5,
            numberrowsspanned=spans or 1,
            numbercolumnsspanned=2 if spans else 1,
        )
        cell.addElement(P(text="0.5"))
        sheet.addElement(row := TableRow())
        row.addElement(cell)
        row.addElement(CoveredTableCell())
    document.spreadsheet.addElement(sheet)
    document.save(tmp_path / "a.ods")
    for name in ("a.xls", "a.ods"):
        grid = Spreadsheet(name, (tmp_path / name).read_bytes()).read("One")
        assert list(grid.formats.merges) == [((1, 0), (3, 1))]


def test_a_range_of_amounts_is_read_by_the_same_rules():
    amounts = [row[2:4] for row in TWO_LINES[1:]]
    header = [
        ["Fires, over 1,000", None, None],
        ["Fire", "PA", "Limit (not used)"],
        ["£000", "£000", None],
    ]
    cells = under([*header, *([*row, 5e6] for row in amounts)], "Source: the cedant's books")
    assert CLEAN_CLAIMS(cells) == amounts
    checked = dict(DATA_CHECK(cells))
    assert "Footnote left out: the text from row 64" in checked["notes"]
    above = dict(DATA_CHECK([["Year", 2024], ["Fire", "PA"], *amounts]))
    assert "Rows above the header left out: claims start at row 3" in above["notes"]
    assert "No claim exceeds the minimum" in CLEAN_CLAIMS(cells, None, 1e12)
    assert (checked["name2"], checked["heading_rows_at"]) == ("PA (£000)", "1 to 3, 64")


def test_a_workbook_s_page_has_each_caution_once(run, tmp_path):
    years = added(YEARS, Currency=["USD"] * 4 + ["EUR"] * 7)
    workbook(RATED | {"listing": [*LISTING, LISTING[5]], "years": years}).save(
        tmp_path / "all.xlsx"
    )
    assert run("quote", "all.xlsx", "--out", "quote.xlsx")[0] == 0
    page = openpyxl.load_workbook(tmp_path / "quote.xlsx", data_only=True)["Quote"]
    texts = " ".join(str(cell.value) for cell in page["A"])
    assert (texts.count("Rows repeat"), texts.count("are in EUR and USD")) == (1, 1)


ACCOUNTED = {
    "Turned: its headers run down the side.": {"years": turned(YEARS)},
    "Unit taken from a title: EUR millions.": {"years": titled("EUR m", divided(YEARS, 1e6, 1, 2))},
    "1 row left out, outside the years in use: row 2.": BY_YEAR_END
    | {
        "history": [
            BY_YEAR_END["history"][0],
            ["Old", 2015, *[2e6] * 10],
            *BY_YEAR_END["history"][1:],
        ]
    },
    "1 row left out, below its Threshold: row 62.": {"market": [*MARKET, ["A", 9e5, 5.0]]},
    "1 row left out, with no premium: row 5.": {"profile": [*BANDS, [16e6, 2e7, 0, 0.5, 4]]},
    "Not used: Risks in row 2, 3 and 4,": {"profile": added(BANDS, Risks=9)},
    "Not used: Pattern in row 2 and 3,": {"layers": CLAUSED},
    "Not used: Spare, since no band names it.": on_curves("A", "B")
    | {"curves": added(on_curves("A", "B")["curves"], Spare=[0.5, 1])},
    "Not used: Event,": {"listing": added(LISTING, Event="none")},
    "Not used: Status in row 2,": {"listing": added(LISTING, Status="open")},
}


@pytest.mark.parametrize("words", ACCOUNTED)
def test_an_entry_of_the_account(words):
    reading = cotail.quote_submission(**RATED | ACCOUNTED[words]).reading
    assert sum(text.startswith(words) for _, text in reading) == 1
