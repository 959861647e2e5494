"""What each clause of a layer is worth: its price with the clause, less its price without."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from cotail.pricing.layer import Layer
from cotail.pricing.programme import Programme
from cotail.wording import plain_number, plain_percent

_FIGURES = "expected_loss", "premium", "expected_premium"


def clause_values(programme: Programme) -> dict[str, list[Any]]:
    """Columns, with a row for each clause of each layer. The figures are what it adds to them."""
    rows = []
    for layer, price in zip(programme.layers, programme.prices):
        for name, words, plainer in _clauses_of(layer):
            without = programme.pricer.price(plainer)
            added = [_change(getattr(price, each), getattr(without, each)) for each in _FIGURES]
            rows.append([layer.title, name, words, *added])
    header = ["layer", "clause", "terms", *_FIGURES]
    return {title: [row[place] for row in rows] for place, title in enumerate(header)}


def _change(new: float, old: float) -> float:
    """Exactly 0 where only rounding parts them, which would differ from one host to the next."""
    return 0.0 if math.isclose(new, old, rel_tol=1e-8) else new - old


def _clauses_of(layer: Layer) -> Iterator[tuple[str, str, Layer]]:
    """Each clause's name, its terms in words, and the layer without it."""
    payout = layer.payout
    rule = layer.premium_rule
    written = layer.as_written

    def with_rule(**changes: Any) -> Layer:
        return replace(layer, premium_rule=replace(rule, **changes))

    if payout.clause:
        margin = "" if payout.clause == "full" else f" at {plain_percent(payout.margin)}"
        words = f"{payout.clause}{margin}, × {payout.index_factor:.3f}"
        yield "Index clause", words, written.paid_out(replace(payout, clause=None))
    if payout.discount:
        words = f"{plain_percent(payout.discount)} a year"
        yield "Discount", words, replace(layer, payout=replace(payout, discount=0))
    if corridor := written.terms.corridor:
        ends = " to ".join(plain_number(end, 10) for end in (corridor.start, corridor.end))
        without = replace(layer, terms=replace(layer.terms, corridor=None))
        yield "Loss corridor", f"{plain_percent(corridor.share)} of {ends}", without
    if swing := rule.swing:
        words = f"{plain_number(swing.factor, 4)} × loss"
        if swing.base:
            words = f"minimum + {words}"
        if swing.minimum:
            words += f", from {plain_number(swing.minimum, 6)}"
        if swing.maximum < math.inf:
            words += f", up to {plain_number(swing.maximum, 6)}"
        yield "Swing", words, with_rule(swing=None)
    if commission := rule.commission:
        words = f"{plain_percent(commission.share)} after {plain_percent(commission.expenses)}"
        yield "Profit commission", words, with_rule(commission=None)
    if rule.no_claims_bonus:
        yield "No-claims bonus", plain_percent(rule.no_claims_bonus), with_rule(no_claims_bonus=0)
