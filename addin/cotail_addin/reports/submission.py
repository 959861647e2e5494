"""The submission workbook: a one-page quote, its inputs and its workings."""

from collections.abc import Mapping, Sequence
from functools import partial

from cotail.submission.inputs import Submission
from cotail.submission.tables import Table
from cotail_addin.reports.book import Book, Sheet, calculated
from cotail_addin.reports.charts import Series, add_chart
from cotail_addin.reports.styles import AMOUNT_TICKS, GREY, ORANGE, amount_format
from cotail_addin.reports.submission_inputs import add_input_sheets
from cotail_addin.reports.submission_workings import (
    MOST_CROSS_CHECKS,
    TRENDS,
    Workings,
    draw_as_if,
    draw_workings,
)
from cotail_addin.reports.tails_sheet import add_tails_sheet

_WIDTH = 9
_CHART_ROWS = 16


def submission_workbook(
    title: str,
    tables: Mapping[str, Table],
    size: float | str | None = None,
    remark: str = "Amounts are in the listing's unit, at the placed share.",
) -> bytes:
    return calculated(partial(_draw, title, remark, tables, Submission.of(**tables), size))


def _draw(
    title: str,
    remark: str,
    tables: Mapping[str, Table],
    submission: Submission,
    size: float | str | None,
    book: Book,
) -> None:
    money = amount_format(min(layer.terms.limit for layer in submission.layers) / 20)
    sheet = book.sheet("Quote", [25] + [13] * (_WIDTH - 1))
    references = add_input_sheets(book, tables, submission, money)
    width = len(submission.experience.lines)
    results = book.sheet("Workings", [25] + [19] * (14 + width))
    as_if = draw_as_if(book.sheet("AsIf", [15] * (3 + width)), tables["listing"], submission, money)
    workings = draw_workings(results, references, submission, as_if, money)
    add_tails_sheet(book, as_if, width, lambda line: f"INDEX(Lines!$A$2:$A${width + 1},{line})")

    sheet.raw.set_portrait()
    sheet.heading(title, remark)
    page = _Page(sheet, submission, workings, money)
    page.settings(size, {name: len(table) for name, table in tables.items()})
    for part in (page.prices, page.costs, page.sensitivity, page.years, page.cautions):
        part()
    sheet.print_page(page.row, _WIDTH - 1)


