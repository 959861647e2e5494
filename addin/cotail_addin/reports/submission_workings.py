"""What stands behind a submission's Quote sheet: Cotail's block results, and plain formulas."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlsxwriter.utility import xl_rowcol_to_cell

from cotail.submission.experience import YEAR_HEADER
from cotail.submission.inputs import Submission
from cotail.submission.programme import Programme
from cotail.submission.tables import Table
from cotail_addin.reports.book import Sheet

TRENDS = (-0.02, -0.01, 0.01, 0.02)
MOST_CROSS_CHECKS = 15  # each is a call to Cotail
_OPTIONS = 'IF(count_size="","",count_size),confidence'


@dataclass(frozen=True)
class Block:
    """A table on Workings whose first row is ``header``."""

    top: int
    header: list[str]

    def cell(self, row: int, label: str) -> str:
        return f"Workings!{xl_rowcol_to_cell(self.top + 1 + row, self.header.index(label))}"


@dataclass(frozen=True)
class Workings:
    prices: Block
    years: Block
    trends: Block
    paper: Block


def draw_workings(
    sheet: Sheet, tables: Mapping[str, str], submission: Submission, as_if: str, money: str
) -> Workings:
    """``tables`` are the references of the four, and ``as_if`` that of the restated claims."""
    sheet.heading("Workings", "The Quote sheet reads these blocks. Each is one array formula.")
    layers, past = len(submission.layers), submission.experience.years.labels.size
    priced, arguments = Programme(submission), "{listing},{lines},{years},{layers}"
    given = arguments.format(**tables)

    prices = Block(4, ["layer", *priced.figures(0.95), "notes"])
    sheet.put(prices.top - 1, 0, "TREATY_PRICE", "section")
    formats = {"rate": "0.00%", "rate_on_line": "0.00%", "claims_in_layer": "0.000"}
    numbers = [formats.get(label, money) for label in prices.header]
    sheet.block(prices.top, 0, layers + 2, f'TREATY_PRICE({given},"all",{_OPTIONS})', numbers)

    years = Block(prices.top + layers + 4, list(priced.as_if_years()))
    sheet.put(years.top - 1, 0, "TREATY_YEARS", "section")
    numbers = ["0", "#,##0", "#,##0.00", *[money] * layers]
    sheet.block(years.top, 0, past + 1, f"TREATY_YEARS({given})", numbers)

    trends = Block(years.top + past + 3, [f"{trend:+.0%}" for trend in TRENDS])
    paper = Block(trends.top + layers + 4, ["Expected loss"])
    sheet.put(trends.top - 1, 0, "Premium with a change in the yearly trend", "section")
    sheet.header(trends.top, 0, trends.header, 18)
    for column, trend in enumerate(TRENDS):
        top = paper.top + layers + 3 + column * (past + 4)
        changed = arguments.format(
            **{**tables, "years": _trended_years(sheet, top, past, trend, money)}
        )
        call = f'TREATY_PRICE({changed},"premium",{_OPTIONS})'
        sheet.block(trends.top + 1, column, layers + 1, call, [money])
    _paper_estimates(sheet, paper.top, submission, as_if, money)
    return Workings(prices, years, trends, paper)


def draw_as_if(sheet: Sheet, listing: Table, submission: Submission, money: str) -> str:
    """Each claim's lines as the cedant would keep them in the treaty year. Returns their range."""
    lines, last = submission.experience.lines, submission.experience.years.labels.size + 2
    sheet.header(
        0, 0, ["Row in Years", "Index factor", "Development", *(line.column for line in lines)]
    )
    sheet.raw.freeze_panes(1, 0)
    sheet.raw.repeat_rows(0)
    sheet.raw.set_portrait()
    for row in range(1, len(listing) + 1):

        def listed(column: str, row: int = row) -> str:
            return f"Listing!{xl_rowcol_to_cell(row, listing.position(column))}"

        year = listed("Year") if "Year" in listing else f"YEAR({listed('Date')})"
        place, index, development = (xl_rowcol_to_cell(row, column) for column in range(3))
        sheet.formula(row, 0, f"MATCH({year},Years!$A$1:$A${last},0)", "0")
        sheet.formula(row, 1, f"Years!$C${last}/INDEX(Years!$C$1:$C${last},{place})", "0.000")
        factor = f"INDEX(Years!$D$1:$D${last},{place})"
        sheet.formula(row, 2, f"IF({factor}>0,{factor},1)", "0.000")
        for j, line in enumerate(lines):
            future, cap, share = (f"Lines!${letter}${j + 2}" for letter in "DEF")
            limited = f"{listed(line.column)}*{index}*{development}"
            if line.limit_column:
                limit = listed(line.limit_column)
                indexed = f'{limit}*IF({future}="indexed",{index},1)'
                limited += f',IF(OR({limit}="",{future}="none"),1E+99,{indexed})'
            sheet.formula(
                row,
                3 + j,
                f'IF({share}="",1,{share})*MIN({limited},IF({cap}="",1E+99,{cap}))',
                money,
            )
    return sheet.area(1, 3, len(listing), 2 + len(lines))


def _trended_years(sheet: Sheet, top: int, past: int, trend: float, money: str) -> str:
    sheet.put(top - 1, 0, f"Years, with {trend:+.0%} on the yearly trend", "section")
    sheet.header(top, 0, YEAR_HEADER, 18)
    for row in range(1, past + 2):
        for column, number in enumerate(["0", "#,##0.00", "0.000", "0.000", money, "0.0%"]):
            source = "Years!" + xl_rowcol_to_cell(row, column)
            if YEAR_HEADER[column] == "Index":
                source += f"*{1 + trend:g}^(Years!A{row + 1}-Years!$A$2)"
            elif column > 2:
                source = f'IF({source}="","",{source})'
            sheet.formula(top + row, column, source, number)
    return sheet.area(top, 0, top + past + 1, len(YEAR_HEADER) - 1)


def _paper_estimates(
    sheet: Sheet, top: int, submission: Submission, as_if: str, money: str
) -> None:
    lines, last = submission.experience.lines, submission.experience.years.labels.size + 2
    sheet.put(top - 1, 0, "The paper's estimator on the as-if claims", "section")
    sheet.header(top, 0, ["Expected loss", *(f"Weight of {line.column}" for line in lines)])
    exposures, reported = (f"Years!${letter}$2:${letter}${last - 1}" for letter in "BF")
    record = f'SUMPRODUCT({exposures},{reported}+({reported}=""))'
    frequency = f"ROWS({as_if})*Years!$B${last}/{record}"
    for number in range(1, min(len(submission.layers), MOST_CROSS_CHECKS) + 1):
        row = top + number
        retention, limit, expenses, aad, aal, count = (
            f"Layers!{letter}{number + 1}" for letter in "ABCDEF"
        )
        for j in range(1, len(lines) + 1):
            sheet.formula(row, j, f'IF(AND(Lines!$B${j + 1}="expense",{expenses}<>"included"),0,1)')
        weights = sheet.area(row, 1, row, len(lines))
        sheet.formula(
            row,
            0,
            f'LAYER_PRICE({as_if},{retention},{limit},{frequency},{weights},"expected_loss",'
            f'IF({count}="","",{count}),0,{aad},0,"","gpd",confidence,IF({aal}="","",{aal}))',
            money,
        )
