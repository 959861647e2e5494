"""The further workings of a quote with a record: the years restated, trends and curves."""

from collections.abc import Mapping, Sequence

import numpy as np

from cotail.quote import POINTS, Quote, Record
from cotail.submission import SCHEMAS
from cotail_addin.reports.quote.inputs import InputTable
from cotail_addin.reports.quote.workings import Block, Workings

TRENDS = (-0.01, 0.01)
LOWEST_PLOTTED = 0.001  # claims a year
_CURVE = ["amount", "claims_a_year", "lower", "upper", "record"]
# For each column of the restated years: the history's label, and the value in a year not in use.
_BY_HISTORY = {
    "Development": ("factor", 1),
    "Development SD": ("sd", 0),
    "Reported": ("reported", 1),
}


class RecordWorkings:
    """Its blocks follow those of ``workings``, on the same sheet."""

    def __init__(
        self,
        workings: Workings,
        quote: Quote,
        record: Record,
        inputs: Mapping[str, InputTable],
        money: str,
    ) -> None:
        self._workings = workings
        self._sheet = workings.sheet
        self._quote = quote
        self._record = record
        self._inputs = inputs
        self._money = money
        self.prices = workings.prices
        self.all_years = np.array(inputs["years"]["Year"].cells)  # with those not in use
        self.as_if_years = self._as_if_years()
        self.layers = self._with_defaults("layers", ("Retention", "Limit", "Expenses"))
        self.lines = self._with_defaults("lines", ("Future limits", "Cap", "Share"))
        self._development = self._development_by_history()
        self.years = self._restated_years()
        self.trends = [self._trend(trend) for trend in TRENDS]
        self.curve = self._workings.call_block("curve", POINTS, _CURVE, [money, *["0.0000"] * 4])
        self.series = dict.fromkeys(_CURVE[1:], self.curve) | self._curves_alone()
        self.plotted = self._plotted_curve()

    def _as_if_years(self) -> Block:
        header = list(self._quote.as_if_years())
        height = self._record.years.labels.size
        block = self._workings.place("TREATY_YEARS", height, header)
        numbers = ["0", "#,##0", *[self._money] * (len(header) - 2)]
        call = (
            f"TREATY_YEARS({self._workings.tables(*SCHEMAS)}{self._workings.optional('history')})"
        )
        self._sheet.block(block.top, 0, height + 1, call, numbers)
        return block

    def _development_by_history(self) -> Block | None:
        if "history" not in self._inputs:
            return None
        columns = self._quote.development()
        numbers = ["0", "0.000", "0.000", "0.0%"]
        return self._workings.call_block(
            "development", columns["year"].size, list(columns), numbers
        )

    def _with_defaults(self, name: str, header: Sequence[str]) -> Block:
        """What the as-if formulas need of a table. No limit becomes a vast one."""
        given = self._inputs[name]
        block = self._workings.place(f"The {name}, as they apply", given.height, header)
        self._sheet.header(block.top, 0, header, 18)
        for place, field in enumerate(header):
            formulas = [given.value(field, row) for row in range(given.height)]
            if field in ("Retention", "Limit") and "Index clause" in given:
                factors = (self.prices.cell(row, "index_factor") for row in range(given.height))
                formulas = [f"{amount}*{factor}" for amount, factor in zip(formulas, factors)]
            number = f'[>1E+98]"unlimited";{self._money}' if field != "Share" else "0.0#%"
            self._sheet.column(block.top + 1, place, formulas, number, "right")
        return block

    def _restated_years(self) -> Block:
        """Whichever columns the Years sheet has, these are levels, factors and on-level
        exposure."""
        given = self._inputs["years"]
        numbers = {"Year": "0", "Exposure": self._money, "Index": "0.000", "Development": "0.000"}
        numbers |= {"Threshold": self._money, "Reported": "0.0%", "Use": "General"}
        numbers |= {"Development SD": "0.000"}
        if "Start" in given:
            numbers |= {"Start": "yyyy-mm-dd", "End": "yyyy-mm-dd"}
        numbers |= {"Rate level": "0.000", "Index factor": "0.000"}
        block = self._workings.place("The years, restated", given.height, list(numbers))
        self._sheet.header(block.top, 0, block.header, 18)
        for row in range(given.height):
            formulas = self._restated_year(block, row)
            for place, (title, number) in enumerate(numbers.items()):
                self._sheet.formula(block.top + 1 + row, place, formulas[title], number, "right")
        return block

    def _restated_year(self, block: Block, row: int) -> dict[str, str]:
        given = self._inputs["years"]
        last = block.height - 1

        def compounded(title: str, changes: str) -> str:
            return f"{block.cell(row - 1, title)}*(1+{given.value(changes, row)})" if row else "1"

        def to_treaty_year(title: str) -> str:
            return f"{block.cell(last, title)}/{block.cell(row, title)}"

        use = given.value("Use", row)
        index = compounded("Index", "Inflation")
        if "Index" in given:
            index = f'IF({given.cell("Index", row)}="",1,{given.cell("Index", row)})'
        exposure = given.value("Exposure", row)
        if "Premium" in given:
            factors = f"{block.cell(row, 'Index factor')}*{to_treaty_year('Rate level')}"
            exposure = f"{given.value('Premium', row)}*{factors}"
        development = given.value("Development", row)
        developed = given.value("Developed", row)
        formulas = {
            "Year": given.cell("Year", row),
            "Exposure": f'IF({use}="no",1,{exposure})',
            "Index": index,
            "Development": f"{development}/{developed}",
            "Threshold": given.value("Threshold", row),
            "Reported": given.value("Reported", row),
            "Use": use,
            "Development SD": given.value("Development SD", row),
            "Rate level": compounded("Rate level", "Rate change"),
            "Index factor": to_treaty_year("Index"),
        }
        if pattern := self._development:
            place = f"MATCH({formulas['Year']},{pattern.column('year')},0)"
            for title, (label, otherwise) in _BY_HISTORY.items():
                formulas[title] = f"IFERROR(INDEX({pattern.column(label)},{place}),{otherwise})"
        if "Start" in given:
            start = given.cell("Start", row)
            next_start = f"EDATE({start},12)"
            if row < last:
                follows = f"{given.cell('Year', row + 1)}={given.cell('Year', row)}+1"
                next_start = f"IF({follows},{given.cell('Start', row + 1)},{next_start})"
            formulas |= {"Start": start, "End": f"{next_start}-1"}
        return formulas

    def _trend(self, trend: float) -> Block:
        """The premiums, from a copy of the restated years with a steeper or flatter index."""
        sheet = self._sheet
        years = self.years
        header = [
            title for title in years.header if title not in ("End", "Rate level", "Index factor")
        ]
        copy = self._workings.place(
            f"The years, with {trend:+.0%} a year on the index", years.height, header
        )
        sheet.header(copy.top, 0, [self._inputs["years"]["Year"].title, *header[1:]], 18)
        numbers = ["0", self._money, "0.000", "0.000", self._money, "0.0%", "General"]
        numbers += ["0.000", "yyyy-mm-dd"]
        for row in range(years.height):
            for place, (title, number) in enumerate(zip(header, numbers)):
                formula = years.cell(row, title)
                if title == "Index":
                    formula += f"*{1 + trend:g}^({years.cell(row, 'Year')}-{years.cell(0, 'Year')})"
                sheet.formula(copy.top + 1 + row, place, formula, number, "right")
        area = sheet.area(copy.top, 0, copy.top + years.height, len(header) - 1)
        block = self._workings.place(
            "Their premiums", self.prices.height, ["premium"], headed=False
        )
        sheet.block(
            block.top + 1, 0, block.height, self._workings.call("premium", area), [self._money]
        )
        return block

    def _curves_alone(self) -> dict[str, Block]:
        """With a profile: its own curve and the listing's, at the same amounts as the blend's."""
        if "profile" not in self._inputs:
            return {}
        sheet = self._sheet
        amounts = self.curve.column("amount")
        found = {}
        if self._record.experience.is_long_enough:
            header = ["amount", "experience", *_CURVE[2:]]
            found["experience"] = block = self._workings.place(
                "The listing's curve alone", POINTS, header
            )
            history = f',"","","",""{self._workings.optional("history")}'.rstrip(',"')
            tables = self._workings.tables("listing", "lines", "years")
            call = f"TREATY_CURVE({tables},{amounts}{history})"
            sheet.block(block.top, 0, POINTS + 1, call, [self._money, *["0.0000"] * 4])
        header = ["Retention", "Limit", "Expenses", "exposure"]
        found["exposure"] = block = self._workings.place(
            "The profile's curve alone", POINTS, header
        )
        sheet.header(block.top, 0, [*header[:3], "Claims a year"], 18)
        for row in range(POINTS):
            for place in (0, 1):
                sheet.formula(
                    block.top + 1 + row, place, self.curve.cell(row, "amount"), self._money
                )
            sheet.put(block.top + 1 + row, 2, "excluded", "right")
        layers = sheet.area(block.top, 0, block.top + POINTS, 2)
        profile = self._inputs["profile"].reference
        curves = self._workings.optional("curves")
        call = f'EXPOSURE_PRICE({profile},{layers},"claims_in_layer",""{curves})'
        sheet.block(block.top + 1, 3, POINTS, call, ["0.0000"])
        return found

    def _plotted_curve(self) -> Block:
        """A logarithmic axis cannot show 0, so where a series ends, its last point is repeated."""
        curve = self.curve
        header = [f"{label} {axis}" for label in self.series for axis in "xy"]
        block = self._workings.place("The curve, as plotted", curve.height, header)
        self._sheet.header(block.top, 0, header, 18)
        for row in range(curve.height):
            for place, title in enumerate(header):
                label, axis = title.split()
                height = self.series[label].cell(row, label)
                formula = height if axis == "y" else curve.cell(row, "amount")
                if row:
                    shown = f"IF(ISNUMBER({height}),{height},0)>={LOWEST_PLOTTED}"
                    formula = f"IF({shown},{formula},{block.cell(row - 1, title)})"
                number = "0.0000" if axis == "y" else self._money
                self._sheet.formula(block.top + 1 + row, place, formula, number, "right")
        return block
