"""The ``layers`` table: the slip."""

import math

import numpy as np

from cotail.numerics import Array
from cotail.pricing.layer import Expenses, Layer
from cotail.pricing.premium import PremiumRule
from cotail.pricing.terms import AnnualTerms
from cotail.rating.blend.errors import USUAL_SD
from cotail.submission import clauses
from cotail.submission.slip_wording import (
    LIMIT_AMOUNT,
    LayerTitle,
    Rates,
    Reinstatements,
    ReinstatementTerms,
)
from cotail.tables.entries import Entries
from cotail.tables.kinds import NIL, NO_CAP, Amount, Ratio, Word
from cotail.tables.schema import A_SHARE, NOT_NEGATIVE, POSITIVE, Check, Field, Schema

_NOTHING = NIL | dict.fromkeys(("none", "na", "notapplicable"), 0.0)

LAYER = Field(
    "Layer",
    LayerTitle(),
    "A name, or `5m xs 5m` in place of the two amounts. A third amount is the AAD",
    aliases=("Layer name", "Name", "Layer no", "Layer number", "Section"),
    describes=True,
)
RETENTION = Field(
    "Retention",
    Amount(),
    "Per claim or event, at 100%",
    aliases=(
        *("Deductible", "Priority", "Attachment", "Attachment point", "Excess", "Excess point"),
        *("XS", "In excess of", "Priorität", "Priorité"),
    ),
    checks=(NOT_NEGATIVE,),
)
LIMIT = Field(
    "Limit",
    LIMIT_AMOUNT,
    "The layer's width, at 100%, or `unlimited`",
    aliases=("Cover", "Layer limit", "Limit of cover", "Limit of liability", "Haftung", "Portée"),
    checks=(POSITIVE,),
)
PER = Field(
    "Per",
    Word(
        {
            "claim": ("risk", "loss", "per claim", "per risk", "per loss", "each risk"),
            "event": ("occurrence", "per event", "per occurrence", "each event", "any one event"),
        }
    ),
    "`event` adds up the claims of each `Event` in the listing. It is the same for all layers",
    aliases=("Cover per", "Applies per"),
    default="claim",
)
EXPENSES = Field(
    "Expenses",
    Word(
        {
            "included": ("inclusive", "included in loss", "included in UNL", "part of loss"),
            "pro rata": ("pro rata in addition", "in addition pro rata", "in addition"),
            "excluded": ("not covered",),
        }
    ),
    "Whether they are included in the loss, paid pro rata in addition, or not covered",
    aliases=("ALAE", "LAE", "ALAE treatment", "Expense treatment", "Expenses treatment"),
    default="included",
)
AAD = Field(
    "AAD",
    Amount(_NOTHING),
    "The annual aggregate deductible",
    aliases=(
        *("Annual aggregate deductible", "Aggregate deductible"),
        *("Agg deductible", "Annual deductible"),
    ),
    default=0.0,
    checks=(NOT_NEGATIVE,),
)
AAL = Field(
    "AAL",
    Amount(NO_CAP, "Enter an amount, or leave it empty for none."),
    "The annual aggregate limit, after the AAD",
    aliases=("Annual aggregate limit", "Aggregate limit", "Agg limit", "Annual limit"),
    default=math.inf,
    checks=(Check(POSITIVE.fails, "{} must be above 0. Leave it empty for none."),),
)
REINSTATEMENTS = Field(
    "Reinstatements",
    ReinstatementTerms(),
    "How many, or wording such as `2 @ 100%` or `1 free, 1 @ 50%`. Empty is unlimited",
    aliases=(
        *("Reinstatement", "Reinst", "RIs", "Reinstatement terms"),
        *("Number of reinstatements", "No of reinstatements"),
    ),
    default=Reinstatements(math.inf),
)
RATE = Field(
    "Rate",
    Rates(),
    "The reinstatement premium, pro rata of amount: `100%`, or `100%;50%` for each. Empty is free",
    aliases=("Reinstatement rate", "Reinstatement rates", "Reinstatement premium", "Reinst rate"),
)
SHARE = Field(
    "Share",
    Ratio(usual=(0.0025, 1)),
    "Our share. Amounts in the results are at this share",
    aliases=(
        *("Our share", "Our line", "Signed line", "Written line", "Participation", "Placed"),
        *("Placed share", "Order"),
    ),
    default=1.0,
    checks=(A_SHARE, Check(lambda x: x == 0, "{} places nothing. Delete the layer.")),
)
LOADING = Field(
    "Loading",
    Ratio(usual=(0.02, 1.5)),
    "On the expected loss",
    aliases=("Profit loading", "Risk loading", "Load"),
    default=0.0,
    checks=(NOT_NEGATIVE,),
)
SD_LOADING = Field(
    "SD loading",
    Ratio(usual=(0.01, 0.9)),
    "On the standard deviation of the annual loss",
    aliases=("Standard deviation loading", "SD load", "Volatility loading"),
    default=0.0,
    checks=(NOT_NEGATIVE,),
)
COSTS = Field(
    "Costs",
    Ratio(usual=(0.01, 0.6)),
    "Brokerage and other costs, as a share of all premium",
    aliases=("Brokerage", "Deductions", "Acquisition costs", "Brokerage and costs"),
    default=0.0,
    checks=(A_SHARE, Check(lambda x: x == 1, "{} is the whole premium. 10% is 0.1.")),
)
QUOTED_PREMIUM = Field(
    "Quoted premium",
    Amount(),
    "The market's premium, at 100%, for `expected_premium` and `loss_ratio`",
    aliases=("Premium", "Slip premium", "Flat premium", "Firm order premium"),
    checks=(POSITIVE,),
)
QUOTED_RATE = Field(
    "Quoted rate",
    Ratio(usual=(0.001, 0.5)),
    "Instead of `Quoted premium`: its rate on the treaty year's exposure",
    aliases=("Premium rate", "Slip rate", "Rate on GNPI", "Adjustable rate"),
    checks=(POSITIVE,),
)
VIEW = Field(
    "View",
    Amount(),
    "An outside figure for the layer's expected loss, at 100% and before aggregate terms",
    aliases=("Outside view", "Benchmark loss"),
    checks=(POSITIVE,),
)
VIEW_CV = Field(
    "View CV",
    Ratio(usual=(0.02, 2)),
    "Its uncertainty, as the standard deviation of its log. On a row with no `View`, the profile's",
    default=USUAL_SD,
    checks=(NOT_NEGATIVE, Check(lambda x: x > 1e12, "{} is absurdly large.")),
)
LAYERS = Schema(
    "layers",
    "layer",
    (
        *(LAYER, RETENTION, LIMIT, PER, EXPENSES, AAD, AAL, REINSTATEMENTS, RATE, SHARE),
        *(LOADING, SD_LOADING, COSTS, QUOTED_PREMIUM, QUOTED_RATE, VIEW, VIEW_CV),
        *clauses.CLAUSE_FIELDS,
    ),
    most_rows=50,
    labels=(LAYER, RETENTION),
    summed=(LIMIT, QUOTED_PREMIUM),
    refused=("Index", "Stability", "Swing", "Corridor", "Profit commission", "No claim"),
)


