"""One figure of ours beside R's, and what to make of the difference."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from numpy.typing import ArrayLike

from cotail import CotailError
from cotail.toolkit import Array, floats
from cotail_addin.validation.bridge import RError

R = Callable[[str], Array]  # evaluates a call with the claims as x
BASE_R = "base R"


class Verdict(StrEnum):
    AGREE = "agree"
    DISAGREE = "DISAGREE"
    EVD_FAILED = "evd failed"
    EVD_WORSE = "evd stopped at a worse likelihood"
    NOT_COMPARABLE = "not comparable"


@dataclass(frozen=True)
class Comparison:
    """``source`` is evd, or base R for lines that were written from a formula."""

    quantity: str
    verdict: Verdict
    call: str
    ours: float | None = None
    theirs: float | None = None
    tolerance: float | None = None
    remark: str = ""
    source: str = "evd"
    topic: str = ""

    @classmethod
    def declined(cls, quantity: str, call: str, error: CotailError) -> "Comparison":
        return cls(quantity, Verdict.NOT_COMPARABLE, call, remark=str(error), source="")

    @property
    def difference(self) -> float | None:
        return None if self.ours is None or self.theirs is None else self.ours - self.theirs


def judged(quantity: str, ours: float, theirs: float, tolerance: float, call: str) -> Comparison:
    if theirs != theirs:
        return Comparison(quantity, Verdict.EVD_FAILED, call, ours, remark="evd gives no number.")
    verdict = Verdict.AGREE if abs(ours - theirs) <= tolerance else Verdict.DISAGREE
    return Comparison(quantity, verdict, call, float(ours), float(theirs), tolerance)


def compare(
    r: R, quantities: Sequence[str], ours: Callable[[], ArrayLike], call: str, tolerance: float
) -> list[Comparison]:
    """Closed forms: ``ours`` and ``call`` each give one number per quantity."""
    try:
        values = floats(ours()).ravel()
    except CotailError as error:
        return [Comparison.declined(quantities[0], call, error)]
    try:
        theirs = r(call)
    except RError as error:
        return [Comparison(quantities[0], Verdict.EVD_FAILED, call, values[0], remark=str(error))]
    return [
        judged(name, a, b, tolerance, call if values.size == 1 else f"({call})[{i}]")
        for i, (name, a, b) in enumerate(zip(quantities, values, theirs, strict=True), 1)
    ]


def compare_in_base_r(
    r: R,
    quantities: Sequence[str],
    ours: Callable[[], ArrayLike],
    settings: Mapping[str, object],
    lines: str,
    tolerance: float,
) -> list[Comparison]:
    """The ``settings`` are assigned before the ``lines``."""
    assigned = "; ".join(f"{name} <- {value}" for name, value in settings.items())
    call = "\n".join(filter(None, ["{", assigned, lines, "}"]))
    return [
        replace(
            each,
            source=each.source and BASE_R,
            verdict=Verdict.NOT_COMPARABLE if each.verdict == Verdict.EVD_FAILED else each.verdict,
        )
        for each in compare(r, quantities, ours, call, tolerance)
    ]
