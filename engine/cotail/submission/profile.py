"""The ``profile`` table: the cedant's risks in bands."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cotail.numerics import Array, Mask
from cotail.rating.exposure.bands import RiskBand, Sizes
from cotail.rating.exposure.curves import Curve, Tabulated
from cotail.rating.exposure.profile import Profile
from cotail.submission.exposure_curves import curve_named
from cotail.tables.cells import ColumnCells
from cotail.tables.entries import Entries
from cotail.tables.kinds import NO_CAP, Amount, Ratio, Text
from cotail.tables.schema import (
    A_SHARE,
    NOT_NEGATIVE,
    ORDINARY,
    POSITIVE,
    Check,
    Field,
    Kind,
    Schema,
    Values,
)
from cotail.tables.units import without_suffix
from cotail.tables.values import as_text
from cotail.wording import plain_number

_END = r"\D{0,4}?\d[\d.,' ]*?(?: ?[a-z]{1,8})?"
_RANGE = re.compile(
    rf"(?i)(?:from )?(?P<low>{_END}) ?(?:[-–]|to|bis|à) ?(?P<high>{_END})"
    rf"|(?:up to|to|under|below|less than|<=?|≤) ?(?P<top>{_END})"
    rf"|(?:over|above|more than|from|>=?|≥) ?(?P<bottom>{_END})"
    rf"|(?P<floor>{_END}) ?(?:\+|(?:and|or|&) (?:above|over|more|up))"
)
_AROUND_RANGE = re.compile(r"^[^:]{1,12}: *| *(?:\*+|\(\D*\))$")  # a name, or a remark
_OPEN_SPAN = 4  # an open band ends this many times as far above its start as its mean lies


class BandTitle(Kind):
    """A value is a name, or the two ends of a range such as "1 - 2.5m". "Up to 1m" has NaN for its
    start, and "over 10m" an infinite end."""

    def read(self, column: ColumnCells) -> Values:
        titles = column.each(as_text)
        ranges = {
            row: found
            for row, text in enumerate(titles)
            if (found := _RANGE.fullmatch(_AROUND_RANGE.sub("", text or "")))
        }
        parts = [end for found in ranges.values() for end in _ends(found)]
        # Text that only looks like a range is a name.
        quiet = replace(column, report=lambda row, problem: None)
        rows = np.repeat(list(ranges), 2).tolist()
        ends = Amount(NO_CAP).read_parts(quiet, parts, rows).reshape(-1, 2).tolist()
        for row, (low, high), start, end in zip(ranges, ends, parts[::2], parts[1::2]):
            if not without_suffix(start)[1] and (suffix := without_suffix(end)[1]):
                shared = low * suffix / (column.header.unit.scale or column.context.money_unit)
                low = shared if shared < high else low  # as in 5-10m
            if low < high or (start is None and high > 0):
                titles[row] = low, high
        return titles

    def cell(self, value: str | tuple[float, float]) -> str:
        if isinstance(value, str):
            return value
        low, high = (plain_number(end, 15).replace(",", " ") for end in value)
        if low == "nan":
            return f"up to {high}"
        return f"over {low}" if high == "inf" else f"{low} - {high}"


def _ends(found: re.Match[str]) -> tuple[str | None, str]:
    low = found["low"] or found["bottom"] or found["floor"]
    return low and low.strip(), (found["high"] or found["top"] or "unlimited").strip()


BAND = Field(
    "Band",
    BandTitle(),
    "A name; or `1 - 2.5m`, `up to 1m` or `over 10m`, in place of `From` and `To`",
    aliases=("Band no", "Class", "Segment", "Sum insured band", "SI band", "PML band", "MPL band"),
    describes=True,
)
PREMIUM = Field(
    "Premium",
    Amount(),
    "The cedant's own, in the treaty year",
    aliases=("GNPI", "Subject premium", "Written premium", "Gross premium", "GWP"),
    required=True,
    checks=(NOT_NEGATIVE,),
)
LOSS_RATIO = Field(
    "Loss ratio",
    Ratio(usual=(0.05, 2)),
    "Without expenses. Times the premium, it is the cedant's own expected loss",
    aliases=("ELR", "Expected loss ratio", "LR"),
    required=True,
    checks=(POSITIVE, Check(lambda x: x > 3, "{} is no loss ratio. 60% is 0.6.")),
)
CURVE = Field(
    "Curve",
    Text(),
    "Swiss Re's c, `mbbefd b;g`, `riebesell 0.2`, `lognormal mu;sigma`, "
    "`exponentials 0.8@20k;0.2@3m` as weight@mean, or a header in `curves`",
    aliases=("Exposure curve", "ILF", "ILF curve", "c", "Swiss Re curve"),
    required=True,
)
SIZE = Field(
    "Size",
    Amount(),
    "A risk's largest loss, at 100%. Beside `From` and `To`, it is the band's mean",
    aliases=("MPL", "PML", "EML", "Average sum insured", "Mean sum insured", "Average MPL"),
    checks=(ORDINARY,),
)
FROM = Field(
    "From",
    Amount(),
    "The band's smallest size",
    aliases=("Band from", "Lower"),
    checks=(NOT_NEGATIVE,),
)
TO = Field(
    "To",
    Amount(NO_CAP | dict.fromkeys(("andabove", "andover", "above", "over", "open"), math.inf)),
    "The band's largest size. An open top band needs its mean",
    aliases=("Band to", "Upper", "Up to"),
    checks=(Check(lambda x: ORDINARY.fails(x) & (x < math.inf), ORDINARY.problem),),
)
RISKS = Field(
    "Risks",
    Ratio(style="general"),
    "Their number. With `Sum insured`, it gives the band's mean. Otherwise sizes are uniform",
    aliases=("Number of risks", "No of risks", "Policies", "Number of policies", "Count"),
    checks=(NOT_NEGATIVE,),
)
SUM_INSURED = Field(
    "Sum insured",
    Amount(),
    "The band's total",
    aliases=("Total sum insured", "TSI", "TIV", "Aggregate sum insured"),
    checks=(NOT_NEGATIVE,),
)
DEDUCTIBLE = Field(
    "Deductible",
    Amount(),
    "Of each policy, at 100%",
    aliases=("Attachment", "Attachment point", "Excess", "SIR"),
    default=0.0,
    checks=(NOT_NEGATIVE,),
)
POLICY_LIMIT = Field(
    "Policy limit",
    Amount(NO_CAP),
    "Above the deductible, at 100%",
    aliases=("Limit",),
    default=math.inf,
    checks=(POSITIVE,),
)
SHARE = Field(
    "Share",
    Ratio(usual=(0.02, 1)),
    "The cedant's share of each policy",
    aliases=("Participation", "Line"),
    default=1.0,
    checks=(A_SHARE, POSITIVE),
)
EXPENSES = Field(
    "Expenses",
    Ratio(usual=(0.02, 1.5)),
    "Their ratio to the loss, outside policy limits",
    aliases=("ALAE", "ALAE ratio"),
    default=0.0,
    checks=(NOT_NEGATIVE, Check(lambda x: x > 3, "{} is no ratio to the loss. 20% is 0.2.")),
)
PROFILE = Schema(
    "profile",
    "band",
    (
        *(BAND, PREMIUM, LOSS_RATIO, CURVE, SIZE, FROM, TO, RISKS, SUM_INSURED),
        *(DEDUCTIBLE, POLICY_LIMIT, SHARE, EXPENSES),
    ),
    most_rows=500,
    labels=(BAND, FROM, TO, SIZE, POLICY_LIMIT),
    summed=(PREMIUM,),
)


def profile_of(
    entries: Entries, tabulated: Mapping[str, Curve], money_unit: float
) -> Profile | None:
    """None if the table has faults. A band with no premium is left out."""
    if entries.faults.in_table("profile") or entries.faults.in_table("curves"):
        return None
    rows = np.flatnonzero(entries[PREMIUM] > 0).tolist()
    if not rows:
        entries.fault(0, PREMIUM, "no band has any premium.")
    ends = band_ends(entries)
    bands = [_band(entries, row, ends[row], tabulated, money_unit) for row in rows]
    if entries.faults.in_table("profile"):
        return None
    # In an order of their own, so that the table's cannot matter.
    return Profile(tuple(sorted(filter(None, bands), key=repr)), math.fsum(entries[PREMIUM]))


def _band(
    entries: Entries, row: int, ends: Array, tabulated: Mapping[str, Curve], money_unit: float
) -> RiskBand | None:
    cell = {field: entries[field].item(row) for field in PROFILE.fields}
    try:
        curve = curve_named(cell[CURVE], tabulated, money_unit)
    except ValueError as error:
        entries.fault(row, CURVE, f'"{cell[CURVE][:30]}" {error}')
        return None
    size = _size(entries, row, *ends.tolist())
    if size is None:
        return None
    deductible, limit = cell[DEDUCTIBLE], cell[POLICY_LIMIT]
    if not curve.is_relative and isinstance(size, Sizes):
        if limit == math.inf:
            entries.fault(
                row, POLICY_LIMIT, "this curve needs the band's limit, not a range of sizes."
            )
        size = math.inf
    expected = cell[PREMIUM] * cell[LOSS_RATIO]
    band = RiskBand(expected, curve, size, deductible, limit, cell[SHARE], cell[EXPENSES])
    if curve.is_relative and size == math.inf:
        entries.fault(row, SIZE, "a property curve needs the risks' Size, or From and To.")
    elif band.largest_claim == math.inf:
        entries.fault(row, POLICY_LIMIT, "Riebesell's rule has no mean without a policy limit.")
    elif not band.largest_claim > 0 or not band.cost_below(np.array([band.largest_claim]))[0] > 0:
        entries.fault(row, DEDUCTIBLE, "no loss of this band passes it. Is it in another unit?")
    elif (
        isinstance(curve, Tabulated)
        and not curve.is_relative
        and curve.reach < deductible + limit < math.inf
    ):
        end = plain_number(curve.reach, 10)
        entries.fault(row, POLICY_LIMIT, f"the policy reaches past {end}, where its factors end.")
    return band


def band_ends(entries: Entries) -> Array:
    """Shape (bands, 2), with NaN for a band that has no range. One that has only its upper end
    starts where its smaller neighbour ends, and one that has only its lower end is open."""
    titled = [each if isinstance(each, tuple) else (math.nan, math.nan) for each in entries[BAND]]
    ends = np.column_stack([entries[FROM], entries[TO]])
    lows, highs = np.where(np.isnan(ends).all(axis=1, keepdims=True), titled, ends).T
    descends = len(entries) > 1 and (np.diff(highs) < 0).all()
    neighbours = np.append(highs[1:], 0) if descends else np.append(0, highs[:-1])
    follows = (neighbours < highs) & ~(mean_sizes(entries) < neighbours)
    lows = np.where(np.isnan(lows) & (highs > 0), np.where(follows, neighbours, 0), lows)
    return np.column_stack([lows, np.where(np.isnan(highs) & (lows >= 0), math.inf, highs)])


def mean_sizes(entries: Entries) -> Array:
    """NaN where none is given."""
    risks, totals = entries[RISKS], entries[SUM_INSURED]
    means = np.divide(totals, risks, out=np.full(len(entries), math.nan), where=risks * totals > 0)
    return np.where(entries.given(SIZE), entries[SIZE], means)


def spanning_bands(entries: Entries) -> Mask:
    """Those whose range holds two narrower ones, as a total's does."""
    lows, highs = band_ends(entries).T
    holds = (lows[:, None] <= lows) & (highs[:, None] >= highs)
    return np.asarray((holds & ~holds.T).sum(axis=1) > 1)


