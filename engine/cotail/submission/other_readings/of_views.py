"""What was assumed where a profile or a market left something open."""

import math
import re
from collections.abc import Iterator

from cotail.rating.exposure.bands import Sizes
from cotail.rating.exposure.curves import Tabulated
from cotail.submission.other_readings.reading import OtherReading
from cotail.submission.profile import band_ends
from cotail.submission.submission import Submission
from cotail.wording import plain_number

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
    starts = {low for low, high in band_ends(submission.tables["profile"]) if high == math.inf}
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
