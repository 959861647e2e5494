"""A schema of its own, to show that the reader knows nothing else."""

import datetime
import math
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from cotail.tables.cells import Context
from cotail.tables.dates import Dates, Inception, Year
from cotail.tables.entries import read_entries
from cotail.tables.faults import Faults, TableError
from cotail.tables.grid import Formats, Grid
from cotail.tables.header_rows import Expected
from cotail.tables.kinds import NO_CAP, Amount, Ratio, Word
from cotail.tables.layout import as_grid, find_table
from cotail.tables.matching import match_columns
from cotail.tables.schema import NOT_NEGATIVE, Field, Schema

FEE = Field("Fee", Amount(), "", aliases=("Charge",), default=0.0, checks=(NOT_NEGATIVE,))
CAP = Field("Cap", Amount(NO_CAP), "")
SHARE = Field("Share", Ratio(usual=(0.02, 1)), "")
BASIS = Field("Basis", Word({"gross": ("FGU",), "net": ()}), "", default="gross")
YEAR, DATE = Field("Year", Year(), ""), Field("Date", Dates(), "")
START = Field("Start", Inception(), "")
SCHEMA = Schema("fees", "fee", (FEE, CAP, SHARE, BASIS, YEAR, DATE, START), refused=("Swing",))
CONTEXT = Context(years=(2016, 2026))


def table_of(schema, source):
    return find_table(schema.name, as_grid(schema, source), Expected(schema))


def read(source, context=CONTEXT):
    faults, table = Faults(), table_of(SCHEMA, source)
    places = match_columns(SCHEMA, table, faults)
    entries = read_entries(SCHEMA, table, places, context, faults)
    faults.raise_any()
    return entries, [
        title for place, title in enumerate(table.titles) if place not in places.values()
    ]


def column(field, *cells, header=None, context=CONTEXT):
    return read([[header or field.name], *zip(cells)], context)[0][field].tolist()


@pytest.mark.parametrize(
    ("cell", "amount"),
    [
        *[(text, 5e6) for text in ("5m", "5 M", "EUR 5m", "£5mn", "5 Mio. €", "5,000,000")],
        *[("1.1m", 1_100_000), ("2,5m", 2.5e6), ("750k", 7.5e5), ("0.25bn", 2.5e8)],
        *[("Nil", 0), ("500,000", 5e5), ("500.000", 5e5), (Decimal("2.5"), 2.5)],
    ],
)
def test_amounts(cell, amount):
    assert column(FEE, cell) == [amount]


def test_an_amount_with_a_unit_is_converted_to_the_listing_s():
    thousands = Context(money_unit=1000)
    assert column(FEE, 5, "5m", context=thousands) == [5, 5000]
    assert column(FEE, 5, "750k", header="Fee (EUR m)", context=thousands) == [5000, 750]
    assert column(FEE, 5000, header="Charge (EUR)", context=thousands) == [5]
    assert read([["Fee", "Cap"], ["£m", None], [5, math.inf]])[0][FEE].tolist() == [5e6]
    assert column(CAP, "Unlimited", "none", math.inf) == [math.inf] * 3


def test_a_percent_sign_in_the_header():
    assert column(SHARE, 12.5, 0.5, "5%", header="Share (%)") == [0.125, 0.005, 0.05]
    assert column(SHARE, 0.125, header="Share %") == [0.125]  # a cell that shows as 12.5%
    assert "could be 2% or 200%" not in str(column(SHARE, 2, header="Share %"))
    with pytest.raises(TableError, match="unknown header"):
        read([["Fee %"], [5]])


def test_a_percentage_that_could_be_either_stops():
    wide = Field("Rate", Ratio(usual=(0.001, 0.5)), "")
    schema, faults = Schema("fees", "fee", (wide,)), Faults()
    read_entries(schema, table_of(schema, [["Rate (%)"], [0.2]]), {wide: 0}, CONTEXT, faults)
    with pytest.raises(TableError, match="0.2 could be 0.2% or 20%"):
        faults.raise_any()


@pytest.mark.parametrize(
    "cell", [2016, "2016.0", "2016/17", "2016-2017", "UY 2016", "2016 (est)", "2016E", 16, "16/17"]
)
def test_years(cell):
    assert column(YEAR, cell) == [2016]


@pytest.mark.parametrize(
    "cell", ["2016/18", "2016 and prior", "2016 (9 months)", 2016.5, True, 1066]
)
def test_what_is_no_year(cell):
    with pytest.raises(TableError, match="row 2, column Year: .* is not a year"):
        column(YEAR, cell)


