"""The ``profile`` table: the cedant's risks in bands."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cotail.rating.exposure.bands import RiskBand, Sizes
from cotail.rating.exposure.curves import Curve, Tabulated
from cotail.rating.exposure.profile import Profile
from cotail.submission.exposure_curves import curve_named
from cotail.tables.cells import ColumnCells, as_text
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
from cotail.wording import plain_number

_RANGE = re.compile(
    r"(?i)(?:(?P<low>\D{0,4}\d[\d.,' ]*[a-z]{0,3}?) ?(?:[-–]|to)|up to|under|<=?) ?"
    r"(?P<high>\D{0,4}\d[\d.,' ]*[a-z]{0,3})"
)


class BandTitle(Kind):
    """A value is a name, or the two ends of a range such as "1m - 2.5m" or "up to 1m"."""

    def read(self, column: ColumnCells) -> Values:
        titles = column.each(as_text)
        ranges = {
            row: found for row, text in enumerate(titles) if (found := _RANGE.fullmatch(text or ""))
        }
        parts = [
            end.strip() for found in ranges.values() for end in (found["low"] or "0", found["high"])
        ]
        # Text that only looks like a range is a name.
        quiet = replace(column, report=lambda row, problem: None)
        ends = Amount().read_parts(quiet, parts, np.repeat(list(ranges), 2).tolist()).reshape(-1, 2)
        for row, (low, high) in zip(ranges, ends.tolist()):
            if low < high:
                titles[row] = low, high
        return titles

    def cell(self, value: str | tuple[float, float]) -> str:
        return value if isinstance(value, str) else "{:.15g} - {:.15g}".format(*value)


BAND = Field(
    "Band",
    BandTitle(),
    "A name, or a range such as `1m - 2.5m` in place of `From` and `To`",
    aliases=("Band no", "Class", "Segment", "Sum insured band", "SI band", "PML band", "MPL band"),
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
    "To", Amount(), "The band's largest size", aliases=("Band to", "Upper"), checks=(ORDINARY,)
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
    bands = [_band(entries, row, tabulated, money_unit) for row in rows]
    if entries.faults.in_table("profile"):
        return None
    # In an order of their own, so that the table's cannot matter.
    return Profile(tuple(sorted(filter(None, bands), key=repr)), math.fsum(entries[PREMIUM]))


def _band(
    entries: Entries, row: int, tabulated: Mapping[str, Curve], money_unit: float
) -> RiskBand | None:
    cell = {field: entries[field].item(row) for field in PROFILE.fields}
    try:
        curve = curve_named(cell[CURVE], tabulated, money_unit)
    except ValueError as error:
        entries.fault(row, CURVE, f'"{cell[CURVE][:30]}" {error}')
        return None
    size = _size(entries, row)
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


def _size(entries: Entries, row: int) -> float | Sizes | None:
    """Infinite if the row has none, and None at a fault."""
    low, high, mean, risks, total = (
        entries[f].item(row) for f in (FROM, TO, SIZE, RISKS, SUM_INSURED)
    )
    if math.isnan(low) and math.isnan(high) and isinstance(ends := entries[BAND][row], tuple):
        low, high = ends
    source = SIZE
    if math.isnan(mean) and risks > 0 and total > 0:
        mean, source = total / risks, SUM_INSURED
    if math.isnan(low) and math.isnan(high):
        return math.inf if math.isnan(mean) else float(mean)
    if not low <= high:
        entries.fault(row, FROM if math.isnan(low) else TO, "a band needs From, and a To above it.")
        return None
    if mean < low * (1 - 1e-9) or mean > high * (1 + 1e-9):
        given, start, end = (plain_number(each, 6) for each in (mean, low, high))
        entries.fault(row, source, f"the band's mean of {given} is outside it, {start} to {end}.")
        return None
    mean = (low + high) / 2 if math.isnan(mean) else mean
    return Sizes(low, high, mean) if low * (1 + 1e-9) < mean < high * (1 - 1e-9) else float(mean)
