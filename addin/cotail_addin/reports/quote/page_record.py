"""What a listing adds to the Quote sheet: intervals, the record, the views and the chart."""

import math
from functools import partial

from cotail.quote import Quote, Record
from cotail_addin.reports.charts import Series, add_chart
from cotail_addin.reports.quote.as_if import AsIf
from cotail_addin.reports.quote.page_grid import SUMMED, PageGrid
from cotail_addin.reports.quote.record_workings import LOWEST_PLOTTED, TRENDS, RecordWorkings
from cotail_addin.reports.quote.workings import Block
from cotail_addin.reports.styles import AMOUNT_TICKS, GREY, NAVY, ORANGE, TEAL

_CHART_ROWS = 14


class RecordParts:
    """``by_year`` is the Record sheet's table of years."""

    def __init__(
        self,
        grid: PageGrid,
        quote: Quote,
        record: Record,
        workings: RecordWorkings,
        as_if: AsIf,
        by_year: Block,
    ) -> None:
        self._grid = grid
        self._quote = quote
        self._record = record
        self._workings = workings
        self._as_if = as_if
        self._by_year = by_year

    def as_if_years_agree(self) -> str:
        """A test that the plain formulas give Cotail's as-if years."""
        grid = self._grid
        years = self._workings.as_if_years
        record = self._by_year
        by_cotail = "+".join(
            f"SUM({years.column(f'layer{j + 1}')})/{grid.slip.value('Share', j)}"
            for j in range(grid.count)
        )
        by_formulas = "+".join(f"SUM({record.column(f'layer{j}')})" for j in range(grid.count))
        return f"IFERROR(ABS({by_cotail}-({by_formulas}))<=0.000001*({by_formulas}),FALSE)"

    def trends(self) -> None:
        grid = self._grid
        for trend, block in zip(TRENDS, self._workings.trends):
            title = f"Premium at {trend:+.0%} a year on the index"
            grid.line(title, grid.at_100("premium", block), SUMMED)

    @property
    def exposure(self) -> str:
        years = self._workings.years
        return years.cell(years.height - 1, "Exposure")

    def interval(self, *, at_100: bool) -> None:
        """The premium's, to two digits, or more if it is narrow. At 100% the programme's is known
        only if the layers have one share."""
        grid = self._grid

        def rounded(label: str, layer: int) -> str:
            share = f"/{grid.slip.value('Share', layer % grid.count)}" if at_100 else ""
            low, high, end = (
                grid.priced(each, layer) + share for each in ("lower", "upper", label)
            )
            size = f"IFERROR(MIN({end},{high}-{low}),{end})"
            return f"IF({size}>0,ROUND({end},1-INT(LOG10({size}))),{end})"

        shares = ",".join(grid.slip.value("Share", layer) for layer in range(grid.count))
        for title, label in (("Its interval, from", "lower"), ("Its interval, to", "upper")):
            whole = rounded(label, grid.count)
            if at_100:
                whole = f'IF(MAX({shares})=MIN({shares}),{whole},"")'
            grid.line(title, partial(rounded, label), whole, AMOUNT_TICKS)

    def evidence(self) -> None:
        self._fit()
        if self._record.years.triangle:
            self._methods()
        if self._quote.views:
            self._views()
        self._chart()

    def _fit(self) -> None:
        grid = self._grid
        claims = self._as_if.block
        noun = "events" if self._record.per_event else "claims"
        grid.section("The fit against the record, at 100%")
        grid.line("Burning cost", grid.at_100("burning_cost"), SUMMED, key="burning")

        def ratio(layer: int) -> str:
            burning = grid.cell("burning", layer)
            return f'IF({burning}>0,{grid.cell("expected", layer)}/{burning},"–")'

        grid.line("Expected loss over burning cost", ratio, ratio(grid.count), "0.00")
        grid.line(
            f"Listed {noun} that reach the layer",
            lambda layer: f'COUNTIF({claims.column(f"layer{layer}")},">0")',
            number="#,##0",
        )
        grid.priced_line(
            f"{noun.title()} a year in the layer, by the fit", "claims_in_layer", "0.000"
        )

    def _methods(self) -> None:
        grid = self._grid
        grid.section("Before aggregate terms, at 100%")
        grid.line("Expected loss, as priced", grid.at_100("loss_before_terms"), SUMMED)
        grid.line("By the additive method", grid.at_100("additive_loss"), SUMMED)

    def _views(self) -> None:
        grid = self._grid
        views = self._quote.views
        grid.section("Expected loss by view, at 100%")
        if self._record.experience.is_long_enough:
            grid.line("Experience alone", grid.at_100("experience_loss"), SUMMED)
        if views.profile or views.of_layers:
            title = "Exposure alone" if views.profile else "The View alone"
            grid.line(title, grid.at_100("exposure_loss"), SUMMED)
        grid.line("The blend", grid.at_100("expected_loss"), SUMMED, style="total")
        grid.priced_line("Credibility of the experience", "credibility", "0%")

    def _chart(self) -> None:
        grid = self._grid
        plotted = self._workings.plotted
        curve = self._quote.curve(None, 0.95)
        has_terms = any(line.cap < math.inf or line.share < 1 for line in self._record.lines)
        looks = {
            "claims_a_year": ("Blend" if self._quote.views else "Fit", NAVY, "solid"),
            "experience": ("Experience alone", ORANGE, "dash"),
            "exposure": ("Exposure, gross" if has_terms else "Exposure alone", TEAL, "solid"),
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
        size = 7 * grid.width + 5 * grid.last_column, 20 * _CHART_ROWS - 10
        add_chart(
            grid.sheet,
            grid.row + 1,
            0,
            "How often a loss is passed",
            series,
            x,
            y,
            size=size,
            legend="right",
        )
        grid.row += _CHART_ROWS + 1
