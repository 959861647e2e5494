"""The AsIf sheet: each claim through to each layer's recovery, in plain formulas."""

from collections.abc import Mapping

from xlsxwriter.utility import xl_rowcol_to_cell

from cotail.quote import Quote, Record
from cotail_addin.reports.book import Sheet
from cotail_addin.reports.quote.inputs import NO_LIMIT, InputTable
from cotail_addin.reports.quote.record_workings import RecordWorkings
from cotail_addin.reports.quote.workings import Block
from cotail_addin.reports.styles import dash_for_nil

_TOP = 3  # the header's row


class AsIf:
    """``block`` has a row for each row of the listing, and the keys of ``_columns`` for a
    header."""

    def __init__(
        self,
        quote: Quote,
        record: Record,
        inputs: Mapping[str, InputTable],
        workings: RecordWorkings,
    ) -> None:
        self._quote = quote
        self._record = record
        self._inputs = inputs
        self._workings = workings
        self.layer_count = len(quote.layers)
        self._has_expenses = any(line.is_expense for line in record.lines)
        self._titles = self._columns()
        self.block = Block("AsIf", _TOP, inputs["listing"].height, list(self._titles))
        # What the layers apply to.
        self.loss = "event loss" if record.per_event else "loss"
        self.expenses = "event expenses" if record.per_event else "expenses"

    def draw(self, sheet: Sheet, money: str) -> None:
        remark = (
            "Each claim as if it fell in the treaty year. Recoveries are at 100%, before aggregate "
            "terms."
        )
        if "Index clause" in self._inputs["layers"]:
            remark += " Layers are moved by their index clause."
        sheet.heading("As-if claims", remark)
        sheet.header(_TOP, 0, list(self._titles.values()))
        for layer in range(self.layer_count):
            name = self._workings.prices.cell(layer, "layer")
            sheet.formula(_TOP, self.block.header.index(f"layer{layer}"), name, style="header")
        numbers = {"claim": "General", "year": "0", "used": "General", "place": "0", "event": "0"}
        numbers |= {"index": "0.000", "development": "0.000"}
        for row in range(self.block.height):
            for place, (key, formula) in enumerate(self._formulas(row).items()):
                number = numbers.get(key, dash_for_nil(money))
                sheet.formula(_TOP + 1 + row, place, formula, number, "right")
        for place, key in enumerate(self.block.header):
            sheet.raw.set_column(place, place, 15, None, {"hidden": key in self._hidden})
        sheet.raw.freeze_panes(_TOP + 1, 1)
        sheet.raw.repeat_rows(_TOP)

    @property
    def _hidden(self) -> list[str]:
        """Helpers, and factors that the Years sheet does not give."""
        years = self._inputs["years"]
        factors = {"index": ("Index", "Inflation"), "development": ("Development", "Developed")}
        absent = [key for key, fields in factors.items() if not any(f in years for f in fields)]
        if "history" in self._inputs and "development" in absent:
            absent.remove("development")
        return ["place", "rank", "developed", *absent]

    def _columns(self) -> dict[str, str]:
        record = self._record
        titles = {"claim": "Claim" if "Claim" in self._inputs["listing"] else "Listing row"}
        titles |= {"year": "Year", "place": "Row in Years", "listed": "Loss as listed"}
        if record.per_event:
            titles["event"] = "Event's first row"
        titles |= {"used": "Used", "index": "Index factor", "development": "Development"}
        if "history" in self._inputs:
            titles["developed"] = "Loss, developed"
        if len(record.lines) > 1:
            titles |= {f"line{j}": f"{line.name}, as-if" for j, line in enumerate(record.lines)}
        # A lone line of a role is its own total.
        for key, is_expense in (("loss", False), ("expenses", True)):
            of_role = [j for j, line in enumerate(record.lines) if line.is_expense == is_expense]
            if len(of_role) == 1:
                titles.pop(f"line{of_role[0]}", None)
            if of_role:
                titles[key] = f"As-if {key}"
        if record.per_event:
            titles |= {f"event {k}": f"Event's {k}" for k in ("loss", "expenses") if k in titles}
        return titles | {f"layer{j}": "" for j in range(self.layer_count)} | {"rank": "Order"}

    def _formulas(self, row: int) -> dict[str, str]:
        """In the order of the columns."""
        record = self._record
        listing = self._inputs["listing"]
        years = self._workings.years

        def in_row(key: str) -> str:
            return str(xl_rowcol_to_cell(_TOP + 1 + row, self.block.header.index(key)))

        def of_year(title: str) -> str:
            return f"INDEX({years.column(title)},{in_row('place')})"

        def of_event(key: str) -> str:
            return f"SUMIF({self.block.column('event')},{in_row('event')},{self.block.column(key)})"

        recorded = [self._recorded(j, row) for j in range(len(record.lines))]
        kept = [
            self._kept(
                j, row, f"{amount}*{in_row('index')}*{in_row('development')}", in_row("index")
            )
            for j, amount in enumerate(recorded)
        ]
        is_expense = [line.is_expense for line in record.lines]
        tested = [(of_event if record.per_event else in_row)(key) for key in self._tested(row)]
        smallest = tested[0] if len(tested) == 1 else f"MIN({','.join(tested)})"
        below = f"MAX({smallest},0)<{of_year('Threshold')}*0.999999"
        factor = of_year("Development")
        if "Open" in listing:
            factor = f'IF({listing.cell("Open", row)}="closed",1,{factor})'
        is_past = f"AND({in_row('place')}>0,{in_row('place')}<{years.height})"
        formulas = {
            "claim": f'{listing.cell("Claim", row)}&""' if "Claim" in listing else str(row + 2),
            "year": self._year(row),
            "place": f"IFERROR(MATCH({in_row('year')},{years.column('Year')},0),0)",
            "listed": "+".join(each for each, other in zip(recorded, is_expense) if not other),
            "event": str(record.listing.events[row] + 2),
            "used": f'IF({is_past},IF({of_year("Use")}="no","other year",'
            f'IF({below},"too small","yes")),"other year")',
            "index": f'IF({in_row("used")}="yes",{of_year("Index factor")},0)',
            "development": f'IF({in_row("used")}="yes",{factor},0)',
            "developed": f"IF({is_past},{in_row('listed')}*{factor},0)",
            **{f"line{j}": formula for j, formula in enumerate(kept)},
        }
        for key, role in (("loss", False), ("expenses", True)):
            lines = [j for j, each in enumerate(is_expense) if each == role]
            if lines:
                parts = (in_row(f"line{j}") for j in lines) if len(lines) > 1 else [kept[lines[0]]]
                formulas[key] = "+".join(parts)
            if lines and record.per_event:
                is_first = record.listing.events[row] == row
                formulas[f"event {key}"] = of_event(key) if is_first else "0"
        loss = in_row(self.loss)
        expenses = in_row(self.expenses) if self._has_expenses else None
        for j in range(self.layer_count):
            formulas[f"layer{j}"] = self._recovery(j, loss, expenses)
        # A last digit tells equal losses apart, so that each is found once among the largest.
        formulas["rank"] = f"({loss}+{expenses or 0})*(1-{row}/10^12)"
        return {key: formulas[key] for key in self.block.header}

    def _tested(self, row: int) -> list[str]:
        """What must reach the threshold. With a history, a claim that once did may be below it."""
        if "history" not in self._inputs:
            return ["listed"]
        listing = self._record.listing
        rows = listing.events == listing.events[row] if self._record.per_event else [row]
        was_listed = (listing.history_rows[rows] >= 0).any()
        return ["developed"] if was_listed else ["listed", "developed"]

    def _year(self, row: int) -> str:
        listing = self._inputs["listing"]
        years = self._workings.years
        if "Year" in listing:
            return listing.cell("Year", row)
        date = listing.cell("Date", row)
        if "Start" not in years.header:
            return f"YEAR({date})"
        place = f"MATCH({date},{years.column('Start')},1)"
        is_after = f"{date}>INDEX({years.column('End')},{place})"
        before_all = f"{years.cell(0, 'Year')}-1"
        return f"IFERROR(INDEX({years.column('Year')},{place})+IF({is_after},1,0),{before_all})"

    def _recorded(self, line: int, row: int) -> str:
        terms = self._quote.sources[line].terms
        cells = [
            ("+" if sign > 0 else "-") + self._inputs["listing"].cell(f, row) for sign, f in terms
        ]
        return cells[0][1:] if len(cells) == 1 else f"({''.join(cells)[1:]})"

    def _kept(self, line: int, row: int, indexed: str, index: str) -> str:
        """After its policy limit, its cap and its share."""
        future, cap, share = (
            self._workings.lines.cell(line, name) for name in ("Future limits", "Cap", "Share")
        )
        if field := self._quote.sources[line].limit:
            limit = self._inputs["listing"].cell(field, row)
            applies = f'AND(ISNUMBER({limit}),{future}<>"none")'
            cap += f',IF({applies},{limit}*IF({future}="indexed",{index},1),{NO_LIMIT})'
        return f"{share}*MIN({indexed},{cap})"

    def _recovery(self, layer: int, loss: str, expenses: str | None) -> str:
        retention, limit, treatment = (
            self._workings.layers.cell(layer, name) for name in ("Retention", "Limit", "Expenses")
        )
        if expenses is None:
            return f"MAX(MIN({loss}-{retention},{limit}),0)"
        subject = f'{loss}+IF({treatment}="included",{expenses},0)'
        pro_rata = f'IF(AND({treatment}="pro rata",{loss}>0),1+{expenses}/{loss},1)'
        return f"MAX(MIN({subject}-{retention},{limit}),0)*{pro_rata}"
