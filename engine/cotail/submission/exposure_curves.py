"""The ``Curve`` column of a profile, and the ``curves`` table that it may name."""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import scipy

from cotail.numerics import Array
from cotail.rating.exposure.curves import (
    Curve,
    LognormalCurve,
    Mbbefd,
    MixedExponential,
    Riebesell,
    Tabulated,
)
from cotail.tables.cells import Context
from cotail.tables.columns import numbers_in
from cotail.tables.entries import Entries, read_entries
from cotail.tables.faults import Faults
from cotail.tables.headers import header_key, name_key, nearest, parse_header, places_named
from cotail.tables.kinds import Amount, Ratio
from cotail.tables.matching import candidates
from cotail.tables.schema import NOT_NEGATIVE, Field, Schema
from cotail.tables.table import Table
from cotail.tables.units import is_figure, without_percent, without_suffix
from cotail.tables.values import as_text

_ROUNDING = 1e-3  # of a tabulated curve, as a share of its top
_SWISS_RE = re.compile(r"(?i)(?:swiss ?re)? ?(?:c ?=? ?)?([\d.,]+)")
_GASSER = {"y1": 1.5, "y2": 2, "y3": 3, "y4": 4}  # the market's names for four of them

SHARE = Field(
    "Share",
    Ratio(usual=(1, 1), style="number"),
    "The loss as a share of the risk's size, up to 1. Each other column is an "
    "exposure curve under its name, straight between its points",
    checks=(NOT_NEGATIVE,),
)
LIMIT = Field(
    "Limit",
    Amount(),
    "Instead of `Share`: an amount. Each other column holds increased limit factors",
    checks=(NOT_NEGATIVE,),
)
CURVES = Schema("curves", "point", (SHARE, LIMIT))


def curve_named(cell: Any, tabulated: Mapping[str, Curve], money_unit: float = 1) -> Curve:
    """Raises ValueError with the words that follow the cell in a message."""
    text = as_text(cell)
    if found_in_table := places_named(text, list(map(parse_header, tabulated))):
        if len(found_in_table) > 1:
            raise ValueError("fits two headers in curves. Write it as one of them.")
        return list(tabulated.values())[found_in_table[0]]
    if gasser := _GASSER.get(name_key(text).removeprefix("swissre")):
        return Mbbefd.swiss_re(gasser)
    if found := _SWISS_RE.fullmatch(text):
        return _swiss_re(found[1])
    family, _, rest = text.lower().partition(" ")
    if family not in _FAMILIES:
        raise ValueError(
            "is no curve. Give Swiss Re's c, a header in curves, or one such as mbbefd 0.5;20, "
            "riebesell 0.2, lognormal 10;2 or exponentials 0.8@20k;0.2@3m."
        )
    build, form = _FAMILIES[family]
    try:
        return build([part.strip() for part in rest.split(";")], money_unit)
    except ValueError as error:
        if "two ways" in str(error):
            raise ValueError(
                "could be read two ways. Use a decimal point, and no commas."
            ) from None
        raise ValueError(f"is not of the form {family} {form}.") from None


def read_curves(table: Table, context: Context, faults: Faults) -> Entries:
    """The first column of the entries is the axis."""
    axes = {field: place for field in CURVES.fields for place in candidates(table, field)[:1]}
    if len(axes) != 1:
        advice = nearest("Share", table.titles)
        faults.add("curves", f"curves needs a column Share or a column Limit. {advice}")
        return read_entries(CURVES, table, {}, context, faults)
    (axis,) = axes
    curve_places = {
        Field(title, Ratio(style="number"), "", checks=(NOT_NEGATIVE,)): place
        for place, (title, cells) in enumerate(zip(table.titles, table.columns))
        if place != axes[axis] and any(map(is_figure, filter(None, cells)))
    }
    for title, count in Counter(header_key(field.name) for field in curve_places).items():
        if count > 1:
            faults.add("curves", f'curves has two columns named "{title[:30]}". Rename one.')
    entries = read_entries(CURVES, table, axes | curve_places, context, faults)
    entries.check(~entries.given(axis), axis, "the cell is empty. Fill it in.")
    falls = np.diff(entries[axis], prepend=-1) <= 0
    entries.check(falls, axis, "{} must be above the one before.", entries[axis])
    return entries


def curves_of(entries: Entries | None) -> dict[str, Curve]:
    """By their headers."""
    if entries is None or entries.faults.in_table("curves"):
        return {}
    axis = next(iter(entries.columns))
    return {field.name: _tabulated(entries, axis, field) for field in curve_fields(entries)}