def test_the_years_settle_two_digits():
    assert column(YEAR, 72, 27, 28) == [1972, 2027, 1928]
    assert column(DATE, "15-Mar-16", "15-Mar-25")[1] == (datetime.date(2025, 3, 15),)
    assert column(DATE, "21/03/05", "24/11/02")[0] == (datetime.date(2021, 3, 5),)
    with pytest.raises(TableError, match="two-digit year"):
        column(YEAR, 16, context=Context())
    # One impossible day must not turn the whole column round.
    with pytest.raises(TableError, match="row 4, column Date"):
        column(DATE, "05/03/21", "06/03/22", "31/02/22")


def test_a_date_keeps_each_reading_that_its_column_allows():
    march, january = datetime.date(2020, 3, 1), datetime.date(2020, 1, 3)
    assert column(DATE, "01/03/2020") == [(march, january)]
    assert column(DATE, "01/03/2020", "13/03/2020")[0] == (march,)
    assert read(Grid([["Date", 42429]], Formats(dates_from_1904=True)))[0][DATE][0] == (march,)


@pytest.mark.parametrize("cell", ["1 July 2026", "01/07/2026", "07/01/2026", "1 Jul", "July 1st"])
def test_an_inception(cell):
    (start,) = column(START, cell)
    assert (start.month, start.day) == (7, 1)


def test_an_inception_in_doubt_stops():
    with pytest.raises(TableError, match="two ways"):
        column(START, "05/04/2026")


def test_a_rule_of_dashes_under_the_header_is_no_row():
    assert read([["Fee", "Share"], ["-", None], [5, "(2%)"]])[0][SHARE].tolist() == [-0.02]


def test_unknown_columns():
    rows = [["", "Charge", "Remark", "Ends", "Swing"], [0, 5, "see note 3", "2026-12-31", "no"]]
    entries, notes = read(rows)
    assert notes == ["", "Remark", "Ends", "Swing"]
    assert (entries[FEE].tolist(), entries[BASIS].tolist(), CAP in entries) == (
        [5],
        ["gross"],
        False,
    )
    for cell in (3, "3", "5m", "10%", "1 @ 50%"):
        with pytest.raises(TableError, match='unknown header, "Extra", over numbers'):
            read([["Fee", "Extra"], [5, cell]])
    with pytest.raises(TableError, match="looks like a term of the treaty"):
        read([["Fee", "Swing plan"], [5, "yes"]])
    with pytest.raises(TableError, match='two columns for Fee: "Fee" and "Charge"'):
        read([["Fee", "Charge"], [5, 6]])


def test_every_fault_is_listed_and_a_cell_gets_the_first():
    with pytest.raises(TableError) as raised:
        read([["Fee", "Basis"], *[[-1, "net"]] * 7, ["#N/A", "ceded"]])
    error = pickle.loads(pickle.dumps(raised.value))
    assert error.brief.startswith(
        "3 faults. The first: fees row 9, column Fee holds the error #N/A"
    )
    assert '"ceded" is unknown. Use one of: gross, net' in str(error)
    assert "Likewise in 6 more cells: row 3, 4, 5, 6 and 2 more." in str(error)


class ColumnarFrame:
    """As much of a polars frame as the reader uses."""

    def __init__(self, **columns):
        self._columns, self.columns = columns, list(columns)

    def get_column(self, name):
        return pd.Series(self._columns[name], dtype=object)


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"Fee": [1, 2]}, index=[2016, 2017]),
        pd.DataFrame({"Fee": [1, 2]}, index=pd.Index([2016, 2017], name="Year")),
        pd.DataFrame({"Fee": pd.array([1, 2]), "Year": [2016, 2017], "Cap": pd.NA}, index=[7, 9]),
        [{"Fee": "1.000", "Year": 2016}, {"Fee": "2.000", "Year": 2017}],
        np.array([(1, 2016), (2, 2017)], [("Fee", float), ("Year", int)]),
        ColumnarFrame(Fee=[Decimal(1), Decimal(2)], Year=[2016, 2017]),
    ],
)
def test_frames(frame):
    entries = read(frame)[0]
    assert (entries[FEE].tolist(), entries[YEAR].tolist()) == ([1, 2], [2016, 2017])


def test_a_date_index():
    frame = pd.DataFrame({"Fee": [1]}, index=pd.to_datetime(["2020-03-01"]))
    assert read(frame)[0][DATE].tolist() == [(datetime.date(2020, 3, 1),)]


def test_equal_values_have_equal_keys():
    first, second, third = (read([["Fee"], [cell]])[0].key for cell in ("5m", 5e6, 5.1e6))
    assert first == second != third
