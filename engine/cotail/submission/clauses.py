"""The columns of ``layers`` for long-tailed and loss-sensitive business."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cotail.pricing.payout import Payout
from cotail.pricing.premium import ProfitCommission, Swing
from cotail.pricing.terms import Corridor
from cotail.tables.cells import ColumnCells
from cotail.tables.dates import bare_number
from cotail.tables.entries import Entries
from cotail.tables.kinds import NIL, Amount, Ratio, Word
from cotail.tables.schema import A_SHARE, NOT_NEGATIVE, POSITIVE, Check, Field, Kind, Values
from cotail.tables.values import as_text
from cotail.wording import plain_number, plain_percent

_PATTERN_ROUNDING = 0.005
_NONE = dict.fromkeys(("none", "na", "notapplicable", "no"), 0.0) | NIL
_UNDER_ONE = Check(lambda x: x == 1, "{} is 100%, and must be less. 20% is 0.2.")
_PERCENTAGE = re.compile(r"(?i)(?:\bat |@ ?)?(?<![\d.,])(\d\d?(?:[.,]\d+)?) ?%")
_SWING = re.compile(
    r"(?i)(?P<plus>min(?:imum|\.)? ?(?:\+|plus) ?)?(?P<top>\d+(?:[.,]\d+)?)"
    r"(?: ?(?P<percent>%)| ?/ ?(?P<bottom>[1-9]\d*(?:[.,]\d+)?)(?:ths?)?)?"
)


class PaymentPattern(Kind):
    """Shares with semicolons between. Each value is a tuple that sums to 1."""

    def read(self, column: ColumnCells) -> Values:
        found = np.full(len(column.cells), None, object)
        reader = Ratio(advice="Write the shares with semicolons between, as in 0;20%;80%.")
        for row, cell in enumerate(column.cells):
            if cell is None:
                continue
            parts = [cell]
            if isinstance(cell, str):
                parts = [
                    part.strip() for part in re.split(r";|(?<=%)\s*[,/]|,\s", cell.strip("; "))
                ]
            shares = reader.read_parts(column, parts, [row] * len(parts))
            if problem := _pattern_problem(shares):
                column.report(row, problem)
            else:
                found[row] = tuple((shares / shares.sum()).tolist())
        return found

    def cell(self, value: tuple[float, ...]) -> str:
        return ";".join(map(plain_percent, value))


def _pattern_problem(shares: Values) -> str | None:
    if np.isnan(shares).any():
        return "a share is missing. Write 0 for a year with no payment."
    if (shares < 0).any() or shares.size > 100:
        return "give up to 100 shares, none of them negative."
    if abs(shares.sum() - 1) <= _PATTERN_ROUNDING:
        return None
    advice = "Correct them"
    if shares[-1] == 1 and (np.diff(shares) >= 0).all():
        advice = "Give each year's own share, not the running total"
    elif abs(shares.sum() - 100) < 1:
        advice = "Write 20% or 0.2, not 20"
    return f"the shares sum to {plain_number(shares.sum(), 6)}, not 1. {advice}."


class Clause(Word):
    """A value is a word, or that and a margin, as in "franchise 10%"."""

    def read(self, column: ColumnCells) -> Values:
        margins = [
            _PERCENTAGE.search(cell) if isinstance(cell, str) else None for cell in column.cells
        ]
        bare = [
            _PERCENTAGE.sub(" ", cell) if found else cell
            for cell, found in zip(column.cells, margins)
        ]
        words = super().read(replace(column, cells=bare))
        for row, found in enumerate(margins):
            if found and words[row]:
                words[row] = f"{words[row]} {bare_number(found[1]):.15g}%"
        return words


@dataclass(frozen=True)
class SwingWording:
    """``text`` is the cell as written."""

    factor: float
    adds_to_minimum: bool
    text: str


class SwingFactor(Kind):
    """100/70, 1.43 or 143%, perhaps after "minimum +"."""

    def read(self, column: ColumnCells) -> Values:
        return column.each(_swing_wording)

    def cell(self, value: SwingWording | None) -> str | None:
        return value.text if value else None


def _swing_wording(cell: Any) -> SwingWording | None:
    text = as_text(cell)
    if text.casefold() in ("no", "none", "nil", "n/a", "flat"):
        return None
    if not (found := _SWING.fullmatch(text)):
        raise ValueError('is no factor. Write it as 100/70, 1.43 or "minimum + 110%".')
    top, bottom = (bare_number(part or "1") or 0 for part in (found["top"], found["bottom"]))
    factor = top / (100 if found["percent"] else bottom)
    if not (0 if found["plus"] else 1) <= factor <= 5:
        raise ValueError("must be a factor from 1 to 5. A loss ratio of 70% is 100/70.")
    return SwingWording(factor, bool(found["plus"]), text)


PATTERN = Field(
    "Pattern",
    PaymentPattern(),
    "The shares of a claim that are paid 0, 1, 2… years after the base date, as `0;0.2;0.8`",
    aliases=("Payment pattern", "Payout pattern", "Payout"),
)
INDEX_CLAUSE = Field(
    "Index clause",
    Clause(
        {
            "none": ("no", "nil", "n/a", "not indexed"),
            "full": ("fully indexed", "full index", "full index clause", "FIC"),
            "franchise": ("franchise clause",),
            "severe": ("severe inflation", "severe inflation clause", "SIC"),
        }
    ),
    "It may state its margin, as in `10% franchise`. It moves the retention, the limit and the "
    "aggregate terms alike. It needs `Pattern` and `Inflation`",
    aliases=("Stability clause", "Stabilisation clause", "Indexation", "Indexation clause"),
    default="none",
)
INDEX_MARGIN = Field(
    "Index margin",
    Ratio(usual=(0.02, 0.9), words=dict.fromkeys(_NONE, math.nan) | NIL),
    "The rise in the index at which a franchise or severe clause begins",
    aliases=("Franchise", "Index franchise", "SIC margin"),
    checks=(Check(lambda x: (x < 0) | (x >= 1), "{} must be from 0 to under 1. 25% is 0.25."),),
)
INFLATION = Field(
    "Inflation",
    Ratio(usual=(0.005, 0.3)),
    "The yearly rise of the clause's index after the base date",
    aliases=("Future inflation", "Index inflation", "Wage inflation"),
    checks=(Check(lambda x: (x < -0.1) | (x > 0.5), "{} is no yearly rise. 4% is 0.04."),),
)
DISCOUNT = Field(
    "Discount",
    Ratio(usual=(0.005, 0.3), words=_NONE),
    "The yearly rate of interest for `present_value`. It needs `Pattern`",
    aliases=("Discount rate", "Interest rate", "Interest"),
    default=0.0,
    checks=(Check(lambda x: (x < -0.1) | (x > 0.5), "{} is no yearly rate. 3% is 0.03."),),
)
SWING = Field(
    "Swing",
    SwingFactor(),
    "The premium as a factor on the year's loss, such as `100/70`. `minimum + 110%` adds it to the "
    "minimum",
    aliases=("Swing factor", "Swing rate", "Swing loading", "Burning cost loading"),
)
MINIMUM_RATE = Field(
    "Minimum rate",
    Ratio(usual=(0.001, 0.5)),
    "A swing's least premium, as a rate on the treaty year's exposure",
    aliases=("Min rate", "Min", "Swing minimum"),
    default=0.0,
    checks=(NOT_NEGATIVE,),
)
MAXIMUM_RATE = Field(
    "Maximum rate",
    Ratio(usual=(0.001, 0.9)),
    "Its greatest",
    aliases=("Max rate", "Max", "Swing maximum"),
    default=math.inf,
    checks=(POSITIVE,),
)
PROFIT_COMMISSION = Field(
    "Profit commission",
    Ratio(usual=(0.02, 0.9), words=_NONE),
    "The cedant's share of a year's profit: all premium, less `Commission expenses` and the loss",
    aliases=("PC", "Profit share"),
    default=0.0,
    checks=(A_SHARE, _UNDER_ONE),
)
COMMISSION_EXPENSES = Field(
    "Commission expenses",
    Ratio(usual=(0.02, 0.9), words=_NONE),
    "The share of the premium that is taken off before that profit",
    aliases=("PC expenses", "Reinsurer's expenses", "Management expenses"),
    default=0.0,
    checks=(A_SHARE, _UNDER_ONE),
)
NO_CLAIMS_BONUS = Field(
    "No claims bonus",
    Ratio(usual=(0.02, 0.9), words=_NONE),
    "The share of the premium that is returned after a year with no recovery",
    aliases=("NCB", "No claim bonus"),
    default=0.0,
    checks=(A_SHARE, _UNDER_ONE),
)
CORRIDOR_FROM = Field(
    "Corridor from",
    Amount(),
    "Where a loss corridor begins, in the year's loss to the layer after the AAD",
    aliases=("Loss corridor from",),
    checks=(NOT_NEGATIVE,),
)
CORRIDOR_TO = Field(
    "Corridor to", Amount(), "Where it ends", aliases=("Loss corridor to",), checks=(POSITIVE,)
)
CORRIDOR_SHARE = Field(
    "Corridor share",
    Ratio(usual=(0.05, 1)),
    "What the cedant keeps of the losses in it. The AAL applies to the rest",
    aliases=("Loss corridor share",),
    default=1.0,
    checks=(A_SHARE,),
)
CLAUSE_FIELDS = (
    *(PATTERN, INDEX_CLAUSE, INDEX_MARGIN, INFLATION, DISCOUNT, SWING, MINIMUM_RATE, MAXIMUM_RATE),
    *(PROFIT_COMMISSION, COMMISSION_EXPENSES, NO_CLAIMS_BONUS),
    *(CORRIDOR_FROM, CORRIDOR_TO, CORRIDOR_SHARE),
)


def with_margins_apart(slip: Entries) -> Entries:
    """With a margin that is written beside its clause moved to its own column."""
    parts = [(text or "none").removesuffix("%").partition(" ") for text in slip[INDEX_CLAUSE]]
    worded = np.array([float(margin or "nan") / 100 for _, _, margin in parts])
    if np.isnan(worded).all():
        return slip
    differs = np.abs(worded - slip[INDEX_MARGIN]) > 1e-9
    slip.check(differs, INDEX_MARGIN, "Index clause states another margin. Delete one of them.")
    slip = slip.with_values(INDEX_CLAUSE, [clause for clause, _, _ in parts])
    margins = np.fmin(worded, slip[INDEX_MARGIN])
    return slip.with_values(INDEX_MARGIN, margins, given=~np.isnan(margins))


def check_clauses(slip: Entries) -> None:
    """Terms that lack what they need, or that cannot go together."""
    clause, has_swing = slip[INDEX_CLAUSE], slip[SWING].astype(bool)
    has_margin = (clause == "franchise") | (clause == "severe")
    is_indexed = has_margin | (clause == "full")
    has_corridor = slip.given(CORRIDOR_FROM) | slip.given(CORRIDOR_TO)
    for applies, needed, reason in (
        (is_indexed, PATTERN, "an index clause depends on when claims are paid"),
        (is_indexed, INFLATION, "an index clause depends on the index's yearly rise"),
        (has_margin, INDEX_MARGIN, "a franchise or severe clause begins at a margin"),
        (slip[DISCOUNT] != 0, PATTERN, "a discount depends on when claims are paid"),
        (has_corridor, CORRIDOR_FROM, "a corridor has two ends"),
        (has_corridor, CORRIDOR_TO, "a corridor has two ends"),
    ):
        is_missing = np.isnan(slip[needed]) if needed is INDEX_MARGIN else ~slip.given(needed)
        slip.check(applies & is_missing, needed, f"{reason}. Fill it in.")
    for idle, field, reason in (
        (
            (clause == "full") & (slip[INDEX_MARGIN] > 0),
            INDEX_MARGIN,
            "a full clause has no margin",
        ),
        (~is_indexed & (slip[INDEX_MARGIN] > 0), INDEX_MARGIN, "the layer has no Index clause"),
        (~has_swing, MINIMUM_RATE, "the layer has no Swing"),
        (~has_swing, MAXIMUM_RATE, "the layer has no Swing"),
        (~has_corridor, CORRIDOR_SHARE, "the layer has no Corridor from and Corridor to"),
        (has_swing & (slip[PROFIT_COMMISSION] > 0), PROFIT_COMMISSION, "a Swing sets the premium"),
        (has_swing & (slip[NO_CLAIMS_BONUS] > 0), NO_CLAIMS_BONUS, "a Swing sets the premium"),
        (
            (slip[COMMISSION_EXPENSES] > 0) & ~slip.given(PROFIT_COMMISSION),
            COMMISSION_EXPENSES,
            "the layer has no Profit commission",
        ),
    ):
        slip.check(idle & slip.given(field), field, f"{reason}. Correct one of them.")
    for low, high in ((MINIMUM_RATE, MAXIMUM_RATE), (CORRIDOR_FROM, CORRIDOR_TO)):
        problem = f"{{}} is below the {low.name} of {{}}."
        slip.check(slip[high] < slip[low], high, problem, slip[high], slip[low])


def payout_of(cell: dict[Field, Any]) -> Payout:
    """``cell`` is one row of the slip, here and below."""
    clause = None if cell[INDEX_CLAUSE] == "none" else cell[INDEX_CLAUSE]
    margin, inflation, discount = np.nan_to_num(
        [cell[INDEX_MARGIN], cell[INFLATION], cell[DISCOUNT]]
    )
    pattern = cell[PATTERN] or Payout.pattern
    return Payout(pattern, clause, float(margin), float(inflation), float(discount))


def swing_of(cell: dict[Field, Any], exposure: float) -> Swing | None:
    if not (wording := cell[SWING]):
        return None
    minimum, maximum = exposure * cell[MINIMUM_RATE], exposure * cell[MAXIMUM_RATE]
    return Swing(wording.factor, minimum, maximum, minimum if wording.adds_to_minimum else 0)


def commission_of(cell: dict[Field, Any]) -> ProfitCommission | None:
    share = cell[PROFIT_COMMISSION]
    return ProfitCommission(share, cell[COMMISSION_EXPENSES]) if share else None


def corridor_of(cell: dict[Field, Any]) -> Corridor | None:
    start, end = cell[CORRIDOR_FROM], cell[CORRIDOR_TO]
    return Corridor(start, end, cell[CORRIDOR_SHARE]) if start < end else None
