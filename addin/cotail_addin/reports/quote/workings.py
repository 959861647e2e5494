"""The Workings sheet: Cotail's results as blocks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from cotail.quote import Quote
from cotail.submission import OPTIONAL_SCHEMAS, SCHEMAS
from cotail_addin.reports.book import Sheet
from cotail_addin.reports.quote.inputs import InputTable

SPARE_CAUTIONS = 3  # rows for those that a change of the inputs may bring
COUNT_SIZE = 'IF(count_size="","",count_size)'
_RATIOS = {
    "rate": "0.00%",
    "rate_on_line": "0.00%",
    "slip_rate": "0.00%",
    "loss_ratio": "0.0%",
    "credibility": "0%",
}


@dataclass(frozen=True)
class Block:
    """A table on a sheet. ``top`` is the row above its first, and ``header`` names its columns."""

    sheet: str
    top: int
    height: int
    header: Sequence[str]

    def cell(self, row: int, label: str) -> str:
        place = self.header.index(label)
        return f"{self.sheet}!{xl_rowcol_to_cell(self.top + 1 + row, place, True, True)}"

    def column(self, label: str) -> str:
        place = self.header.index(label)
        return f"{self.sheet}!{xl_range_abs(self.top + 1, place, self.top + self.height, place)}"


class Workings:
    """The blocks that every quote has. Each is placed under the one before."""

    def __init__(
        self, sheet: Sheet, quote: Quote, inputs: Mapping[str, InputTable], money: str
    ) -> None:
        self.sheet = sheet
        self._quote = quote
        self._inputs = inputs
        self._money = money
        self._function = "TREATY_PRICE" if quote.record else "EXPOSURE_PRICE"
        self._row = 3
        sheet.heading("Workings", "The other sheets read these blocks.")
        self.prices = self._prices()
        self.steps = self._steps()
        self.clauses = self._clauses()
        self.assumptions = self._assumptions()
        self.cautions = self._cautions()

    def call(self, show: str, years: str | None = None) -> str:
        """``years`` is a range to use in place of that table."""
        if self._quote.record:
            tables = self.tables(*SCHEMAS, years=years)
            options = f"{COUNT_SIZE},confidence{self.optional(*OPTIONAL_SCHEMAS)}"
        else:
            tables = self.tables("profile", "layers")
            options = f"{COUNT_SIZE}{self.optional('curves')}"
        return f'{self._function}({tables},"{show}",{options})'

    def tables(self, *names: str, years: str | None = None) -> str:
        """A call's first arguments."""
        references = {name: self._inputs[name].reference for name in names}
        if years:
            references["years"] = years
        return ",".join(references.values())

    def optional(self, *names: str) -> str:
        """A call's last arguments, each after a comma. A table that is absent leaves a gap."""
        tables = (self._inputs[name].reference if name in self._inputs else '""' for name in names)
        return "".join(f",{table}" for table in tables).rstrip(',"')

    def place(
        self, title: str, height: int, header: Sequence[str], *, headed: bool = True
    ) -> Block:
        self.sheet.put(self._row, 0, title, "section")
        block = Block(self.sheet.name, self._row + headed, height, header)
        self._row = block.top + height + 2
        return block

    def call_block(self, show: str, height: int, header: list[str], numbers: list[str]) -> Block:
        block = self.place(f'{self._function}, "{show}"', height, header)
        self.sheet.block(block.top, 0, height + 1, self.call(show), numbers)
        return block

    def _prices(self) -> Block:
        header = ["layer", *self._quote.figures(0.95)]
        formats = _RATIOS | dict.fromkeys(("claims_in_layer", "index_factor"), "0.000")
        numbers = [formats.get(label, self._money) for label in header]
        return self.call_block("full", len(self._quote.titles), header, numbers)

    def _steps(self) -> Block:
        header = ["layer", *self._quote.steps, "premium"]
        return self.call_block(
            "steps", len(self._quote.titles), header, [self._money] * len(header)
        )

    def _clauses(self) -> Block | None:
        columns = self._quote.clause_values
        if not columns["layer"]:
            return None
        numbers = ["General"] * 3 + [self._money] * 3
        return self.call_block("clauses", len(columns["layer"]), list(columns), numbers)

    def _assumptions(self) -> Block:
        height = len(self._quote.assumptions)
        block = self.place(
            f'{self._function}, "assumptions"', height, ["topic", "text"], headed=False
        )
        self.sheet.block(
            block.top + 1, 0, height, self.call("assumptions"), ["General"] * 2, "left"
        )
        return block

    def _cautions(self) -> Block:
        """A cell each, since their number varies. The last only shows whether there are more."""
        height = len(self._quote.cautions) + SPARE_CAUTIONS + 1
        block = self.place(f'{self._function}, "cautions"', height, ["text"], headed=False)
        rows = (
            f'IFERROR(INDEX({self.call("cautions")},{row},1),"")' for row in range(1, height + 1)
        )
        self.sheet.column(block.top + 1, 0, rows, "General")
        return block
