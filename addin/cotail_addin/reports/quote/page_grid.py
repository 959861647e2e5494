"""The rows of the Quote sheet: a title, then a column for each layer and one for the programme."""

import math
from collections.abc import Callable

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from cotail_addin.reports.book import Sheet
from cotail_addin.reports.quote.inputs import InputTable
from cotail_addin.reports.quote.workings import Block
from cotail_addin.reports.styles import dash_for_nil

LABEL_WIDTH, LAYER_WIDTH, FEWEST_COLUMNS = 36, 17, 5
SUMMED = "sum"  # in place of the programme's formula
OfLayer = Callable[[int], str]  # a formula, from a layer's place in the slip


class PageGrid:
    """Each line is placed under the one before. ``count`` is that of the layers, and also the place
    of the programme. ``key`` names a line that others refer to."""

    def __init__(self, sheet: Sheet, slip: InputTable, prices: Block, money: str) -> None:
        self.sheet = sheet
        self.slip = slip
        self.money = dash_for_nil(money)
        self.count = slip.height
        self.figure_columns = self.count + 1 if self.count > 1 else 1
        self.last_column = max(self.count + 1, FEWEST_COLUMNS)
        self.width = LABEL_WIDTH + LAYER_WIDTH * self.last_column  # in characters
        self.row = 2
        self.rows: dict[str, int] = {}  # by key
        self._prices = prices

    def section(self, title: str, *, whole_width: bool = False) -> None:
        last = self.last_column if whole_width else self.figure_columns
        self.sheet.raw.set_row(self.row, 22)
        for column in range(last + 1):
            self.sheet.put(self.row, column, None if column else title, "band")
        self.row += 1

    def line(
        self,
        title: str,
        of_layer: OfLayer,
        of_programme: str | None = None,
        number: str | None = None,
        key: str = "",
        style: str = "right",
    ) -> None:
        """A row of figures. While Cotail shows a message in place of a price, they show n/a."""
        self.rows[key] = self.row
        formulas = [of_layer(layer) for layer in range(self.count)]
        if self.count > 1 and of_programme:
            total = f'IF(COUNT({self.span(key)})={self.count},SUM({self.span(key)}),"n/a")'
            formulas.append(total if of_programme == SUMMED else of_programme)
        title_style = {"result figure": "result", "total": "total"}.get(style, "plain")
        self.sheet.put(self.row, 0, title, title_style)
        for column, formula in enumerate(formulas, 1):
            guarded = f'IFERROR({formula},"n/a")'
            self.sheet.formula(self.row, column, guarded, number or self.money, style)
        self.row += 1

    def priced_line(
        self, title: str, label: str, number: str | None = None, style: str = "right"
    ) -> None:
        programme = self.priced(label, self.count)
        self.line(title, lambda layer: self.priced(label, layer), programme, number, style=style)

    def paragraph(self, text: str, formula: str | None = None) -> None:
        """As high as ``text`` needs, since merged cells do not fit themselves."""
        self.sheet.merge(self.row, 0, self.last_column, "wrapped")
        if formula is None:
            self.sheet.put(self.row, 0, text, "wrapped")
        else:
            self.sheet.formula(self.row, 0, formula, style="wrapped")
        self.sheet.raw.set_row(self.row, 15 * max(math.ceil(len(text) / (1.12 * self.width)), 1))
        self.row += 1

    def priced(self, label: str, layer: int) -> str:
        return self._prices.cell(layer, label)

    def at_100(self, label: str, block: Block | None = None) -> OfLayer:
        figures = block or self._prices
        return lambda layer: f"{figures.cell(layer, label)}/{self.slip.value('Share', layer)}"

    def cell(self, key: str, layer: int) -> str:
        """On this page."""
        return str(xl_rowcol_to_cell(self.rows[key], 1 + layer))

    def span(self, key: str) -> str:
        """The layers' cells in a line."""
        return str(xl_range(self.rows[key], 1, self.rows[key], self.count))