def layers_of(entries: Entries, treaty_exposure: float) -> tuple[Layer, ...]:
    """Meaningless if the table has faults."""
    retentions, limits, aads = _covers(entries)
    both = entries.given(QUOTED_PREMIUM) & entries.given(QUOTED_RATE)
    entries.check(both, QUOTED_RATE, "there is a Quoted premium too. Give one of them.")
    quoted = np.fmin(entries[QUOTED_PREMIUM], entries[QUOTED_RATE] * treaty_exposure)
    stated = entries[PER][entries.given(PER)]
    if stated.size:
        differs = entries.given(PER) & (entries[PER] != stated[0])
        entries.check(differs, PER, "it must be the same for all layers. Quote them apart.")
    entries = clauses.with_margins_apart(entries)
    clauses.check_clauses(entries)
    layers = []
    for row in range(len(entries)):
        cell = {field: entries[field].item(row) for field in LAYERS.fields}
        count, rates = _reinstatements(entries, row, limits[row])
        corridor = clauses.corridor_of(cell)
        terms = AnnualTerms(float(limits[row]), float(aads[row]), cell[AAL], count, rates, corridor)
        rule = PremiumRule(
            loading=cell[LOADING],
            sd_loading=cell[SD_LOADING],
            costs=cell[COSTS],
            quoted=None if np.isnan(quoted[row]) else float(quoted[row]),
            swing=clauses.swing_of(cell, treaty_exposure),
            commission=clauses.commission_of(cell),
            no_claims_bonus=cell[clauses.NO_CLAIMS_BONUS],
        )
        _check_swing(entries, row, rule, terms)
        name = cell[LAYER] and cell[LAYER].name
        expenses = Expenses(cell[EXPENSES] or EXPENSES.default)  # a faulty cell is None
        layer = Layer(float(retentions[row]), terms, expenses, cell[SHARE], rule, name)
        is_sound = not entries.faults.in_table("layers")
        layers.append(layer.paid_out(clauses.payout_of(cell)) if is_sound else layer)
    return tuple(layers)


