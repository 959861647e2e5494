"""A submission's quote for Python users: data frames in, and data frames out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from cotail.display.plots import Axes
from cotail.display.printed import Tabular
from cotail.parallel import Seed
from cotail.quote import display
from cotail.quote.quote import Quote
from cotail.submission.reader import read_submission

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class SubmissionQuote(Tabular):
    """A programme's prices, cautions and assumptions, as `quote_submission` gives.

    Amounts are for the treaty year, at each layer's placed share. Each figure is worked out when it
    is first asked for.

    Attributes
    ----------
    size : float
        That of negative binomial claim counts. It is infinite if they are Poisson.

    Examples
    --------
    >>> import cotail
    >>> profile = {"Size": [2e6, 1e7], "Premium": [3e6, 1e6], "Loss ratio": 0.6, "Curve": 3}
    >>> quote = cotail.quote_submission(None, None, None, {"Layer": ["4m xs 1m"]}, profile=profile)
    >>> quote.prices()["expected_loss"].round(-3).tolist()
    [624000.0, 624000.0]
    """

    size: float
    _quote: Quote

    def prices(self, level: float = 0.95, *, full: bool = False) -> pd.DataFrame:
        """Each layer's premium, expected loss and risk figures.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.
        full : bool, default False
            Whether to give every label of TREATY_PRICE's ``full``, and not only those of its
            ``all``.

        Returns
        -------
        DataFrame
            A row for each layer and then ``Programme``. A figure that does not exist is NaN.
        """
        quote = self._quote
        figures = {label: figure() for label, figure in quote.figures(level, full=full).items()}
        finite = {
            label: np.where(np.isfinite(figure), figure, np.nan)
            for label, figure in figures.items()
        }
        notes = [" ".join(texts) or "none" for texts in quote.notes]
        return _frame({"layer": quote.titles, **finite, "notes": notes}).set_index("layer")

    def to_frame(self) -> pd.DataFrame:
        """`prices`, with each line's name in place of ``line1``, ``line2``…"""
        return self._named(self.prices(), True)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot the claims a year above each amount, beside the record, with the layers shaded.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        return display.plot_quote(self._quote, ax)

    def years(self, *, named: bool = False) -> pd.DataFrame:
        """Each past year's as-if recovery: indexed, before aggregate terms, and not scaled.

        Parameters
        ----------
        named : bool, default False
            Whether to head the layers' columns with their names, and not ``layer1``, ``layer2``…

        Returns
        -------
        DataFrame
            A row for each year.
        """
        return self._named(_frame(self._quote.as_if_years()), named)

    def simulate(self, n: float = 10_000, *, rng: Seed = 0, named: bool = False) -> pd.DataFrame:
        """Simulate treaty years.

        Parameters
        ----------
        n : int, default 10000
            The number of years.
        rng : int or numpy.random.Generator, default 0
            The seed.
        named : bool, default False
            Whether to head the layers' columns with their names, and not ``layer1``, ``layer2``…

        Returns
        -------
        DataFrame
            A row for each year. ``gross`` is what the cedant keeps, before these layers, of the
            claims that are large enough to be listed. ``net`` is that less the layers' recoveries.
        """
        return self._named(_frame(self._quote.simulated_years(n, rng)), named)

    def curve(self, amounts: ArrayLike | None = None, level: float = 0.95) -> pd.DataFrame:
        """The claims a year whose loss passes each amount, by the fit and by the record.

        Parameters
        ----------
        amounts : array_like, optional
            By default, 25 amounts up to the one that is passed once in 500 years.
        level : float, default 0.95
            The confidence level, between 0 and 1.

        Returns
        -------
        DataFrame
            A row for each amount.
        """
        return _frame(self._quote.curve(amounts, level))

    def development(self) -> pd.DataFrame:
        """By past year: the factor on its open claims, its log's sd, and the share reported."""
        return _frame(self._quote.development())

    def steps(self) -> pd.DataFrame:
        """From each layer's expected loss to its premium: the other columns add up to the last."""
        return _frame({"layer": self._quote.titles, **self._quote.step_columns}).set_index("layer")

    def clauses(self) -> pd.DataFrame:
        """What each index clause, discount, corridor and premium rule adds to its layer."""
        return _frame(self._quote.clause_values)

    @property
    def assumptions(self) -> dict[str, str]:
        """How the inputs were understood, by topic."""
        return dict(self._quote.assumptions)

    @property
    def reading(self) -> list[tuple[str, str]]:
        """By table, the rows, columns and cells that were left out or not used, and why."""
        return [(entry.table, entry.text) for entry in self._quote.account]

    @property
    def cautions(self) -> list[str]:
        """The notes of ``prices``, one by one."""
        return list(map(str, self._quote.cautions))

    def _title(self) -> str:
        return "Quote for the treaty year, at each layer's placed share"

    def _table(self) -> pd.DataFrame:
        return display.main_figures(self._quote)

    def _cautions(self) -> list[str]:
        return display.cautions_by_name(self._quote)

    def _named(self, table: pd.DataFrame, named: bool) -> pd.DataFrame:
        return table.rename(columns=display.named_columns(self._quote)) if named else table