def curve_fields(entries: Entries) -> list[Field]:
    return [field for field in entries.columns if field in entries and field not in CURVES.fields]


def _tabulated(entries: Entries, axis: Field, field: Field) -> Tabulated:
    at_zero = entries[axis] == 0
    entries.check(at_zero & (entries[field] > 0), field, "a curve must be 0 at 0.")
    rows = np.flatnonzero(entries.given(field) & ~at_zero)
    x, values = np.append(0, entries[axis][rows]), np.append(0, entries[field][rows])
    if not values[-1] > 0:
        entries.fault(len(entries) - 1, field, "the curve never rises above 0.")
        return Tabulated((0, 1), (0, 1), axis is SHARE)
    if axis is SHARE:
        if x[-1] not in (1, 100) or values[-1] not in (1, 100):
            entries.fault(int(rows[-1]), field, "an exposure curve must end at 100% of 100%.")
        x, values = x / x[-1], values / values[-1]
    concave = _concave_majorant(x, values)
    if (falls := np.diff(values) < 0).any():
        entries.fault(int(rows[falls.argmax()]), field, "the curve falls here. It must not.")
    elif (sag := concave - values).max() > _rounding(values):
        problem = "the curve is not concave: it rises faster after this point than before."
        entries.fault(int(rows[sag.argmax() - 1]), field, f"{problem} Correct it.")
    return Tabulated(tuple(x.tolist()), tuple(concave.tolist()), axis is SHARE)


def _rounding(values: Array) -> float:
    """How far a printed table may sag below a concave curve: by a unit in its last place."""
    is_in_whole_per_cents = np.allclose(100 * values, np.round(100 * values), rtol=0, atol=1e-9)
    return max(_ROUNDING * values[-1], 0.01 if is_in_whole_per_cents else 0)


def _concave_majorant(x: Array, values: Array) -> Array:
    widths = np.diff(x)
    slopes = scipy.optimize.isotonic_regression(
        np.diff(values) / widths, weights=widths, increasing=False
    ).x
    return np.append(0, np.cumsum(slopes * widths))


def _swiss_re(text: str) -> Curve:
    try:
        (c,) = _numbers([text])
    except ValueError:
        raise ValueError("is no clear number. Use a decimal point.") from None
    if not 0 <= c <= 10:
        raise ValueError("is outside Swiss Re's curves, whose c is from 0 to 10.")
    return Mbbefd.swiss_re(c)


def _mbbefd(parts: list[str], money_unit: float) -> Curve:
    b, g = _numbers(parts)
    _require(1e-12 <= b <= 1e12 and 1 <= g <= 1e12)
    return Mbbefd(math.log(b), math.log(g))


def _riebesell(parts: list[str], money_unit: float) -> Curve:
    (z,) = _numbers(parts)
    _require(0 < z < 1)
    return Riebesell(z)


def _lognormal(parts: list[str], money_unit: float) -> Curve:
    mu, sigma = _numbers(parts)
    _require(abs(mu) < 50 and 0.01 <= sigma <= 5)
    return LognormalCurve(mu, sigma)


def _exponentials(parts: list[str], money_unit: float) -> Curve:
    pairs = [part.split("@") for part in parts]
    texts, scales = zip(*(without_suffix(mean) for _, mean in pairs))
    numbers = _numbers([*(weight for weight, _ in pairs), *texts])
    weights = numbers[: len(pairs)]
    means = [x * (s or money_unit) / money_unit for x, s in zip(numbers[len(pairs) :], scales)]
    _require(
        min(weights) > 0
        and 1e-30 < min(means) <= max(means) < 1e30
        and abs(sum(weights) - 1) < 1e-3
    )
    return MixedExponential(tuple(weights), tuple(means))


_FAMILIES: dict[str, tuple[Callable[[list[str], float], Curve], str]] = {
    "mbbefd": (_mbbefd, "b;g, with b above 0 and g at least 1"),
    "riebesell": (_riebesell, "z, between 0 and 1"),
    "lognormal": (_lognormal, "mu;sigma, with sigma up to 5"),
    "exponentials": (_exponentials, "weight@mean;weight@mean, with weights that sum to 1"),
}


def _require(holds: bool) -> None:
    if not holds:
        raise ValueError


def _numbers(parts: list[str]) -> list[float]:
    texts, are_percent = zip(*map(without_percent, parts))
    return [x / (100 if marked else 1) for x, marked in zip(numbers_in(texts), are_percent)]
