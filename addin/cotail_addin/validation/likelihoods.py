"""Likelihood fits against evd's: deviances first, and parameters only at the same optimum.

evd's optimiser depends on the unit, so it is given each column in units of a round number near its
spread, and a tighter stopping rule than its default.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cotail import CotailError, LikelihoodFit
from cotail.toolkit import Array
from cotail_addin.validation.bridge import RError
from cotail_addin.validation.comparison import BASE_R, Comparison, R, Verdict, judged

DEVIANCE_TOLERANCE = 0.01
_SAME_OPTIMUM = 0.002  # a gap of (1/20)² could move a parameter by a twentieth of its error
_TIGHT = "std.err = FALSE, control = list(reltol = 1e-13, maxit = 500)"
_STEPS = (2e-3, 1e-3, 2e-4, 5e-5)
_OUTSIDE_EVD = 2e6  # the deviance evd reports outside its own limits on the parameters


@dataclass(frozen=True)
class EvdFit:
    """``template`` is an R call with ``{}`` for further arguments. Column j is divided by
    ``units[j]``, and ``counts[j]`` of its values enter the likelihood. ``exact`` is the deviance in
    base R, where evd's own has a numerical error."""

    template: str
    units: Sequence[float]
    counts: Sequence[int]
    exact: str | None = None

    def unit_of(self, name: str) -> float:
        if not name.startswith(("loc", "scale")):
            return 1.0
        return self.units[int(name[-1]) - 1 if name[-1].isdigit() else 0]

    @property
    def shift(self) -> float:
        """What the change of units takes off the deviance."""
        return 2 * sum(count * math.log(unit) for count, unit in zip(self.counts, self.units))

    def call(self, arguments: str) -> str:
        return self.template.format(arguments)

    def deviance(self, arguments: str) -> str:
        return f"deviance({self.call(arguments)}) + {self.shift:.6f}"


def compare_fit(
    r: R, title: str, fit: Callable[[], LikelihoodFit], evd: EvdFit
) -> list[Comparison]:
    call, quantity = evd.deviance(_TIGHT), f"{title}: deviance"
    try:
        ours = fit()
    except CotailError as error:
        return [Comparison(quantity, Verdict.NOT_COMPARABLE, call, remark=str(error))]
    check = _at_our_estimate(r, title, ours, evd)
    try:
        theirs, *estimates = r(
            f"f <- {evd.call(_TIGHT)}; c(deviance(f), fitted(f)[{_names(ours)}])"
        )
    except RError as error:
        return [
            check,
            Comparison(quantity, Verdict.EVD_FAILED, call, ours.deviance, remark=str(error)),
        ]
    deviance = judged(quantity, ours.deviance, theirs + evd.shift, DEVIANCE_TOLERANCE, call)
    if theirs + evd.shift < ours.deviance:
        deviance = _without_evd_s_error(r, deviance, ours, evd, estimates)
    if -(deviance.difference or 0) > _SAME_OPTIMUM:
        return [check, replace(deviance, verdict=Verdict.EVD_WORSE)]
    if deviance.verdict == Verdict.DISAGREE and _has_no_maximum(ours, estimates):
        remark = "evd ran off to shapes at which the likelihood has no maximum."
        return [check, replace(deviance, verdict=Verdict.NOT_COMPARABLE, remark=remark)]
    if deviance.verdict != Verdict.AGREE:
        return [check, deviance]
    return [check, deviance, *_parameters(r, title, ours, evd, estimates)]


def _has_no_maximum(ours: LikelihoodFit, estimates: Sequence[float]) -> bool:
    """As a tail's end nears its largest value, the likelihood grows without bound if the shape is
    below −1. If one row holds both columns' largest, it is enough that the shapes' sum is."""
    shapes = (value for name, value in zip(ours.parameters, estimates) if name.startswith("shape"))
    return sum(min(shape, 0) for shape in shapes) <= -1