def quote_submission(
    listing: Any,
    lines: Any,
    years: Any,
    layers: Any,
    *,
    size: float | str | None = None,
    profile: Any = None,
    curves: Any = None,
    market: Any = None,
    history: Any = None,
) -> SubmissionQuote:
    """Price an excess-of-loss programme from a cedant's submission.

    Each table is a pandas or polars frame, or a dict of columns, laid out as for TREATY_PRICE. If
    the tables have faults, one error lists them all.

    Parameters
    ----------
    listing : table or None
        A row per large claim, with its ``Year`` or ``Date`` and its amounts. With None, the
        `profile` is priced alone, and `lines` and `years` are not used.
    lines : table
        A row per line of business. ``Column`` names its amounts in the listing.
    years : table
        A row per past year and one for the treaty year: ``Year``, ``Exposure``, and any ``Index``
        and reporting ``Threshold``.
    layers : table
        A row per layer: ``Retention``, ``Limit``, and any reinstatements, aggregate terms and
        loadings.
    size : float or "fit", optional
        Makes the number of claims negative binomial, with variance mean + mean²/size. By default it
        is Poisson.
    profile : table, optional
        A risk profile, with a row per band: ``Premium``, ``Loss ratio``, ``Curve`` and the risks'
        ``Size``. It is blended with the listing.
    curves : table, optional
        Exposure curves or increased limit factors of your own, which the profile names.
    market : table, optional
        Other cedants' as-if claims, under the headers that `lines` names, with any ``Cedant`` and
        ``Threshold``. Only the shape of their tail is borrowed.
    history : table, optional
        Past valuations of the claims: ``Claim``, ``Year``, and either ``As at`` and ``Incurred`` or
        a column per year-end. Open claims are developed, and late ones counted, from it.

    Returns
    -------
    SubmissionQuote

    Notes
    -----
    The claims are brought to the treaty year's money and exposure, and one law is fitted to them.
    Every layer is priced on that law. With c a layer's mean reinstatement premium as a share of its
    premium P,

        P (1 + c) (1 − costs) = (1 + loading) · expected loss + SD loading · sd.

    Examples
    --------
    >>> import cotail
    >>> quote = cotail.quote_submission(
    ...     listing=cotail.load_sample("danish").query("Total > 5"),
    ...     lines={"Column": ["Total"]},
    ...     years={"Year": range(1980, 1992), "Exposure": 1, "Threshold": 5},
    ...     layers={"Retention": [20, 50], "Limit": [30, 50]},
    ... )
    >>> quote.prices()["burning_cost"].round(1).to_dict()
    {'30 xs 20': 40.7, '50 xs 50': 16.3, 'Programme': 57.0}
    """
    submission = read_submission(
        listing,
        lines,
        years,
        [] if layers is None else layers,
        profile=profile,
        curves=curves,
        market=market,
        history=history,
    )
    quote = Quote(submission, size)
    return SubmissionQuote(quote.count_size, quote)


def _frame(columns: Mapping[str, Any]) -> pd.DataFrame:
    import pandas as pd  # slow to import, and a sheet does without it

    return pd.DataFrame(columns).astype(
        {name: int for name in ("year", "claims") if name in columns}
    )