class _Page:
    """Each part is placed under the one before."""

    def __init__(
        self, sheet: Sheet, submission: Submission, workings: Workings, money: str
    ) -> None:
        self._sheet, self._workings, self._money = sheet, workings, money
        self._experience, self._layers = submission.experience, len(submission.layers)
        self._rows = range(self._layers + 1)  # of the layers, and then the programme
        self.row = 3

    def settings(self, size: float | str | None, heights: Mapping[str, int]) -> None:
        sheet, row = self._sheet, self.row
        sheet.put(row, 0, "Treaty year")
        sheet.formula(row, 1, "MAX(Years!A:A)", "0")
        sheet.put(row, 3, "Claim counts")
        sheet.input(row, 4, "count_size", size)
        sheet.put(row, 5, " Empty for Poisson; a negative binomial size; or fit.", "remark")
        sheet.put(row + 1, 0, "Cotail version")
        sheet.formula(row + 1, 1, "COTAIL_VERSION()", style="right")
        sheet.put(row + 1, 3, "Confidence")
        sheet.input(row + 1, 4, "confidence", 0.95, "0.0%")
        # The blocks and the as-if claims have a fixed number of rows.
        same = ",".join(f"ROWS({name}[#All])={height + 1}" for name, height in heights.items())
        beyond = "+".join(
            f"COUNTA({name.title()}!A{height + 2}:A{height + 3})"
            for name, height in heights.items()
        )
        warning = "Rows were added or removed. Rebuild: cotail quote THIS.xlsx --out NEW.xlsx"
        failure = self._workings.prices.cell(-1, "layer")
        check = f'IF(AND({same},{beyond}=0),IF({failure}="layer","",{failure}),"{warning}")'
        sheet.formula(row + 2, 0, check, style="alarm")
        self.row += 3

    def prices(self) -> None:
        money = self._money
        shown = {
            "premium": ("Premium", money),
            "lower": ("Premium, lower", money),
            "upper": ("Premium, upper", money),
            "rate_on_line": ("Rate on line", "0.00%"),
            "rate": ("Rate on exposure", "0.00%"),
            "claims_in_layer": ("Claims a year", "0.000"),
            "sd": ("Standard deviation", money),
            "loss_1_in_200": ("1-in-200 year", money),
        }
        columns = [(title, self._priced(label), number) for label, (title, number) in shown.items()]
        self._by_layer("Quote", columns, "result")

    def costs(self) -> None:
        paper = [
            f'IF(ISNUMBER({cell}),{cell}*IF(Layers!H{row + 2}>0,Layers!H{row + 2},1),"n/a")'
            if row < MOST_CROSS_CHECKS
            else '"n/a"'
            for row in range(self._layers)
            for cell in [self._workings.paper.cell(row, "Expected loss")]
        ]
        own = f"F{self.row + 3}:F{self.row + 2 + self._layers}"
        paper.append(f'IF(COUNT({own})={self._layers},SUM({own}),"n/a")')
        lines = self._experience.lines
        columns = {
            "Expected loss": self._priced("expected_loss"),
            "Lower": self._priced("expected_loss_lower"),
            "Upper": self._priced("expected_loss_upper"),
            "Burning cost": self._priced("burning_cost"),
            "Paper's estimate": paper,
        }
        if len(columns) + len(lines) < _WIDTH:  # otherwise the split is on Workings alone
            split = {f"From {line.column}": f"line{j}" for j, line in enumerate(lines, 1)}
            columns |= {title: self._priced(label) for title, label in split.items()}
        self._by_layer("Expected loss and its cross-checks", self._amounts(columns))
        self._remark(
            "The paper's estimate is Drees and de Haan's on the as-if claims. It ignores "
            "thresholds, censoring and pro-rata expenses."
        )

    def sensitivity(self) -> None:
        trends = self._workings.trends
        columns = [
            (f"{title} a year", [trends.cell(row, title) for row in self._rows])
            for title in trends.header
        ]
        columns.insert(sum(trend < 0 for trend in TRENDS), ("As quoted", self._priced("premium")))
        self._by_layer("Premium if claims inflation were different", self._amounts(dict(columns)))

    def years(self) -> None:
        sheet, block, past = self._sheet, self._workings.years, self._experience.years.labels.size
        sheet.put(self.row, 0, "As-if years against the model", "section")
        titles = ["Year", "Claims", "As-if recovery", "At treaty exposure", "Model"]
        sheet.header(self.row + 1, 0, titles)
        top, rows = self.row + 2, range(past)
        recoveries = [
            "+".join(block.cell(row, label) for label in block.header[3:]) for row in rows
        ]
        scaled = [
            f"C{top + row + 1}*Years!$B${past + 2}/Years!B{row + 2}"
            f"/IF(Years!F{row + 2}>0,Years!F{row + 2},1)"
            for row in rows
        ]
        labels = sheet.column(top, 0, (block.cell(row, "year") for row in rows), "0", "left")
        sheet.column(top, 1, (block.cell(row, "claims") for row in rows), "#,##0")
        sheet.column(top, 2, recoveries, self._money)
        seen = sheet.column(top, 3, scaled, self._money)
        model = sheet.column(top, 4, self._priced("expected_loss")[-1:] * past, self._money)
        series = [
            Series("At treaty exposure", labels, seen, GREY),
            Series("Model", labels, model, ORANGE, "line"),
        ]
        height = max(past, _CHART_ROWS - 3)
        axes = (
            {"name": "Year", "num_format": "0"},
            {"num_format": AMOUNT_TICKS},
        )
        add_chart(
            sheet,
            self.row + 1,
            5,
            "Programme's recoveries",
            series,
            *axes,
            size=(380, 20 * height + 38),
            columns=True,
        )
        self.row = top + height + 1
        self._remark(
            "As-if years are indexed and before aggregate terms; the model is after them. Treaty "
            "exposure allows for late reporting."
        )

    def cautions(self) -> None:
        sheet = self._sheet
        sheet.put(self.row, 0, "Cautions", "section")
        for name, note in zip(self._priced("layer"), self._priced("notes")):
            self.row += 1
            sheet.formula(self.row, 0, name, style="top")
            sheet.raw.merge_range(
                self.row, 1, self.row, _WIDTH - 1, "", sheet.book.format("wrapped")
            )
            sheet.formula(self.row, 1, note, style="wrapped")
            sheet.raw.set_row(self.row, 31)
        sheet.raw.set_row(self.row, 46)

    def _priced(self, label: str) -> list[str]:
        return [self._workings.prices.cell(row, label) for row in self._rows]

    def _amounts(self, columns: Mapping[str, list[str]]) -> list[tuple[str, list[str], str]]:
        return [(title, formulas, self._money) for title, formulas in columns.items()]

    def _by_layer(
        self, title: str, columns: Sequence[tuple[str, list[str], str]], first_style: str = "right"
    ) -> None:
        sheet, top = self._sheet, self.row + 2
        sheet.put(self.row, 0, title, "section")
        everything = [("Layer", self._priced("layer"), "General"), *columns]
        sheet.header(self.row + 1, 0, [title for title, _, _ in everything])
        for place, (_, formulas, number) in enumerate(everything):
            style = ("plain", first_style, "right")[min(place, 2)]
            sheet.column(top, place, formulas[:-1], number, style)
            sheet.formula(top + self._layers, place, formulas[-1], number, "total")
        self.row = top + self._layers + 2

    def _remark(self, text: str) -> None:
        """Under the part just placed."""
        self._sheet.put(self.row - 1, 0, text, "remark")
        self.row += 1
