"""Cautions about an estimate, in an actuary's words. Each opens with its headline."""

import math
from collections.abc import Callable

import numpy as np

from cotail.law.fitted import FittedLaw
from cotail.margins.index import FEW_TAIL_ROWS
from cotail.numerics import Array, Mask
from cotail.piles import Pile
from cotail.results import Interval, disagrees
from cotail.wording import plain_number

DISAGREES = "The fit disagrees with the record"
FAR = 10  # times the length of the record
_MATERIAL_OFFSET = 0.05  # of the largest totals
_WIDE = 10  # upper bound over estimate
_MATTERS = 0.8  # a line matters if the figure falls below this share without it


def estimate_notes(n: int, estimate: float, disagreement: str | None) -> tuple[str, ...]:
    """About a probability from ``n`` claims. A ``disagreement`` with them comes before all else."""
    if disagreement:
        return (disagreement,)
    if estimate == 0:
        return (
            "Beyond the fitted tail: it ends before this level, so the estimate is 0. That is "
            "extrapolation, not proof that the loss cannot happen.",
        )
    if FAR * n * estimate < 1:
        rounded = float(f"{1 / estimate:.2g}")
        return (
            f"Far extrapolation: about 1 claim in {rounded:,.12g}, from a record of {n:,}. "
            "The figure rests on the fitted tail shape.",
        )
    return ()


def disagreement_note(
    n: int, estimate: float, reached: int, interval: Interval | None = None
) -> str | None:
    """If a binomial test rejects the estimate, or the record's count lies outside the ``interval``.

    A count cannot lie between 0 and 1, so the lower bound is rounded down to whole claims.
    """
    outside = interval is not None and not (
        math.floor(n * interval.low) / n <= reached / n <= interval.high
    )
    if not (outside or disagrees(n, estimate, reached)):
        return None
    return (
        f"{DISAGREES}: it expects {n * estimate:.3g} such claims and "
        f"there are {reached}. Look at the largest claims."
    )


def offset_notes(columns: Array, weights: Array) -> tuple[str, ...]:
    """About a weighted sum of the ``columns``, shape (lines, claims), that holds recoveries."""
    if columns.min() >= 0:
        return ()
    weighted = weights[:, None] * columns
    largest = weighted[:, weighted.sum(axis=0).argsort()[-math.isqrt(columns.shape[1]) :]]
    # The fit extends only the upper tail of each line.
    return tuple(
        f"Column {number} offsets the largest claims, as recoveries do. The fit does not let an "
        "offset grow with its claim, so the figures are too high. Net it off its line first."
        for number, mean in enumerate(largest.mean(axis=1).tolist(), 1)
        if -mean > _MATERIAL_OFFSET * largest.sum(axis=0).mean() > 0
    )


def width_notes(estimate: float, upper: float) -> tuple[str, ...]:
    if not math.inf > upper > _WIDE * estimate > 0:
        return ()
    return (
        f"Wide interval: the upper bound is {plain_number(upper / estimate)} times the estimate. "
        "The claims cannot settle this figure, so look for evidence from outside them.",
    )


def infinite_mean_note(column: int | str, shape: float) -> str:
    return (
        f"Column {column} has no finite mean: its gamma is {shape:.2f}, so only a limited layer "
        "has a price."
    )


def stop_notes(law: FittedLaw, line: int, column: int | str) -> tuple[str, ...]:
    """If signs that the ``line``'s tail stops have lowered its figures by enough to matter."""
    margin = law.margins.get(line)
    if margin is None or 1 - margin.stop_probability >= _MATTERS:
        return ()
    largest = law.origins[line] + margin.record.values[0]
    return (
        f"The tail may stop: the largest claims of column {column} crowd together below "
        f"{plain_number(largest, 4)}, which lowers the figures beyond. Ask whether a limit or a "
        "sum insured stops them, and will again.",
    )


def line_notes(law: FittedLaw, figure: Callable[[Array], Array | Mask]) -> tuple[str, ...]:
    """About the lines that ``figure`` of the amounts, shape (lines, scenarios), depends on."""
    amounts, weights = law.scenarios.amounts, law.scenarios.weights
    whole = weights @ figure(amounts)

    def with_line(line: int, amount: float) -> float:
        changed = np.where(np.arange(law.width)[:, None] == line, amount, amounts)
        return float(weights @ figure(changed))

    notes = []
    for line, margin in sorted(law.margins.items()):
        size, pile, shape = margin.record.size, margin.record.pile, law.tails[line].shape
        origin = float(law.origins[line])
        without = with_line(line, origin)
        # A capped line may matter only because of what its cap hides.
        if pile and _MATTERS * with_line(line, origin + 10 * pile.value) > without:
            notes.append(Pile(origin + pile.value, pile.count).note(line + 1))
        if without >= _MATTERS * whole:
            continue
        notes += stop_notes(law, line, line + 1)
        if size < FEW_TAIL_ROWS:
            notes.append(
                f"Few rows in the tail: column {line + 1} has only {size} claims, so its tail "
                "depends on Cotail's prior and on any lines that are like it."
            )
        if shape >= 1:
            notes.append(infinite_mean_note(line + 1, shape))
    return tuple(notes)
