"""The Quote sheet: one page that an underwriter can act on, with a column for each layer."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from cotail.submission import clauses
from cotail.submission import layers as slip
from cotail.submission.exposure_quote import ExposureQuote
from cotail.submission.profile import PREMIUM
from cotail.submission.quote import Quote
from cotail.submission.slip_wording import reinstatements_in_words
from cotail.tables.schema import Field
from cotail_addin.reports.book import Sheet
from cotail_addin.reports.quote.heading import Heading, rate_title
from cotail_addin.reports.quote.inputs import InputTable
from cotail_addin.reports.quote.workings import Block, Workings
from cotail_addin.reports.styles import dash_for_nil

LABEL_WIDTH, LAYER_WIDTH, FEWEST_COLUMNS = 36, 17, 5
SUMMED = "sum"  # in place of the programme's formula


class QuotePage:
    """The page of a quote from a profile alone. Each part is placed under the one before."""

    _basis = "claim"
    _left_behind: Sequence[str] = ()  # notes on the files, which the workbook's tables cannot give

    def __init__(
        self,
        sheet: Sheet,
        quote: Quote | ExposureQuote,
        inputs: Mapping[str, InputTable],
        workings: Workings,
        money: str,
    ) -> None:
        self._sheet, self._slip, self._inputs, self._blocks = sheet, quote, inputs, workings
        self._money, self._layers = dash_for_nil(money), quote.layers
        self._count = len(self._layers)
        self._last_column = max(self._count + 1, FEWEST_COLUMNS)
        self._row = 2
        self._rows: dict[str, int] = {}  # of the figures placed so far, by key

    def draw(self, heading: Heading) -> None:
        self._heading(heading)
        for part in (self._terms, self._prices, self._steps, self._our_share, self._clauses):
            part()
        self._evidence()
        self._cautions()
        self._assumptions()
        self._sheet.raw.set_portrait()
        self._sheet.print_page(self._row, self._last_column)

    def _heading(self, heading: Heading) -> None:
        sheet = self._sheet
        texts = {"Cedant": heading.cedant, "Period": heading.period, "Currency": heading.currency}
        for row, (label, text) in enumerate(texts.items(), self._row):
            sheet.put(row, 0, label)
            sheet.merge(row, 1, 2, "text input")
            sheet.put(row, 1, text, "text input")
        self._options()
        sheet.put(self._row + 2, 4, "Cotail version", "right")
        sheet.formula(self._row + 2, 5, "COTAIL_VERSION()", style="right")
        sheet.formula(self._row + 3, 0, self._status(), style="alarm")
        self._row += 4
        sheet.header(self._row, 0, [""] * (self._count + 1 + (self._count > 1)))
        for layer in range(self._count + (self._count > 1)):
            sheet.formula(self._row, 1 + layer, self._priced("layer", layer), style="header")
        self._row += 1

    def _options(self) -> None:
        self._sheet.put(self._row, 4, "Count size", "right")
        self._sheet.input(self._row, 5, "count_size", self._slip.size)

    def _status(self) -> str:
        """Empty, unless the workbook no longer fits its inputs or Cotail refuses them."""
        rebuild = "Rebuild: cotail quote THIS.xlsx --out NEW.xlsx"
        tables = self._inputs.values()
        same_rows = ",".join(f"ROWS({each.reference})={each.height + 1}" for each in tables)
        beyond = "+".join(
            f"COUNTA({each.name.title()}!A{each.height + 2}:C{each.height + 3})" for each in tables
        )
        failure = self._priced("layer", -1)
        return (
            f'IF(AND({same_rows},{beyond}=0),IF({failure}="layer",IF({self._is_complete()},"",'
            f'"The workings or the cautions are incomplete. {rebuild}"),{failure}),'
            f'"Rows were added or removed. {rebuild}")'
        )

    def _is_complete(self) -> str:
        cautions = self._blocks.cautions
        return f'{cautions.cell(cautions.height - 1, "text")}=""'

    def _terms(self) -> None:
        def shown(field: Field, otherwise: str) -> Callable[[int], str]:
            cell = self._inputs["layers"].cell
            return lambda layer: f'IF({cell(field, layer)}="","{otherwise}",{cell(field, layer)})'

        self._section("Terms, at 100%")
        self._line(f"Limit, each {self._basis}", shown(slip.LIMIT, ""), key="limit")
        self._line("Retention", shown(slip.RETENTION, ""))
        if self._slip.has_expenses:
            self._line("Expenses", shown(slip.EXPENSES, "included"))
        self._line("Annual aggregate deductible", shown(slip.AAD, "–"))
        self._line("Annual aggregate limit", shown(slip.AAL, "–"))
        self._line("Reinstatements", self._reinstatements, style="wording")
        terms = [layer.terms for layer in self._layers]
        wordings = (reinstatements_in_words(each.reinstatements, each.rates) for each in terms)
        if max(map(len, wordings)) > LAYER_WIDTH + 1:
            self._sheet.raw.set_row(self._row - 1, 30)
        for field in filter(self._inputs["layers"].__contains__, clauses.CLAUSE_FIELDS):
            if field is not clauses.PATTERN:  # which is too long for the page
                number = "0.0#%" if field.kind.style == "percent" else None
                self._line(field.name, shown(field, "–"), number=number)
        if clauses.INDEX_CLAUSE in self._inputs["layers"]:
            factor = partial(self._priced, "index_factor")
            self._line("Index factor on the layer's amounts", factor, number="0.000")

    def _reinstatements(self, layer: int) -> str:
        cell = self._inputs["layers"].cell
        count, rate = cell(slip.REINSTATEMENTS, layer), cell(slip.RATE, layer)
        number = (
            f'IF({count}="",IF(ISNUMBER({rate}),"unlimited",IF({rate}="","unlimited","")),{count})'
        )
        is_bare = f'OR(ISNUMBER({count}),{count}="",{count}="unlimited")'
        paid = f'" @ "&IF(ISNUMBER({rate}),ROUND(100*{rate},4)&"%",SUBSTITUTE({rate},";",", "))'
        price = f'IF(OR({rate}="",{rate}=0),IF({is_bare}," free",""),{paid})'
        wording = f'IF(AND(ISNUMBER({count}),{count}=0),"nil",{number}&{price})'
        return f'IF({cell(slip.LIMIT, layer)}="unlimited","–",{wording})'

    def _prices(self) -> None:
        self._section("Price, at 100%")
        self._line("Premium", self._at_100("premium"), SUMMED, key="premium", style="result figure")
        self._interval(at_100=True)
        if rate := rate_title(self._slip):
            title, is_percent = rate
            self._priced_line(title, "slip_rate", "0.00%" if is_percent else "#,##0.000")

        def on_line(layer: int) -> str:
            limits = self._span("limit") if layer == self._count else self._own("limit", layer)
            size = self._count if layer == self._count else 1
            return f'IF(COUNT({limits})={size},{self._own("premium", layer)}/SUM({limits}),"–")'

        self._line("Rate on line", on_line, on_line(self._count), "0.00%")
        if any(layer.premium_rule.quoted for layer in self._layers):
            self._quoted()
        if any(layer.premium_rule.swing for layer in self._layers):
            self._line("Expected premium under the slip", self._at_100("expected_premium"), SUMMED)

    def _quoted(self) -> None:
        def quoted(layer: int) -> str:
            rate = self._term(slip.QUOTED_RATE, layer)
            return f"{self._term(slip.QUOTED_PREMIUM, layer)}+{rate}*{self._exposure()}"

        def loss_ratio(layer: int) -> str:
            layers = range(self._count) if layer == self._count else [layer]
            losses, premiums = (
                "+".join(map(self._at_100(label), layers))
                for label in ("expected_loss", "expected_premium")
            )
            return f'IF({self._own("quoted", layer)}>0,({losses})/({premiums}),"–")'

        self._rows["quoted"] = self._row
        all_quoted = f"IF(MIN({self._span('quoted')})>0,SUM({self._span('quoted')}),0)"
        self._line("Quoted premium", quoted, all_quoted)
        self._line("Loss ratio at the quoted premium", loss_ratio, loss_ratio(self._count), "0.0%")

    def _exposure(self) -> str:
        profile = self._inputs["profile"]
        return f"SUM({profile.column(PREMIUM)})"

    def _interval(self, *, at_100: bool) -> None:
        """A profile is a view, and has none."""

    def _steps(self) -> None:
        given, present_value = self._inputs["layers"], self._at_100("present_value")
        reinstated, returned = map(self._at_100, ("reinstatement_present_value", "return_premium"))

        def discount(layer: int) -> str:
            return f"{present_value(layer)}-{self._own('expected', layer)}"

        def loadings(layer: int) -> str:
            factor = self._term(slip.SD_LOADING, layer)
            on_sd = f"IF({factor}=0,0,{factor}*{self._at_100('sd')(layer)})"
            return f"{self._term(slip.LOADING, layer)}*{present_value(layer)}+{on_sd}"

        def costs(layer: int) -> str:
            all_premium = f"{self._own('premium', layer)}+{reinstated(layer)}-{returned(layer)}"
            return f"{self._term(slip.COSTS, layer)}*({all_premium})"

        def total(layer: int) -> str:
            return f"SUM({xl_range(self._rows['expected'], 1 + layer, self._row - 1, 1 + layer)})"

        self._section("From expected loss to premium, at 100%")
        self._line("Expected loss", self._at_100("expected_loss"), SUMMED, key="expected")
        if clauses.DISCOUNT in given:
            self._line("Less discount", discount, SUMMED)
        self._line("Loadings", loadings, SUMMED)
        if clauses.PROFIT_COMMISSION in given or clauses.NO_CLAIMS_BONUS in given:
            self._line("Expected profit commission and bonus", returned, SUMMED)
        self._line("Brokerage and costs", costs, SUMMED)
        self._line("Less expected reinstatement premium", lambda j: f"-{reinstated(j)}", SUMMED)
        self._line("Premium paid up front", total, SUMMED, style="total")

    def _our_share(self) -> None:
        self._section("At our share")
        self._line("Share", lambda layer: self._term(slip.SHARE, layer), None, "0.0#%", "share")
        self._priced_line("Premium", "premium", style="result figure")
        if len({layer.share for layer in self._layers}) > 1:
            self._interval(at_100=False)
        self._priced_line("Expected loss", "expected_loss")
        self._priced_line("Standard deviation", "sd")
        self._priced_line("1-in-200 year", "loss_1_in_200")

    def _clauses(self) -> None:
        if (block := self._blocks.clauses) is None:
            return
        sheet, labels = self._sheet, ("expected_loss", "premium", "expected_premium")
        self._section("What each clause adds, at our share", whole_width=True)
        for column, title in enumerate(("Expected loss", "Premium", "Expected premium"), 3):
            sheet.put(self._row - 1, column, title, "band figure")
        for row in range(block.height):
            layer, clause, terms = (block.cell(row, label) for label in block.header[:3])
            sheet.merge(self._row, 0, 2, "plain")
            sheet.formula(self._row, 0, f'IFERROR({layer}&". "&{clause}&": "&{terms},"")')
            for column, label in enumerate(labels, 3):
                worth = f'IFERROR(ROUND({block.cell(row, label)},6),"")'
                sheet.formula(self._row, column, worth, self._money, "right")
            self._row += 1

    def _evidence(self) -> None:
        self._section("By the profile")
        self._priced_line("Claims a year in the layer", "claims_in_layer", "0.000")

    def _cautions(self) -> None:
        block, left_behind = self._blocks.cautions, self._left_behind
        texts = [text for text in self._slip.cautions if text not in left_behind]
        self._section("Cautions", whole_width=True)
        for note in left_behind:
            self._paragraph(f"In the files as they came. {note}")
        for row in range(block.height - 1):
            cell, nothing = block.cell(row, "text"), '""' if left_behind else '"There are none."'
            formula = cell if row else f'IF({cell}="none",{nothing},{cell})'
            self._paragraph(texts[row] if row < len(texts) else "", formula)

    def _assumptions(self) -> None:
        block = self._blocks.assumptions
        self._section("Assumptions", whole_width=True)
        for row, (topic, text) in enumerate(self._slip.assumptions.items()):
            joined = f'{block.cell(row, "topic")}&": "&{block.cell(row, "text")}'
            self._paragraph(f"{topic}: {text}", joined)

    @property
    def _width(self) -> int:
        """In characters."""
        return LABEL_WIDTH + LAYER_WIDTH * self._last_column

    def _paragraph(self, text: str, formula: str | None = None) -> None:
        """As high as ``text`` needs, since merged cells do not fit themselves."""
        self._sheet.merge(self._row, 0, self._last_column, "wrapped")
        if formula is None:
            self._sheet.put(self._row, 0, text, "wrapped")
        else:
            self._sheet.formula(self._row, 0, formula, style="wrapped")
        self._sheet.raw.set_row(self._row, 15 * max(math.ceil(len(text) / (1.12 * self._width)), 1))
        self._row += 1

    def _section(self, title: str, *, whole_width: bool = False) -> None:
        last = self._last_column if whole_width else self._count + (self._count > 1)
        self._sheet.raw.set_row(self._row, 22)
        for column in range(last + 1):
            self._sheet.put(self._row, column, None if column else title, "band")
        self._row += 1

    def _line(
        self,
        title: str,
        of_layer: Callable[[int], str],
        of_programme: str | None = None,
        number: str | None = None,
        key: str = "",
        style: str = "right",
    ) -> None:
        """A row of figures. While Cotail shows a message in place of a price, they show n/a."""
        sheet, row = self._sheet, self._row
        self._rows[key] = row
        formulas = [of_layer(layer) for layer in range(self._count)]
        if self._count > 1 and of_programme:
            total = f'IF(COUNT({self._span(key)})={self._count},SUM({self._span(key)}),"n/a")'
            formulas.append(total if of_programme == SUMMED else of_programme)
        sheet.put(row, 0, title, {"result figure": "result", "total": "total"}.get(style, "plain"))
        for column, formula in enumerate(formulas, 1):
            sheet.formula(row, column, f'IFERROR({formula},"n/a")', number or self._money, style)
        self._row += 1

    def _priced_line(
        self, title: str, label: str, number: str | None = None, style: str = "right"
    ) -> None:
        programme = self._priced(label, self._count)
        self._line(title, lambda layer: self._priced(label, layer), programme, number, style=style)

    def _priced(self, label: str, layer: int) -> str:
        return self._blocks.prices.cell(layer, label)

    def _at_100(self, label: str, block: Block | None = None) -> Callable[[int], str]:
        figures = block or self._blocks.prices
        return lambda layer: f"{figures.cell(layer, label)}/{self._term(slip.SHARE, layer)}"

    def _term(self, field: Field, layer: int) -> str:
        return self._inputs["layers"].value(field, layer)

    def _own(self, key: str, layer: int) -> str:
        """A cell of this page."""
        return str(xl_rowcol_to_cell(self._rows[key], 1 + layer))

    def _span(self, key: str) -> str:
        return str(xl_range(self._rows[key], 1, self._rows[key], self._count))
