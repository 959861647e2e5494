"""A submission's quote. Every report reads this, and nothing else."""

import pickle
import zlib
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between, proportion, whole
from cotail.memo import remembered
from cotail.numerics import Array, floats
from cotail.parallel import Seed
from cotail.pricing.programme import with_sum
from cotail.pricing.simulation import random_years
from cotail.quote.assumptions import assumptions
from cotail.quote.caution import Caution
from cotail.quote.cautions import cautions
from cotail.quote.clause_values import clause_values
from cotail.quote.exceedance import exceedance_curve
from cotail.quote.fits import Fits, Size
from cotail.quote.priced_slip import PricedSlip
from cotail.quote.record_tables import as_if_years, development_by_year
from cotail.submission.account import AccountEntry, account
from cotail.submission.heading_facts import period_in_words, premium_name
from cotail.submission.submission import Submission
from cotail.submission.tidy_tables import TidyColumn, tidy_tables

# By label. Each is worked out only when it is called. One that does not exist is not finite.
FiguresByLabel = dict[str, Callable[[], Array]]


class Quote:
    """Amounts are for the treaty year, at each layer's placed share. A figure has an entry for each
    layer, and then one for the programme.

    Attributes
    ----------
    record : the listing, the lines and the years; or None, for a profile alone.
    size : as it was given. ``count_size`` is the number that was used, infinite for Poisson.
    sources : where each line stands in the listing.
    period, currency : as far as the tables show them.
    money_unit : 1,000 if the listing is in thousands.
    premium_name : what to call the exposure, if it is known to be a premium.
    """

    def __init__(self, submission: Submission, size: Size = None, fits: Fits | None = None) -> None:
        self._submission = submission
        self._fits = fits or Fits()
        self.layers = submission.layers
        self.views = submission.views
        self.record = submission.optional_record
        self.exposure = submission.exposure
        self.size = size
        self.count_size = self._priced.count_size
        self.sources = submission.sources
        self.period = period_in_words(submission)
        self.currency = submission.origin.currency
        self.money_unit = submission.origin.context.money_unit
        self.premium_name = premium_name(submission)

    @property
    def titles(self) -> list[str]:
        return [*(layer.title for layer in self.layers), "Programme"]

    @property
    def has_expenses(self) -> bool:
        profile = self.views.profile
        lines = self.record.lines if self.record else ()
        return any(line.is_expense for line in lines) or bool(profile and profile.has_expenses)

    def figures(self, level: float = 0.95, *, full: bool = True) -> FiguresByLabel:
        """TREATY_PRICE's labels. Without ``full``, those of its ``all``."""
        proportion("level", level)
        labels = self._priced.formulas(level, full=full)
        return {label: partial(self._figure, label, level) for label in labels}

    def at_100(self, figure: Array) -> Array:
        """Of one that adds up over the layers."""
        return with_sum(figure[:-1] / [layer.share for layer in self.layers])

    @cached_property
    def steps(self) -> dict[str, Array]:
        """By title, the amounts that add up to the premium. The first is the expected loss."""
        of_layers = [price.steps for price in self._priced.programme.prices]
        return {title: with_sum([steps[title] for steps in of_layers]) for title in of_layers[0]}

    @property
    def step_columns(self) -> dict[str, Array]:
        """The same by label, such as ``sd_loading``, and then the premium."""
        columns = {title.lower().replace(" ", "_"): step for title, step in self.steps.items()}
        return columns | {"premium": self.figures()["premium"]()}

    @cached_property
    def clause_values(self) -> dict[str, list[Any]]:
        """Columns, with a row for each clause of each layer, and what it adds to the figures."""
        return clause_values(self._priced.programme)

    @cached_property
    def assumptions(self) -> dict[str, str]:
        """How the inputs were understood, by topic."""
        return assumptions(self._priced)

    @cached_property
    def cautions(self) -> list[Caution]:
        """Those that concern every layer come first."""
        return cautions(self._priced, self._premiums_of)

    @cached_property
    def account(self) -> list[AccountEntry]:
        """What the tables hold that was left out, or that moves no figure."""
        return account(self._submission)

    @property
    def notes(self) -> list[list[str]]:
        """The cautions' texts: each layer's, and then those that concern them all."""
        places = [*range(len(self.layers)), None]
        return [[each.text for each in self.cautions if each.layer == place] for place in places]

    @cached_property
    def tables(self) -> dict[str, list[TidyColumn]]:
        """The inputs, as they were understood."""
        return tidy_tables(self._submission)

    def as_if_years(self) -> dict[str, Array]:
        """TREATY_YEARS' columns. This and the next two need a record."""
        return as_if_years(self._submission)

    def development(self) -> dict[str, Array]:
        return development_by_year(self._submission)

    def curve(self, amounts: ArrayLike | None, level: float) -> dict[str, Array]:
        """TREATY_CURVE's columns."""
        experience = self._submission.record.experience
        checked = None if amounts is None else between("amounts", amounts, 0).ravel()
        return exceedance_curve(self._priced.pricer.model, experience, checked, level)

    def simulated_years(self, n: float, rng: Seed) -> dict[str, Array]:
        """TREATY_SIM's columns."""
        count = whole("n", n, 1, 10_000_000)
        claims = self._priced.pricer.model.estimate
        gross, *layers = random_years(claims, self.layers, count, np.random.default_rng(rng)).T
        return {
            "year": np.arange(1.0, count + 1),
            "gross": gross,
            **{f"layer{number}": paid for number, paid in enumerate(layers, 1)},
            "net": gross - sum(layers),
        }

    def __getstate__(self) -> bytes:
        """The tables and the figures found so far, compressed since a table's cells repeat. The fit
        and its draws are large, and are made again if another figure needs them."""
        state = {name: value for name, value in vars(self).items() if name != "_priced"}
        return zlib.compress(pickle.dumps(state | {"_fits": Fits()}), level=1)

    def __setstate__(self, state: bytes) -> None:
        vars(self).update(pickle.loads(zlib.decompress(state)))

    @cached_property
    def _priced(self) -> PricedSlip:
        return PricedSlip(self._submission, self.size, self._fits)

    @remembered(256)
    def _figure(self, label: str, level: float) -> Array:
        return floats(self._priced.formulas(level, full=True)[label]())

    def _premiums_of(self, submission: Submission) -> Array:
        """At 100%, under another reading of the tables."""
        prices = map(PricedSlip(submission, self.size, self._fits).pricer.price, submission.layers)
        return with_sum([price.premium / price.layer.share for price in prices])
