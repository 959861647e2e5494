"""What a listing adds to the Quote sheet: intervals, the record, the views and the chart."""

import math
from collections.abc import Mapping
from functools import partial

from cotail.submission import layers as slip
from cotail.submission.quote import Quote
from cotail_addin.reports.book import Sheet
from cotail_addin.reports.charts import Series, add_chart
from cotail_addin.reports.quote.as_if import AsIf
from cotail_addin.reports.quote.inputs import InputTable
from cotail_addin.reports.quote.listing_workings import LOWEST_PLOTTED, TRENDS, ListingWorkings
from cotail_addin.reports.quote.page import SUMMED, QuotePage
from cotail_addin.reports.quote.workings import Block
from cotail_addin.reports.styles import AMOUNT_TICKS, GREY, NAVY, ORANGE, TEAL

_CHART_ROWS = 14


class ListingPage(QuotePage):
    """``record`` is the Record sheet's table of years."""

    def __init__(
        self,
        sheet: Sheet,
        quote: Quote,
        inputs: Mapping[str, InputTable],
        workings: ListingWorkings,
        as_if: AsIf,
        record: Block,
        money: str,
    ) -> None:
        super().__init__(sheet, quote, inputs, workings, money)
        self._quote, self._workings, self._as_if, self._record = quote, workings, as_if, record
        self._basis = "event" if quote.submission.per_event else "claim"
        self._left_behind = quote.submission.origin.left_behind

    def _options(self) -> None:
        super()._options()
        self._sheet.put(self._row, 4, "Count size (or fit)", "right")
        self._sheet.put(self._row + 1, 4, "Confidence", "right")
        self._sheet.input(self._row + 1, 5, "confidence", 0.95, "0.0%")

    def _is_complete(self) -> str:
        """The plain formulas must also agree with Cotail's as-if years."""
        years, record = self._workings.as_if_years, self._record
        by_cotail = "+".join(
            f"SUM({years.column(f'layer{j + 1}')})/{self._term(slip.SHARE, j)}"
            for j in range(self._count)
        )
        by_formulas = "+".join(f"SUM({record.column(f'layer{j}')})" for j in range(self._count))
        agree = f"IFERROR(ABS({by_cotail}-({by_formulas}))<=0.000001*({by_formulas}),FALSE)"
        return f"AND({agree},{super()._is_complete()})"

    def _prices(self) -> None:
        super()._prices()
        for trend, block in zip(TRENDS, self._workings.trends):
            title = f"Premium at {trend:+.0%} a year on the index"
            self._line(title, self._at_100("premium", block), SUMMED)

    def _exposure(self) -> str:
        years = self._workings.years
        return years.cell(years.height - 1, "Exposure")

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

    def _evidence(self) -> None:
        self._fit()
        if self._quote.submission.views:
            self._views()
        self._chart()

    def _fit(self) -> None:
        claims = self._as_if.block
        noun = "events" if self._quote.submission.per_event else "claims"
        self._section("The fit against the record, at 100%")
        self._line("Burning cost", self._at_100("burning_cost"), SUMMED, key="burning")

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
            self._line("Experience alone", self._at_100("experience_loss"), SUMMED)
        if views.profile or views.of_layers:
            title = "Exposure alone" if views.profile else "The View alone"
            self._line(title, self._at_100("exposure_loss"), SUMMED)
        self._line("The blend", self._at_100("expected_loss"), SUMMED, style="total")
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
