"""The Quote sheet: one page that an underwriter can act on, with a column for each layer."""

from collections.abc import Callable, Mapping
from functools import partial

from xlsxwriter.utility import xl_range

from cotail.quote import Quote, Topic
from cotail.submission import CLAUSE_FIELDS, reinstatements_in_words
from cotail.tables import Field
from cotail_addin.reports.quote.heading import Heading, rate_title
from cotail_addin.reports.quote.inputs import InputTable
from cotail_addin.reports.quote.page_grid import LAYER_WIDTH, SUMMED, PageGrid
from cotail_addin.reports.quote.page_record import RecordParts
from cotail_addin.reports.quote.workings import Workings


class QuotePage:
    """``record_parts`` are what a listing adds. A profile alone has none."""

    def __init__(
        self,
        grid: PageGrid,
        quote: Quote,
        inputs: Mapping[str, InputTable],
        workings: Workings,
        record_parts: RecordParts | None,
    ) -> None:
        self._grid = grid
        self._quote = quote
        self._inputs = inputs
        self._workings = workings
        self._record_parts = record_parts

    def draw(self, heading: Heading) -> None:
        grid = self._grid
        self._heading(heading)
        for part in (self._terms, self._prices, self._steps, self._our_share, self._clauses):
            part()
        self._evidence()
        self._cautions()
        self._assumptions()
        self._account()
        grid.sheet.raw.set_portrait()
        grid.sheet.print_page(grid.row, grid.last_column)

    def _heading(self, heading: Heading) -> None:
        grid = self._grid
        sheet = grid.sheet
        texts = {"Cedant": heading.cedant, "Period": heading.period, "Currency": heading.currency}
        for row, (label, text) in enumerate(texts.items(), grid.row):
            sheet.put(row, 0, label)
            sheet.merge(row, 1, 2, "text input")
            sheet.put(row, 1, text, "text input")
        self._options(heading.level)
        sheet.put(grid.row + 2, 4, "Cotail version", "right")
        sheet.formula(grid.row + 2, 5, "COTAIL_VERSION()", style="right")
        sheet.formula(grid.row + 3, 0, self._status(), style="alarm")
        grid.row += 4
        sheet.header(grid.row, 0, [""] * (1 + grid.figure_columns))
        for layer in range(grid.figure_columns):
            sheet.formula(grid.row, 1 + layer, grid.priced("layer", layer), style="header")
        grid.row += 1

    def _options(self, level: float) -> None:
        grid = self._grid
        has_record = self._record_parts is not None
        grid.sheet.put(grid.row, 4, "Count size (or fit)" if has_record else "Count size", "right")
        grid.sheet.input(grid.row, 5, "count_size", self._quote.size)
        if has_record:
            grid.sheet.put(grid.row + 1, 4, "Confidence", "right")
            grid.sheet.input(grid.row + 1, 5, "confidence", level, "0.0%")

    def _status(self) -> str:
        """Empty, unless the workbook no longer fits its inputs or Cotail refuses them."""
        grid = self._grid
        rebuild = "Rebuild: cotail quote THIS.xlsx --out NEW.xlsx"
        tables = self._inputs.values()
        same_rows = ",".join(f"ROWS({each.reference})={each.height + 1}" for each in tables)
        beyond = "+".join(
            f"COUNTA({each.name.title()}!A{each.height + 2}:C{each.height + 3})" for each in tables
        )
        failure = grid.priced("layer", -1)
        return (
            f'IF(AND({same_rows},{beyond}=0),IF({failure}="layer",IF({self._is_complete()},"",'
            f'"The workings or the cautions are incomplete. {rebuild}"),{failure}),'
            f'"Rows were added or removed. {rebuild}")'
        )

    def _is_complete(self) -> str:
        cautions = self._workings.cautions
        has_room = f'{cautions.cell(cautions.height - 1, "text")}=""'
        if self._record_parts:
            return f"AND({self._record_parts.as_if_years_agree()},{has_room})"
        return has_room

    def _terms(self) -> None:
        grid = self._grid

        def shown(field: Field | str, otherwise: str) -> Callable[[int], str]:
            cell = grid.slip.cell
            return lambda layer: f'IF({cell(field, layer)}="","{otherwise}",{cell(field, layer)})'

        grid.section("Terms, at 100%")
        per_event = self._quote.record and self._quote.record.per_event
        grid.line(
            "Limit, each event" if per_event else "Limit, each claim",
            shown("Limit", ""),
            key="limit",
        )
        grid.line("Retention", shown("Retention", ""))
        if self._quote.has_expenses:
            grid.line("Expenses", shown("Expenses", "included"))
        grid.line("Annual aggregate deductible", shown("AAD", "–"))
        grid.line("Annual aggregate limit", shown("AAL", "–"))
        grid.line("Reinstatements", self._reinstatements, style="wording")
        terms = [layer.terms for layer in self._quote.layers]
        wordings = (reinstatements_in_words(each.reinstatements, each.rates) for each in terms)
        if max(map(len, wordings)) > LAYER_WIDTH + 1:
            grid.sheet.raw.set_row(grid.row - 1, 30)
        for field in filter(grid.slip.__contains__, CLAUSE_FIELDS):
            if field.name != "Pattern":  # which is too long for the page
                number = "0.0#%" if field.kind.style == "percent" else None
                grid.line(field.name, shown(field, "–"), number=number)
        if "Index clause" in grid.slip:
            factor = partial(grid.priced, "index_factor")
            grid.line("Index factor on the layer's amounts", factor, number="0.000")

    def _reinstatements(self, layer: int) -> str:
        grid = self._grid
        cell = grid.slip.cell
        count = cell("Reinstatements", layer)
        rate = cell("Rate", layer)
        number = (
            f'IF({count}="",IF(ISNUMBER({rate}),"unlimited",IF({rate}="","unlimited","")),{count})'
        )
        is_bare = f'OR(ISNUMBER({count}),{count}="",{count}="unlimited")'
        paid = f'" @ "&IF(ISNUMBER({rate}),ROUND(100*{rate},4)&"%",SUBSTITUTE({rate},";",", "))'
        price = f'IF(OR({rate}="",{rate}=0),IF({is_bare}," free",""),{paid})'
        wording = f'IF(AND(ISNUMBER({count}),{count}=0),"nil",{number}&{price})'
        return f'IF({cell("Limit", layer)}="unlimited","–",{wording})'

    def _prices(self) -> None:
        grid = self._grid
        grid.section("Price, at 100%")
        grid.line("Premium", grid.at_100("premium"), SUMMED, key="premium", style="result figure")
        if self._record_parts:
            self._record_parts.interval(at_100=True)
        if rate := rate_title(self._quote):
            title, is_percent = rate
            grid.priced_line(title, "slip_rate", "0.00%" if is_percent else "#,##0.000")

        def on_line(layer: int) -> str:
            limits = grid.span("limit") if layer == grid.count else grid.cell("limit", layer)
            size = grid.count if layer == grid.count else 1
            return f'IF(COUNT({limits})={size},{grid.cell("premium", layer)}/SUM({limits}),"–")'

        grid.line("Rate on line", on_line, on_line(grid.count), "0.00%")
        if any(layer.premium_rule.quoted for layer in self._quote.layers):
            self._quoted()
        if any(layer.premium_rule.swing for layer in self._quote.layers):
            grid.line("Expected premium under the slip", grid.at_100("expected_premium"), SUMMED)
        if self._record_parts:
            self._record_parts.trends()

    def _quoted(self) -> None:
        grid = self._grid

        def quoted(layer: int) -> str:
            rate = grid.slip.value("Quoted rate", layer)
            return f"{grid.slip.value('Quoted premium', layer)}+{rate}*{self._exposure()}"

        def loss_ratio(layer: int) -> str:
            layers = range(grid.count) if layer == grid.count else [layer]
            losses, premiums = (
                "+".join(map(grid.at_100(label), layers))
                for label in ("expected_loss", "expected_premium")
            )
            return f'IF({grid.cell("quoted", layer)}>0,({losses})/({premiums}),"–")'

        grid.rows["quoted"] = grid.row
        all_quoted = f"IF(MIN({grid.span('quoted')})>0,SUM({grid.span('quoted')}),0)"
        grid.line("Quoted premium", quoted, all_quoted)
        grid.line("Loss ratio at the quoted premium", loss_ratio, loss_ratio(grid.count), "0.0%")

    def _exposure(self) -> str:
        if self._record_parts:
            return self._record_parts.exposure
        return f"SUM({self._inputs['profile'].column('Premium')})"

    def _steps(self) -> None:
        grid = self._grid

        def total(layer: int) -> str:
            return f"SUM({xl_range(grid.rows['expected'], 1 + layer, grid.row - 1, 1 + layer)})"

        grid.section("From expected loss to premium, at 100%")
        grid.rows["expected"] = grid.row
        for title in self._quote.steps:
            grid.line(title, grid.at_100(title, self._workings.steps), SUMMED)
        grid.line("Premium paid up front", total, SUMMED, style="total")

    def _our_share(self) -> None:
        grid = self._grid
        grid.section("At our share")
        grid.line("Share", lambda layer: grid.slip.value("Share", layer), None, "0.0#%", "share")
        grid.priced_line("Premium", "premium", style="result figure")
        if self._record_parts and len({layer.share for layer in self._quote.layers}) > 1:
            self._record_parts.interval(at_100=False)
        grid.priced_line("Expected loss", "expected_loss")
        grid.priced_line("Standard deviation", "sd")
        grid.priced_line("1-in-200 year", "loss_1_in_200")

    def _clauses(self) -> None:
        grid = self._grid
        if (block := self._workings.clauses) is None:
            return
        sheet = grid.sheet
        labels = ("expected_loss", "premium", "expected_premium")
        grid.section("What each clause adds, at our share", whole_width=True)
        for column, title in enumerate(("Expected loss", "Premium", "Expected premium"), 3):
            sheet.put(grid.row - 1, column, title, "band figure")
        for row in range(block.height):
            layer, clause, terms = (block.cell(row, label) for label in block.header[:3])
            sheet.merge(grid.row, 0, 2, "plain")
            sheet.formula(grid.row, 0, f'IFERROR({layer}&". "&{clause}&": "&{terms},"")')
            for column, label in enumerate(labels, 3):
                worth = f'IFERROR(ROUND({block.cell(row, label)},6),"")'
                sheet.formula(grid.row, column, worth, grid.money, "right")
            grid.row += 1

    def _evidence(self) -> None:
        grid = self._grid
        if self._record_parts:
            self._record_parts.evidence()
        else:
            grid.section("By the profile")
            grid.priced_line("Claims a year in the layer", "claims_in_layer", "0.000")

    def _cautions(self) -> None:
        """What the files left behind is written as text, since the workbook's tables lack it."""
        grid = self._grid
        block = self._workings.cautions
        cautions = self._quote.cautions
        left_behind = [str(each) for each in cautions if each.topic is Topic.LEFT_BEHIND]
        texts = [str(each) for each in cautions if each.topic is not Topic.LEFT_BEHIND]
        grid.section("Cautions", whole_width=True)
        for note in left_behind:
            grid.paragraph(f"In the files as they came. {note}")
        for row in range(block.height - 1):
            cell = block.cell(row, "text")
            nothing = '""' if left_behind else '"There are none."'
            formula = cell if row else f'IF({cell}="none",{nothing},{cell})'
            grid.paragraph(texts[row] if row < len(texts) else "", formula)

    def _assumptions(self) -> None:
        grid = self._grid
        block = self._workings.assumptions
        grid.section("Assumptions", whole_width=True)
        for row, (topic, text) in enumerate(self._quote.assumptions.items()):
            joined = f'{block.cell(row, "topic")}&": "&{block.cell(row, "text")}'
            grid.paragraph(f"{topic}: {text}", joined)

    def _account(self) -> None:
        """As text, since it is of the files as they came."""
        if entries := [entry for entry in self._quote.account if not entry.is_routine]:
            self._grid.section("Left out of the files as they came", whole_width=True)
        for entry in entries:
            self._grid.paragraph(f"{entry.table}: {entry.text}")
