"""What was assumed where a profile or a market left something open."""

import math
import re
from collections.abc import Iterator

from cotail.rating.exposure.bands import Sizes
from cotail.rating.exposure.curves import Tabulated
from cotail.rating.exposure.profile import Profile
from cotail.submission.other_readings.reading import OtherReading
from cotail.submission.profile import BAND, band_ends
from cotail.submission.submission import Submission
from cotail.tables.entries import Entries
from cotail.wording import plain_number

_LIKE_A_RANGE = re.compile(r"(?i)\d\D+\d[\d.,' ]*(?:[km]|000)")
_OF_A_MARKET = re.compile(r"(?i)thresh|notif|report|attach|ced[ae]nt|compan|reinsured")


def other_readings(submission: Submission) -> Iterator[OtherReading]:
    if market := submission.tables.get("market"):
        yield from _passed_over_in_market(market)
    if profile := submission.views.profile:
        yield from _band_rows(submission.tables["profile"])
        yield from _assumed_ends(submission.tables["profile"], profile)


def _passed_over_in_market(market: Entries) -> Iterator[OtherReading]:
    for title, _ in market.table.passed_over:
        if _OF_A_MARKET.search(title) and not re.search(r"(?i)\(not used\)|date", title):
            yield OtherReading(
                f'Check market: "{title[:30]}" was passed over. If it is the Cedant or the '
                "Threshold, head it so."
            )
            return


def _band_rows(bands: Entries) -> Iterator[OtherReading]:
    for name, (low, _) in zip(bands[BAND], band_ends(bands)):
        if name and math.isnan(low) and _LIKE_A_RANGE.search(name):
            yield OtherReading(
                f'Check Band: "{name[:30]}" was taken as a name, so its risks all have one size. '
                "Write a range as 5m - 10m."
            )
            break
    for cells in bands.table.columns:
        if {"gross", "net"} <= {str(cell).strip().lower() for cell in cells}:
            yield OtherReading("Check profile: its gross and net rows were added up. Give one set.")


def _assumed_ends(bands: Entries, profile: Profile) -> Iterator[OtherReading]:
    open_starts = {low for low, high in band_ends(bands) if high == math.inf}
    for band in profile.bands:
        curve, size = band.curve, band.size
        if isinstance(size, Sizes) and size.low in open_starts:
            yield OtherReading(
                f"Open band: the risks over {plain_number(size.low)} were taken to end at "
                f"{plain_number(size.high)}. Give the largest as its To."
            )
        is_unlimited = band.policy_limit == math.inf and size == math.inf
        if isinstance(curve, Tabulated) and not curve.is_relative and is_unlimited:
            yield OtherReading(
                f"Check Policy limit: a band has none, and its limit factors end at "
                f"{plain_number(curve.reach, 10)}. No claim was priced above that."
            )
