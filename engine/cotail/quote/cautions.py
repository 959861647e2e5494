"""A quote's cautions, in the order in which they are shown. Each opens with its headline, and fits
in a cell."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from cotail.pricing.layer import Layer
from cotail.quote.caution import Caution, Topic
from cotail.quote.layer_notes import exposure_notes, layer_notes
from cotail.quote.other_prices import PremiumsOf, reading_notes
from cotail.quote.priced_slip import PricedSlip
from cotail.quote.record_notes import left_out_notes, record_notes
from cotail.quote.sense_checks import costs_nothing, sense_notes
from cotail.quote.view_notes import view_notes
from cotail.submission.submission import Submission
from cotail.submission.years import PREMIUM
from cotail.wording import plain_number


def cautions(priced: PricedSlip, premiums_of: PremiumsOf) -> list[Caution]:
    """Those that concern every layer come first."""
    submission = priced.submission
    programme = priced.programme
    by_topic: list[tuple[Topic, Iterable[str]]] = [
        (Topic.PRICE, sense_notes(submission, programme)),
        (Topic.READING, reading_notes(submission, premiums_of)),
        (Topic.LEFT_BEHIND, submission.origin.left_behind),
        (Topic.READING, submission.origin.notes),
        (Topic.PRICE, _overlap_notes(submission.layers)),
    ]
    if blend := priced.blend:
        by_topic += [
            (Topic.HISTORY, submission.history_notes),
            (Topic.CLAIMS, left_out_notes(submission)),
            (Topic.VIEWS, view_notes(blend)),
            (Topic.VIEWS, _profile_premium_notes(submission)),
            (Topic.CLAIMS, record_notes(submission, blend.alone)),
        ]
        uppers = [interval.high for interval in programme.intervals("expected_loss", 0.95)]
        of_layers = list(map(partial(layer_notes, submission), programme.prices, uppers))
    else:
        assert submission.views.profile is not None
        of_layers = list(map(partial(exposure_notes, submission.views.profile), programme.prices))
    found = [Caution(text, topic) for topic, texts in by_topic for text in dict.fromkeys(texts)]
    for place, texts in enumerate(of_layers if not costs_nothing(programme) else ()):
        found += [Caution(text, Topic.PRICE, place) for text in texts]
    return found


def _profile_premium_notes(submission: Submission) -> Iterator[str]:
    profile = submission.views.profile
    exposure = submission.exposure
    if profile is None:
        return
    # An exposure that is no premium, such as a count of vehicles, is far smaller than any.
    is_premium = PREMIUM in submission.tables["years"] or exposure > profile.premium / 30
    if is_premium and not 0.8 < profile.premium / exposure < 1.25:
        yield (
            f"Check the profile's premium: it totals {plain_number(profile.premium)}, and the "
            f"treaty year's is {plain_number(exposure)}. It was taken as it stands, so scale it to "
            "that year."
        )


def _overlap_notes(layers: Sequence[Layer]) -> Iterator[str]:
    layers = [layer.as_written for layer in layers]
    pairs = [
        f"{i} and {j}"
        for i, first in enumerate(layers, 1)
        for j, second in enumerate(layers[i:], i + 1)
        if min(each.retention + each.terms.limit for each in (first, second))
        > (1 + 1e-9) * max(first.retention, second.retention)
    ]
    if pairs:
        yield (
            f"Overlapping layers: {', '.join(pairs[:5])} each pay in full on the same loss, and "
            "the programme adds them. If they are alternatives, read each layer alone."
        )