def _size(entries: Entries, row: int, low: float, high: float) -> float | Sizes | None:
    """Infinite if the row has none, and None at a fault."""
    mean = mean_sizes(entries).item(row)
    source = SIZE if entries.given(SIZE)[row] else SUM_INSURED
    if high == math.inf and entries[POLICY_LIMIT][row] < math.inf and math.isnan(mean):
        return math.inf
    if high == math.inf and math.isnan(mean):
        problem = (
            "an open band needs its mean: give Size, or Risks and Sum insured. Or give its To."
        )
        entries.fault(row, TO if FROM in entries else BAND, problem)
        return None
    high = low + _OPEN_SPAN * max(mean - low, 0) if high == math.inf else high
    if math.isnan(low) and math.isnan(high):
        return math.inf if math.isnan(mean) else float(mean)
    if not low <= high:
        entries.fault(row, TO, "a band needs a To above its From.")
        return None
    if mean < low * (1 - 1e-9) or mean > high * (1 + 1e-9):
        given, start, end = (plain_number(each, 6) for each in (mean, low, high))
        entries.fault(row, source, f"the band's mean of {given} is outside it, {start} to {end}.")
        return None
    mean = (low + high) / 2 if math.isnan(mean) else mean
    return Sizes(low, high, mean) if low * (1 + 1e-9) < mean < high * (1 - 1e-9) else float(mean)