def _check_swing(entries: Entries, row: int, rule: PremiumRule, terms: AnnualTerms) -> None:
    if rule.swing and rule.quoted is not None:
        problem = "it sets the premium, so a quoted premium or rate cannot go with it. Delete that."
        entries.fault(row, clauses.SWING, problem)
    elif rule.swing and terms.reinstatements and any(terms.rates):
        problem = "it sets the premium, so paid reinstatements cannot go with it. Make them free."
        entries.fault(row, clauses.SWING, problem)


def is_per_event(entries: Entries) -> bool:
    return bool((entries[PER] == "event").any())


def _covers(entries: Entries) -> tuple[Array, Array, Array]:
    """The retentions, the limits and the AADs, from their own columns or else from Layer."""
    retentions, limits, aads = (_with_title(entries, field) for field in (RETENTION, LIMIT, AAD))
    worded = np.array([bool(title) and title.limit is not None for title in entries[LAYER]])
    unread = entries.given(LAYER) & [title is None for title in entries[LAYER]]
    for field, advice in ((RETENTION, "Enter an amount."), (LIMIT, 'Enter one, or "unlimited".')):
        missing = ~entries.given(field) & ~worded & ~unread
        if field in entries.columns:
            entries.check(missing, field, f"the cell is empty. {advice}")
        elif not missing.all():
            entries.check(missing, LAYER, 'write it as "5m xs 5m", or add Retention and Limit.')
        else:
            message = f'layers has no column "{field.name}", and no Layer such as "5m xs 5m".'
            entries.faults.add("layers", message)
    entries.check((limits == 0) & ~entries.given(LIMIT), LAYER, "the limit must be above 0.")
    entries.check(np.isinf(retentions) | np.isinf(aads), LAYER, "only the limit can be unlimited.")
    return retentions, limits, aads


def _with_title(entries: Entries, field: Field) -> Array:
    """The field's amounts, with those that Layer gives where it has none. Where both give one, they
    must agree, though the name of 5,000,000 xs 5,000,000 may be "5 xs 5"."""
    worded = np.array([t and getattr(t, field.name.lower()) for t in entries[LAYER]], float)
    given, amounts = entries.given(field), entries[field]
    agree = np.isclose(worded * 1000.0 ** np.arange(3)[:, None], amounts, atol=0).any(axis=0)
    differ = given & ~np.isnan(worded) & ~agree
    entries.check(differ, field, "{} is not the {} in Layer. Correct one.", amounts, worded)
    return np.where(given | np.isnan(worded), amounts, worded)


def _reinstatements(entries: Entries, row: int, limit: float) -> tuple[float, tuple[float, ...]]:
    """Their number and their rates, from the wording and the Rate column."""
    worded, listed = entries[REINSTATEMENTS][row], entries[RATE][row]
    count = worded.count
    if math.isnan(count):
        if limit < math.inf:
            entries.fault(row, REINSTATEMENTS, 'enter 0 for none, or "unlimited".')
        return math.inf, (0.0,)
    if not listed:
        return count, worded.rates or (0.0,)
    if len(listed) > 1 and not entries.given(REINSTATEMENTS)[row]:
        count = len(listed)  # a list of rates counts the reinstatements
    if len(listed) not in (1, count):
        number = "unlimited" if count == math.inf else f"{count:.0f}"
        problem = f"give one rate, or one for each of the {number} reinstatements."
        entries.fault(row, RATE, problem)
    elif worded.rates and _without_repeats(worded.rates) != _without_repeats(listed):
        entries.fault(row, RATE, "Reinstatements states other rates. Delete one of them.")
    return count, listed


def _without_repeats(rates: tuple[float, ...]) -> tuple[float, ...]:
    """The last rate holds for all that follow, so repeats of it say nothing."""
    while len(rates) > 1 and rates[-1] == rates[-2]:
        rates = rates[:-1]
    return rates
