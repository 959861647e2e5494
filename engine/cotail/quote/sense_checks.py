"""Results that cannot be right. They show a wrong unit, whatever its cause."""

from collections.abc import Iterator

from cotail.pricing.programme import Programme
from cotail.submission.heading_facts import premium_name
from cotail.submission.submission import Submission
from cotail.wording import plain_number

_NEXT_TO_NOTHING = 1e-6  # as a rate on the subject premium


def costs_nothing(programme: Programme) -> bool:
    """Of several layers. One caution then stands for each layer's."""
    return len(programme.layers) > 1 and not programme.each("expected_loss")[-1]


def sense_notes(submission: Submission, programme: Programme) -> Iterator[str]:
    if costs_nothing(programme):
        yield (
            "Out of reach: no claim can reach any layer, so the programme costs nothing. Check "
            "the units of the layers, and of any caps, limits and profile."
        )
        return
    if (name := premium_name(submission)) is None:
        return
    premiums = [price.premium / price.layer.share for price in programme.prices]
    subject = plain_number(submission.exposure)
    if max(premiums) > submission.exposure:
        yield (
            f"Check the units: a layer costs {plain_number(max(premiums))} at 100%, which is more "
            f"than the treaty year's {name} of {subject}."
        )
    elif 0 < sum(premiums) < _NEXT_TO_NOTHING * submission.exposure:
        yield (
            f"Check the units: the programme costs {plain_number(sum(premiums))}, which is next "
            f"to nothing beside the treaty year's {name} of {subject}."
        )