def _at_our_estimate(r: R, title: str, ours: LikelihoodFit, evd: EvdFit) -> Comparison:
    """evd's own likelihood at our estimate, so a wrongly low deviance cannot pass as better."""
    values = [ours[name] / evd.unit_of(name) for name in ours.parameters]
    start = _start(ours, values)
    call = evd.deviance(f"{start}, std.err = FALSE, control = list(maxit = 0)")
    quantity = f"{title}: deviance at our estimate"
    try:
        theirs = float(r(call)[0])
    except RError as error:
        return Comparison(quantity, Verdict.EVD_FAILED, call, ours.deviance, remark=str(error))
    irregular = any(ours[name] <= -0.5 for name in ours.parameters if name.startswith("shape"))
    if irregular or theirs - evd.shift > _OUTSIDE_EVD - 1 > ours.deviance - evd.shift:
        remark = "Our estimate is outside evd's limits, or on the edge of the support."
        return Comparison(quantity, Verdict.NOT_COMPARABLE, call, ours.deviance, remark=remark)
    found = judged(quantity, ours.deviance, theirs, DEVIANCE_TOLERANCE, call)
    return _without_evd_s_error(r, found, ours, evd, values)


def _without_evd_s_error(
    r: R, found: Comparison, ours: LikelihoodFit, evd: EvdFit, values: Sequence[float]
) -> Comparison:
    """Where evd's deviance at those ``values`` disagrees, any exact one takes its place."""
    if found.verdict != Verdict.DISAGREE or evd.exact is None or found.theirs is None:
        return found
    parameters = _start(ours, values).replace("start =", "p <-")
    call = f"({{\n{parameters}\n{evd.exact}\n}}) + {evd.shift:.6f}"
    try:
        exact = float(r(call)[0])
    except RError:
        return found
    remark = f"evd's own deviance there is out by {abs(found.theirs - exact):.2g}."
    found = judged(found.quantity, ours.deviance, exact, DEVIANCE_TOLERANCE, call)
    return replace(found, remark=remark, source=BASE_R)


def _parameters(
    r: R, title: str, ours: LikelihoodFit, evd: EvdFit, estimates: list[float]
) -> list[Comparison]:
    fit = evd.call(_TIGHT)
    if any(p.se is None for p in ours.parameters.values()) or any(
        "boundary" in n for n in ours.notes
    ):
        remark = "The fit is on a boundary or has no standard errors."
        return [Comparison(f"{title}: parameters", Verdict.NOT_COMPARABLE, fit, remark=remark)]
    errors, errors_call = _steady_errors(r, ours, evd)
    rows = []
    for index, (name, parameter) in enumerate(ours.parameters.items()):
        unit, se = evd.unit_of(name), parameter.standard_error
        pick = f'["{name}"] * {unit:g}'
        rows.append(
            judged(
                f"{title}: {name}",
                ours[name],
                estimates[index] * unit,
                se / 20,
                f"fitted({fit}){pick}",
            )
        )
        if errors is not None:
            rows.append(
                judged(
                    f"{title}: {name}_se", se, errors[index] * unit, 0.02 * se, errors_call + pick
                )
            )
    if errors is None:
        remark = "evd's standard errors fail, or change with its differencing step."
        rows.append(
            Comparison(f"{title}: standard errors", Verdict.EVD_FAILED, errors_call, remark=remark)
        )
    return rows


def _steady_errors(r: R, ours: LikelihoodFit, evd: EvdFit) -> tuple[Array | None, str]:
    """evd's standard errors, once two differencing steps agree on them, and the call for them.

    A coarse step is wrong for heavy tails, and a fine one where evd finds a root loosely. They are
    taken at our estimate, since along a flat ridge they change where the deviance does not.
    """
    estimates = [ours[name] / evd.unit_of(name) for name in ours.parameters]
    previous = None
    for step in _STEPS:
        control = f"control = list(maxit = 0, ndeps = rep({step}, {len(estimates)}))"
        call = f"std.errors({evd.call(f'{_start(ours, estimates)}, {control}')})"
        try:
            errors = r(f"{call}[{_names(ours)}]")
        except RError:
            errors = None
        if errors is not None and previous is not None and np.allclose(errors, previous, 0.005, 0):
            return errors, call
        previous = errors
    return None, call


def _names(ours: LikelihoodFit) -> str:
    return "c({})".format(", ".join(f'"{name}"' for name in ours.parameters))


def _start(ours: LikelihoodFit, values: Sequence[float]) -> str:
    return "start = list({})".format(", ".join(map("{} = {:.6g}".format, ours.parameters, values)))
