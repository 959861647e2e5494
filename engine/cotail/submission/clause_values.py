"""What each clause of a layer is worth: its price with the clause, less its price without."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from cotail.pricing.layer import Layer
from cotail.wording import plain_number, plain_percent


def clauses_of(layer: Layer) -> Iterator[tuple[str, str, Layer]]:
    """Each clause's name, its terms in words, and the layer without it."""
    payout, rule, written = layer.payout, layer.premium_rule, layer.as_written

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
        words = f"{'minimum + ' * bool(swing.base)}{plain_number(swing.factor, 4)} × loss"
        words += f", from {plain_number(swing.minimum, 6)}" * bool(swing.minimum)
        words += f", up to {plain_number(swing.maximum, 6)}" * (swing.maximum < math.inf)
        yield "Swing", words, with_rule(swing=None)
    if commission := rule.commission:
        words = f"{plain_percent(commission.share)} after {plain_percent(commission.expenses)}"
        yield "Profit commission", words, with_rule(commission=None)
    if rule.no_claims_bonus:
        yield "No-claims bonus", plain_percent(rule.no_claims_bonus), with_rule(no_claims_bonus=0)
