"""How a submission was understood, in plain words."""

import math
import textwrap
from collections.abc import Callable, Sequence

import numpy as np

from cotail.pricing.layer import Expenses, Layer
from cotail.quote.priced_slip import PricedSlip
from cotail.rating.blend.blended import BlendedRating
from cotail.rating.experience_rating import ExperienceRating
from cotail.rating.exposure.profile import Profile
from cotail.submission.listing import DATE, EVENT, OPEN, YEAR
from cotail.submission.slip_wording import reinstatements_in_words
from cotail.submission.submission import Submission
from cotail.submission.years import EXPOSURE, PREMIUM, RATE_CHANGE
from cotail.tables.dates import date_in_words
from cotail.tables.ledger import Role
from cotail.wording import counted, listed, plain_number

_EXPENSES = {
    Expenses.INCLUDED: "are included in the loss",
    Expenses.PRO_RATA: "are paid pro rata in addition",
    Expenses.EXCLUDED: "are not covered",
}
_FUTURE_LIMITS = {"same": "stay as listed", "indexed": "rise with the index", "none": "are removed"}


def assumptions(priced: PricedSlip) -> dict[str, str]:
    submission = priced.submission
    blend = priced.blend
    if blend is None:
        return _of_profile_alone(submission, priced.count_size)
    rating = blend.alone
    return {
        "Claims": _claims(submission),
        "Amounts": _amounts(submission),
        "Exposure": _exposure(submission),
        "Policy limits": _policy_limits(submission, rating),
        "Cover": _cover(submission),
        "Premium": _premium_in_words(submission.layers),
        "Counts": _counts(submission, rating),
        "Views": _views(blend),
    }


def _of_profile_alone(submission: Submission, count_size: float) -> dict[str, str]:
    profile = submission.views.profile
    layers = submission.layers
    assert profile is not None
    return {
        "Profile": _profile_in_words(profile),
        "Cover": f"The layers apply to each claim.{_cover_in_words(layers, profile.has_expenses)}",
        "Premium": _premium_in_words(layers),
        "Counts": f"The number of claims is {_counts_in_words(count_size)}.",
    }


def _views(blend: BlendedRating) -> str:
    views = blend.views
    given = []
    if views.profile:
        bands = counted(len(views.profile.bands), "band")
        given.append(f"a profile of {bands} (View CV {plain_number(views.profile_sd)})")
    if views.market and blend.markets:
        cedants = counted(int(views.market.cedants.max()) + 1, "cedant")
        given.append(f"{len(views.market):,} market claims from {cedants}")
    if views.of_layers:
        given.append(f"a View of {counted(len(views.of_layers), 'layer')}")
    if any(views.alphas):
        given.append("a view of alpha")
    if not given:
        return "There are none, so the price rests on the listing alone."
    return f"The listing is blended with {listed(given)}."


def _claims(submission: Submission) -> str:
    listing = submission.tables["listing"]
    years = submission.record.years
    placed = listing.header(YEAR)[:30]
    if DATE in listing.columns:
        start = date_in_words(years.calendar.start_of(years.treaty_year), with_year=False)
        placed = f"{listing.header(DATE)[:30]}, with years from {start}"
    low, high = (plain_number(each(years.thresholds), 10) for each in (np.min, np.max))
    complete = f"every claim of {low} or more"
    if low != high:
        complete = f"every claim from the year's threshold, which is {low} to {high}"
    elif not years.thresholds.any():
        complete = "claims of every size"
    count = len(submission.record.experience)
    noun = "events" if submission.record.per_event else "claims"
    unused = len(listing) - submission.record.selection.used.size
    unused += listing.table.ledger.rows(Role.TOTAL).size
    left_out = f" Rows left out: {unused:,}." if unused else ""
    return (
        f"{count:,} {noun} of {years.labels[0]:.0f} to {years.labels[-1]:.0f} "
        f"are used, placed by {placed}. The listing is taken to hold {complete}.{left_out}"
    )


def _amounts(submission: Submission) -> str:
    years = submission.record.years
    indexed = "are not indexed"
    developed = "are taken as final"
    if (years.inflation != 1).any():
        growth = years.inflation[0] ** (1 / (years.treaty_year - years.labels[0])) - 1
        indexed = f"are indexed to {years.treaty_year}, by {growth:.1%} a year on average"
    is_developed = (years.development != 1).any()
    if is_developed:
        last = f"{years.labels[-1]:.0f} by a factor of {plain_number(years.development[-1])}"
        how = "developed by the history" if years.triangle else "developed"
        developed = f"are {how}, those of {last}"
    if years.development_sds.any():
        developed += f" with a log sd of {years.development_sds[-1]:.2f}"
    open_count = np.count_nonzero(submission.tables["listing"][OPEN] == "open")
    if is_developed and not submission.record.listing.is_open.all():
        developed += ", if open"
    elif open_count and not is_developed:
        developed += f", though {open_count:,} are open"
    losses, expenses = (
        " + ".join(line.name[:24] for line in submission.record.lines if line.is_expense == role)
        for role in (False, True)
    )
    parts = f"The loss is {textwrap.shorten(losses, 70)}"
    if expenses:
        parts += f", and the expenses are {textwrap.shorten(expenses, 35)}"
    return f"{parts}. Amounts {indexed}, and {developed}."


