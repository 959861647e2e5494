"""What was assumed where a profile or a market left something open."""

import math
import re
from collections.abc import Iterator

from cotail.rating.exposure.bands import Sizes
from cotail.rating.exposure.curves import Tabulated
from cotail.submission.other_readings.reading import OtherReading
from cotail.submission.profile import BAND, band_ends
from cotail.submission.submission import Submission
from cotail.wording import plain_number

_LIKE_A_RANGE = re.compile(r"(?i)\d\D+\d[\d.,' ]*(?:[km]|000)")
_OF_A_MARKET = re.compile(r"(?i)thresh|notif|report|attach|ced[ae]nt|compan|reinsured")


def other_readings(submission: Submission) -> Iterator[OtherReading]:
    if market := submission.tables.get("market"):
        titles = [
            title for title, _ in market.table.passed_over if "(not used)" not in title.lower()
        ]
        for title in list(filter(_OF_A_MARKET.search, titles))[:1]:
            if "date" not in title.lower():
                yield OtherReading(
                    f'Check market: "{title[:30]}" was passed over. If it is the Cedant or the '
                    "Threshold, head it so."
                )
    if not (profile := submission.views.profile):
        return
    bands = submission.tables["profile"]
    ends = band_ends(bands)
    names = [name for name, (low, _) in zip(bands[BAND], ends) if name and math.isnan(low)]
    for name in list(filter(_LIKE_A_RANGE.search, names))[:1]:
        yield OtherReading(
            f'Check Band: "{name[:30]}" was taken as a name, so its risks all have one size. Write '
            "a range as 5m - 10m."
        )
    for cells in bands.table.columns:
        if {"gross", "net"} <= {str(cell).strip().lower() for cell in cells}:
            yield OtherReading("Check profile: its gross and net rows were added up. Give one set.")
    starts = {low for low, high in ends if high == math.inf}
    for band in profile.bands:
        curve, size = band.curve, band.size
        if isinstance(size, Sizes) and size.low in starts:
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
