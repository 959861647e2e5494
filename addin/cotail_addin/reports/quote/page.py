"""The Quote sheet: one page that an underwriter can act on, with a column for each layer."""

import math
from collections.abc import Callable, Mapping
from functools import partial

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from cotail.submission import layers as slip
from cotail.submission.quote import Quote
from cotail.submission.slip_wording import reinstatements_in_words
from cotail.tables.schema import Field
from cotail_addin.reports.book import Sheet
from cotail_addin.reports.charts import Series, add_chart
from cotail_addin.reports.quote.as_if import AsIf
from cotail_addin.reports.quote.heading import Heading, rate_title
from cotail_addin.reports.quote.inputs import InputTable
from cotail_addin.reports.quote.workings import LOWEST_PLOTTED, TRENDS, Block, Workings
from cotail_addin.reports.styles import AMOUNT_TICKS, GREY, NAVY, ORANGE, TEAL, dash_for_nil

LABEL_WIDTH, LAYER_WIDTH, FEWEST_COLUMNS = 36, 17, 5
_CHART_ROWS = 14
_SUM = "sum"  # in place of the programme's formula


class QuotePage:
    """Each part is placed under the one before."""

    def __init__(
        self,
        sheet: Sheet,
        quote: Quote,
        inputs: Mapping[str, InputTable],
        workings: Workings,
        as_if: AsIf,
        money: str,
    ) -> None:
        self._sheet, self._quote, self._inputs, self._workings = sheet, quote, inputs, workings
        self._as_if, self._money, self._layers = as_if, dash_for_nil(money), quote.submission.layers
        self._count = len(self._layers)
        self._last_column = max(self._count + 1, FEWEST_COLUMNS)
        self._row = 2
        self._rows: dict[str, int] = {}  # of the figures placed so far, by key

    def draw(self, heading: Heading, record: Block) -> None:
        self._heading(heading, record)
        for part in (self._terms, self._prices, self._steps, self._our_share, self._fit):
            part()
        if self._quote.submission.views:
            self._views()
        self._chart()
        self._cautions()
        self._assumptions()
        self._sheet.raw.set_portrait()
        self._sheet.print_page(self._row, self._last_column)

    def _heading(self, heading: Heading, record: Block) -> None:
        sheet = self._sheet
        texts = {"Cedant": heading.cedant, "Period": heading.period, "Currency": heading.currency}
        for row, (label, text) in enumerate(texts.items(), self._row):
            sheet.put(row, 0, label)
            sheet.merge(row, 1, 2, "text input")
            sheet.put(row, 1, text, "text input")
        for row, label in enumerate(
            ("Count size (or fit)", "Confidence", "Cotail version"), self._row
        ):
            sheet.put(row, 4, label, "right")
        sheet.input(self._row, 5, "count_size", self._quote.size)
        sheet.input(self._row + 1, 5, "confidence", 0.95, "0.0%")
        sheet.formula(self._row + 2, 5, "COTAIL_VERSION()", style="right")
        sheet.formula(self._row + 3, 0, self._status(record), style="alarm")
        self._row += 4
        sheet.header(self._row, 0, [""] * (self._count + 1 + (self._count > 1)))
        for layer in range(self._count + (self._count > 1)):
            sheet.formula(self._row, 1 + layer, self._priced("layer", layer), style="header")
        self._row += 1

    def _status(self, record: Block) -> str:
        """Empty, unless the workbook no longer fits its inputs or Cotail refuses them."""
        rebuild = "Rebuild: cotail quote THIS.xlsx --out NEW.xlsx"
        tables = self._inputs.values()
        same_rows = ",".join(f"ROWS({each.reference})={each.height + 1}" for each in tables)
        beyond = "+".join(
            f"COUNTA({each.name.title()}!A{each.height + 2}:C{each.height + 3})" for each in tables
        )
        failure, years = self._priced("layer", -1), self._workings.as_if_years
        by_cotail = "+".join(
            f"SUM({years.column(f'layer{j + 1}')})/{self._term(slip.SHARE, j)}"
            for j in range(self._count)
        )
        by_formulas = "+".join(f"SUM({record.column(f'layer{j}')})" for j in range(self._count))
        agree = f"IFERROR(ABS({by_cotail}-({by_formulas}))<=0.000001*({by_formulas}),FALSE)"
        cautions = self._workings.cautions
        fits = f'AND({agree},{cautions.cell(cautions.height - 1, "text")}="")'
        return (
            f'IF(AND({same_rows},{beyond}=0),IF({failure}="layer",IF({fits},"",'
            f'"The as-if sheets or the cautions are incomplete. {rebuild}"),{failure}),'
            f'"Rows were added or removed. {rebuild}")'
        )

    def _terms(self) -> None:
        submission = self._quote.submission

        def shown(field: Field, otherwise: str) -> Callable[[int], str]:
            cell = self._inputs["layers"].cell
            return lambda layer: f'IF({cell(field, layer)}="","{otherwise}",{cell(field, layer)})'

        self._section("Terms, at 100%")
        basis = "event" if submission.per_event else "claim"
        self._line(f"Limit, each {basis}", shown(slip.LIMIT, ""), key="limit")
        self._line("Retention", shown(slip.RETENTION, ""))
        if any(line.is_expense for line in submission.lines):
            self._line("Expenses", shown(slip.EXPENSES, "included"))
        self._line("Annual aggregate deductible", shown(slip.AAD, "–"))
        self._line("Annual aggregate limit", shown(slip.AAL, "–"))
        self._line("Reinstatements", self._reinstatements, style="wording")
        terms = [layer.terms for layer in self._layers]
        wordings = (reinstatements_in_words(each.reinstatements, each.rates) for each in terms)
        if max(map(len, wordings)) > LAYER_WIDTH + 1:
            self._sheet.raw.set_row(self._row - 1, 30)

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
        self._line("Premium", self._at_100("premium"), _SUM, key="premium", style="result figure")
        self._interval(at_100=True)
        if rate := rate_title(self._quote):
            title, is_percent = rate
            self._priced_line(title, "slip_rate", "0.00%" if is_percent else "#,##0.000")

        def on_line(layer: int) -> str:
            limits = self._span("limit") if layer == self._count else self._own("limit", layer)
            size = self._count if layer == self._count else 1
            return f'IF(COUNT({limits})={size},{self._own("premium", layer)}/SUM({limits}),"–")'

        self._line("Rate on line", on_line, on_line(self._count), "0.00%")
        if any(layer.premium_rule.quoted for layer in self._layers):
            self._quoted()
        for trend, block in zip(TRENDS, self._workings.trends):
            title = f"Premium at {trend:+.0%} a year on the index"
            self._line(title, self._at_100("premium", block), _SUM)

    def _quoted(self) -> None:
        years = self._workings.years
        exposure = years.cell(years.height - 1, "Exposure")

        def quoted(layer: int) -> str:
            rate = self._term(slip.QUOTED_RATE, layer)
            return f"{self._term(slip.QUOTED_PREMIUM, layer)}+{rate}*{exposure}"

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

    def _steps(self) -> None:
        reinstated = self._at_100("reinstatement_premium")

        def loadings(layer: int) -> str:
            factor = self._term(slip.SD_LOADING, layer)
            on_sd = f"IF({factor}=0,0,{factor}*{self._at_100('sd')(layer)})"
            return f"{self._term(slip.LOADING, layer)}*{self._own('expected', layer)}+{on_sd}"

        def costs(layer: int) -> str:
            all_premium = f"{self._own('premium', layer)}+{reinstated(layer)}"
            return f"{self._term(slip.COSTS, layer)}*({all_premium})"

        def total(layer: int) -> str:
            return f"SUM({xl_range(self._rows['expected'], 1 + layer, self._row - 1, 1 + layer)})"

        self._section("From expected loss to premium, at 100%")
        self._line("Expected loss", self._at_100("expected_loss"), _SUM, key="expected")
        self._line("Loadings", loadings, _SUM)
        self._line("Brokerage and costs", costs, _SUM)
        self._line("Less expected reinstatement premium", lambda j: f"-{reinstated(j)}", _SUM)
        self._line("Premium paid up front", total, _SUM, style="total")

    def _our_share(self) -> None:
        self._section("At our share")
        self._line("Share", lambda layer: self._term(slip.SHARE, layer), None, "0.0#%", "share")
        self._priced_line("Premium", "premium", style="result figure")
        if len({layer.share for layer in self._layers}) > 1:
            self._interval(at_100=False)
        self._priced_line("Expected loss", "expected_loss")
        self._priced_line("Standard deviation", "sd")
        self._priced_line("1-in-200 year", "loss_1_in_200")

    def _fit(self) -> None:
        claims = self._as_if.block
        noun = "events" if self._quote.submission.per_event else "claims"
        self._section("The fit against the record, at 100%")
        self._line("Burning cost", self._at_100("burning_cost"), _SUM, key="burning")

        def ratio(layer: int) -> str:
            burning = self._own("burning", layer)
            return f'IF({burning}>0,{self._own("expected", layer)}/{burning},"–")'

        self._line("Expected loss over burning cost", ratio, ratio(self._count), "0.00")
        self._line(
            f"Listed {noun} that reach the layer",
            lambda layer: f'COUNTIF({claims.column(f"layer{layer}")},">0")',
            number="#,##0",
        )
        self._priced_line(
            f"{noun.title()} a year in the layer, by the fit", "claims_in_layer", "0.000"
        )

    def _views(self) -> None:
        views = self._quote.submission.views
        self._section("Expected loss by view, at 100%")
        if self._quote.rating.has_fit:
            self._line("Experience alone", self._at_100("experience_loss"), _SUM)
        if views.profile or views.of_layers:
            title = "Exposure alone" if views.profile else "The View alone"
            self._line(title, self._at_100("exposure_loss"), _SUM)
        self._line("The blend", self._at_100("expected_loss"), _SUM, style="total")
        self._priced_line("Credibility of the experience", "credibility", "0%")

    def _chart(self) -> None:
        plotted, curve = self._workings.plotted, self._quote.curve(None, 0.95)
        looks = {
            "claims_a_year": ("Blend" if self._quote.submission.views else "Fit", NAVY, "solid"),
            "experience": ("Experience alone", ORANGE, "dash"),
            "exposure": ("Exposure alone", TEAL, "solid"),
            "lower": ("Lower bound", GREY, "dash"),
            "upper": ("Upper bound", GREY, "dash"),
            "record": ("Record", ORANGE, "points"),
        }
        series = [
            Series(name, plotted.column(f"{label} x"), plotted.column(f"{label} y"), color, look)
            for label, (name, color, look) in looks.items()
            if label in self._workings.series
        ]
        lowest = 10.0 ** math.floor(math.log10(curve["amount"][0]))
        x = {"name": "As-if loss", "log_base": 10, "min": lowest, "num_format": AMOUNT_TICKS}
        y = {"name": "Times a year", "log_base": 10, "min": LOWEST_PLOTTED, "num_format": "General"}
        size = 7 * self._width + 5 * self._last_column, 20 * _CHART_ROWS - 10
        add_chart(
            self._sheet,
            self._row + 1,
            0,
            "How often a loss is passed",
            series,
            x,
            y,
            size=size,
            legend="right",
        )
        self._row += _CHART_ROWS + 1

    def _cautions(self) -> None:
        block, left_behind = self._workings.cautions, self._quote.submission.origin.left_behind
        texts = [text for text in self._quote.cautions if text not in left_behind]
        self._section("Cautions", whole_width=True)
        for note in left_behind:
            self._paragraph(f"In the files as they came. {note}")
        for row in range(block.height - 1):
            cell, nothing = block.cell(row, "text"), '""' if left_behind else '"There are none."'
            formula = cell if row else f'IF({cell}="none",{nothing},{cell})'
            self._paragraph(texts[row] if row < len(texts) else "", formula)

    def _assumptions(self) -> None:
        block = self._workings.assumptions
        self._section("Assumptions", whole_width=True)
        for row, (topic, text) in enumerate(self._quote.assumptions.items()):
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
            formulas.append(total if of_programme == _SUM else of_programme)
        sheet.put(row, 0, title, {"result figure": "result", "total": "total"}.get(style, "plain"))
        for column, formula in enumerate(formulas, 1):
            sheet.formula(row, column, f'IFERROR({formula},"n/a")', number or self._money, style)
        self._row += 1

    def _priced_line(
        self, title: str, label: str, number: str | None = None, style: str = "right"
    ) -> None:
        programme = self._priced(label, self._count)
        self._line(title, lambda layer: self._priced(label, layer), programme, number, style=style)

    def _interval(self, *, at_100: bool) -> None:
        """The premium's, to two digits, or more if it is narrow. At 100% the programme's is known
        only if the layers have one share."""

        def rounded(label: str, layer: int) -> str:
            share = f"/{self._term(slip.SHARE, layer % self._count)}" * at_100
            low, high, end = (
                self._priced(each, layer) + share for each in ("lower", "upper", label)
            )
            size = f"IFERROR(MIN({end},{high}-{low}),{end})"
            return f"IF({size}>0,ROUND({end},1-INT(LOG10({size}))),{end})"

        shares = ",".join(self._term(slip.SHARE, layer) for layer in range(self._count))
        for title, label in (("Its interval, from", "lower"), ("Its interval, to", "upper")):
            whole = rounded(label, self._count)
            if at_100:
                whole = f'IF(MAX({shares})=MIN({shares}),{whole},"")'
            self._line(title, partial(rounded, label), whole, AMOUNT_TICKS)

    def _priced(self, label: str, layer: int) -> str:
        return self._workings.prices.cell(layer, label)

    def _at_100(self, label: str, block: Block | None = None) -> Callable[[int], str]:
        figures = block or self._workings.prices
        return lambda layer: f"{figures.cell(layer, label)}/{self._term(slip.SHARE, layer)}"

    def _term(self, field: Field, layer: int) -> str:
        return self._inputs["layers"].value(field, layer)

    def _own(self, key: str, layer: int) -> str:
        """A cell of this page."""
        return str(xl_rowcol_to_cell(self._rows[key], 1 + layer))

    def _span(self, key: str) -> str:
        return str(xl_range(self._rows[key], 1, self._rows[key], self._count))