def _exposure(submission: Submission) -> str:
    entries = submission.tables["years"]
    years = submission.record.years
    if PREMIUM in entries:
        applies = {
            "the index": (years.inflation != 1).any(),
            "the rate changes": RATE_CHANGE in entries,
        }
        by = [name for name in applies if applies[name]]
        revalued = f"is revalued by {listed(by)}" if by else "has no index to be revalued by"
        basis = f"{entries.header(PREMIUM)[:30]} is in each year's money, and {revalued}"
    else:
        basis = f"{entries.header(EXPOSURE)[:30]} is taken as on-level already"
    return (
        f"{basis}. The number of claims follows it. For {years.treaty_year} it is "
        f"{plain_number(years.treaty_exposure, 6)}."
    )


def _policy_limits(submission: Submission, rating: ExperienceRating) -> str:
    pairs = zip(submission.record.lines, submission.sources)
    futures = dict.fromkeys(
        _FUTURE_LIMITS[line.future_limits] for line, source in pairs if source.limit
    )
    if (profile := submission.views.profile) and not (futures and rating.experience.is_long_enough):
        return f"The profile's risks allow claims of up to {plain_number(profile.largest_claim)}."
    if not futures:
        return "No policy limits are given, so only the fitted tail bounds a claim."
    listing = submission.record.listing
    capped = np.count_nonzero((listing.amounts >= listing.limits).any(axis=0))
    text = f"{capped:,} claims are at their limit. In future, limits {' or '.join(futures)}."
    if submission.views.profile_sets_limits:
        return f"{capped:,} claims are at their limit. Future limits are the profile's."
    if submission.record.per_event:
        return f"{text} They cap each listed claim before events are added up."
    if not rating.limits.laws:
        return text
    if max(law.dependence for law in rating.limits.laws.values()) > 0.5:
        return f"{text} They are related to size, so each follows the claims that reached it."
    return f"{text} They show little relation to size, so they follow the listed mix."


def _cover(submission: Submission) -> str:
    text = "The layers apply to each claim."
    if submission.record.per_event:
        grouped = EVENT in submission.tables["listing"]
        text = "The layers apply to each event" + ("." if grouped else ", and each row is one.")
    has_expenses = any(line.is_expense for line in submission.record.lines)
    return text + _cover_in_words(submission.layers, has_expenses)


def _cover_in_words(layers: Sequence[Layer], has_expenses: bool) -> str:
    """Sentences on expenses and reinstatements, each after a space."""
    text = f" Expenses {_shared(layers, _expenses)}." if has_expenses else ""
    if limited := [layer for layer in layers if layer.terms.limit < math.inf]:
        paid = any(any(layer.terms.rates) for layer in limited)
        text += f" Reinstatements {_shared(limited, _reinstatements)}"
        text += ", and are paid pro rata of amount." if paid else "."
    factors = sorted({layer.payout.index_factor for layer in layers if layer.payout.clause})
    if factors:
        span = " to ".join(dict.fromkeys(f"{factor:.3f}" for factor in (factors[0], factors[-1])))
        text += f" The index clause multiplies a layer's amounts by {span}."
    return text


def _profile_in_words(profile: Profile) -> str:
    expected = sum(band.expected_loss for band in profile.bands)
    return (
        f"{counted(len(profile.bands), 'band')} with a premium of "
        f"{plain_number(profile.premium, 6)} expect a loss of {plain_number(expected)}, which "
        f"their curves spread over claims of up to {plain_number(profile.largest_claim)}."
    )


def _expenses(layer: Layer) -> str:
    return _EXPENSES[layer.expenses]


def _reinstatements(layer: Layer) -> str:
    return f"are {reinstatements_in_words(layer.terms.reinstatements, layer.terms.rates)[:60]}"


def _shared(layers: Sequence[Layer], describe: Callable[[Layer], str]) -> str:
    descriptions = set(map(describe, layers))
    return descriptions.pop() if len(descriptions) == 1 else "are as in each layer's terms"


def _premium_in_words(layers: Sequence[Layer]) -> str:
    rules = [layer.premium_rule for layer in layers]
    applies = {
        "loadings": any(rule.loading or rule.sd_loading for rule in rules),
        "costs": any(rule.costs for rule in rules),
        "return premium": any(rule.commission or rule.no_claims_bonus for rule in rules),
    }
    added = [name for name in applies if applies[name]]
    is_discounted = any(layer.payout.discount for layer in layers)
    text = "The premium is the " + (
        "discounted expected loss" if is_discounted else "expected loss"
    )
    text += f" plus {listed(added)}" if added else ", with no loading or costs"
    if any(any(layer.terms.rates) for layer in layers):
        text += ", less the expected reinstatement premium"
    text += "." if is_discounted else ". Nothing is discounted."
    if any(rule.swing for rule in rules):
        text += " Under a swing it is the flat premium needed."
    return f"{text} Any interval is its error, not a year's spread."


def _counts_in_words(size: float) -> str:
    return "Poisson" if size == math.inf else f"negative binomial with size {plain_number(size)}"


def _counts(submission: Submission, rating: ExperienceRating) -> str:
    years = submission.record.years
    law = _counts_in_words(rating.counts.size)
    if rating.size_is_fitted:
        law += ", as fitted"
    late = "No claims are taken to be still unreported"
    if (years.reported < 1).any():
        late = f"{years.reported[-1]:.0%} of those of {years.labels[-1]:.0f} are taken as reported"
    return (
        f"In {years.treaty_year}, {plain_number(rating.counts.mean)} claims are expected to be "
        f"large enough to list. Their number is {law}. {late}."
    )
