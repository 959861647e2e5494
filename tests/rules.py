"""Rules that any quote must obey, whatever else its submission holds.

A rule takes a ``Book`` and gives its breach, usually as a difference in log expected loss, or None
where it does not apply. ``RULES`` gives the breach that each is allowed.
"""

import pickle

import numpy as np
import pandas as pd

import cotail
from cotail.quote import Quote
from cotail.quote.caution import Topic
from cotail.submission import read_submission
from cotail_addin.functions.sharing import submission_fits
from tests.random_submissions import LIMITS, PAST, RETENTIONS, THRESHOLD, with_expense_line

RULES = {}
_NEXT_TO_NOTHING = 0.02  # of the dearest layer, against which a cheaper one is judged
_ALPHA_COLUMNS = "Alpha", "Alpha above", "Alpha SD"
_LAYER_AMOUNTS = "Retention", "Limit", "AAD", "Corridor from", "Corridor to", "View"


def rule(allowed):
    def register(function):
        RULES[function] = allowed
        return function

    return register


def quote_of(book):
    return Quote(read_submission(**book.tables), book.size, submission_fits)


def costs(book, label="expected_loss"):
    return quote_of(book).figures()[label]()[:-1]


def view_cautions(book):
    return " ".join(each.text for each in quote_of(book).cautions if each.topic is Topic.VIEWS)


def gap(found, wanted):
    floor = _NEXT_TO_NOTHING * np.max(wanted)
    return float(np.abs(np.log((found + floor) / (wanted + floor))).max())


def largest_jump(books):
    """How far a step in log cost lies from the mean of its two neighbours."""
    path = np.array([costs(book) for book in books])
    steps = np.diff(np.log(path + _NEXT_TO_NOTHING * path.max()), axis=0)
    return float(np.abs(steps[1:-1] - (steps[:-2] + steps[2:]) / 2).max())


def largest_fall(books):
    """In the log cost of the programme, from one book to the next."""
    return float(-np.diff(np.log([costs(book).sum() for book in books])).min())


def plain_layers(book, *also):
    """With no term but those that say what a layer's loss is."""
    wanted = "Retention", "Limit", "Per", "Expenses", *also
    return book.with_tables(layers=book["layers"].filter(wanted))


def gross_loss_alone(book):
    book = book.with_tables(lines=book["lines"].query("Role == 'loss'"))
    return book.without_columns("lines", "Cap", "Share")


def undeveloped(book):
    return book.with_tables(history=None).without_columns("years", "Development", "Development SD")


def with_alpha(book, alpha, above=1e6, sd=0):
    """On every line of loss."""
    is_loss = book["lines"]["Role"] == "loss"
    values = (np.where(is_loss, each, np.nan) for each in (alpha, above, sd))
    return book.with_columns("lines", **dict(zip(_ALPHA_COLUMNS, values)))


def with_loss(book, row, loss):
    """One claim at another size, with its lines and its history in proportion."""
    factor = loss / book.losses[row]
    amounts = {"listing": book["lines"]["Column"].tolist(), "history": list(map(str, PAST))}
    tables = {}
    for name in filter(book.__contains__, amounts):
        tables[name] = book[name].astype(dict.fromkeys(amounts[name], float))
        tables[name].loc[row, amounts[name]] *= factor
    return book.with_tables(**tables)


def with_more_claims(book, losses):
    """Copies of the first claim at these sizes, in several years. There must be no history."""
    listing, columns = book["listing"], book["lines"]["Column"].tolist()
    more = listing.iloc[[0] * len(losses)].assign(
        Claim=[f"N{number}" for number in range(len(losses))],
        Year=np.resize(PAST[::2], len(losses)),
        **{name: np.multiply(losses, listing[name][0] / book.losses[0]) for name in columns},
        **{"Policy limit": 15e6},
    )
    more = more.drop(columns="Event", errors="ignore")
    return book.with_tables(listing=pd.concat([listing, more], ignore_index=True))


def inflated(book, steps):
    return [book.with_columns("years", Inflation=book["years"]["Inflation"] + s) for s in steps]


@rule(0.01)
def a_cap_removes_only_what_lies_above_it(book):
    if len(book.loss_columns) > 1 or "Per" in book["layers"]:
        return None
    book = gross_loss_alone(plain_layers(book, "View"))
    return gap(costs(book.with_columns("lines", Cap=5e6)), costs(book) * [1, 1, 0])


@rule(0.01)
def a_share_scales_the_layers(book):
    whole = book.without_columns("lines", "Share")
    amounts = book["layers"].filter(_LAYER_AMOUNTS).astype(float)
    shared = whole.with_columns("lines", Share=0.7).with_columns("layers", **0.7 * amounts)
    return gap(costs(shared), 0.7 * costs(whole))


@rule(0.03)
def expenses_of_a_fifth_add_a_fifth(book):
    """A policy limit stops the loss and not its expenses, so the rule is for books with none."""
    if "Limit column" in book["lines"] or len(book.loss_columns) > 1:
        return None
    return _gap_from_a_fifth(book)


def _gap_from_a_fifth(book):
    book = with_expense_line(gross_loss_alone(plain_layers(book)), 0.2 * book.losses)
    pro_rata, excluded = (book.with_columns("layers", Expenses=e) for e in ("pro rata", "excluded"))
    return gap(costs(pro_rata), 1.2 * costs(excluded))


@rule(0.2)
def expenses_of_a_fifth_of_limited_losses_add_about_a_fifth(book):
    """They are fitted as if they had no limit, so the rule is for long listings."""
    if "Limit column" not in book["lines"] or len(book["listing"]) < 80:
        return None
    return _gap_from_a_fifth(book)


@rule(1e-6)
def layers_add_up(book):
    book = plain_layers(book, "View")
    whole = book["layers"].head(1).assign(Limit=LIMITS.sum())
    book = book.with_tables(layers=pd.concat([book["layers"], whole]))
    *tower, together = costs(book, "loss_before_terms")
    return gap(sum(tower), together)


@rule(1e-8)
def the_steps_add_up_to_the_premium(book):
    """The premium is found from the other labels, by the equation in the manual."""
    layers = book["layers"]
    needed = (1 + layers.get("Loading", 0)) * costs(book, "present_value")
    if "SD loading" in layers:
        needed += layers["SD loading"] * costs(book, "sd")
    premiums = needed / (1 - layers.get("Brokerage", 0))
    premiums += costs(book, "return_premium") - costs(book, "reinstatement_present_value")
    return gap(sum(quote_of(book).steps.values())[:-1], np.asarray(premiums))


@rule(1e-6)
def the_order_of_rows_and_the_unit_do_not_matter(book):
    amounts = {
        "listing": [*book["lines"]["Column"], "Policy limit"],
        "lines": ["Cap", "Alpha above"],
        "years": ["Threshold"],
        "layers": _LAYER_AMOUNTS,
        "profile": ["Premium", "Size", "Policy limit"],
        "market": ["Loss"],
        "history": list(map(str, PAST)),
    }
    tables = {
        name: table.assign(**table.filter(amounts[name]).astype(float) / 1000)[::-1]
        for name, table in book.tables.items()
    }
    if "profile" in book and "Policy limit" in book["profile"]:
        mu, sigma = book["profile"]["Curve"][0].removeprefix("lognormal ").split(";")
        tables["profile"]["Curve"] = f"lognormal {float(mu) - np.log(1000):.14f};{sigma}"
    return gap(1000 * costs(book.with_tables(**tables))[::-1], costs(book))


@rule(0.01)
def an_idle_history_changes_nothing(book):
    book = undeveloped(book)
    listing = book["listing"]
    known = {str(year): book.losses.where(listing["Year"] <= year) for year in PAST[[3, 4, 7, 9]]}
    history = listing[["Claim", "Year"]].assign(**known)
    return gap(costs(book.with_tables(history=history)), costs(book))


@rule(0.15)
def a_shorter_history_gives_much_the_same_price(book):
    """It has less evidence, so the rule is for long listings."""
    if "history" not in book or len(book["listing"]) < 200:
        return None
    shorter = (book.without_columns("history", *map(str, out)) for out in (PAST[:5], PAST[[6]]))
    return max(gap(costs(each), costs(book)) for each in shorter)


@rule(0.01)
def an_alpha_from_below_the_listing_is_the_same_alpha(book):
    low, lower = (costs(with_alpha(book, 1.6, above)) for above in (THRESHOLD, THRESHOLD / 3))
    return gap(lower, low)


@rule(0.03)
def an_imposed_alpha_gives_pareto_layers(book):
    """Where nothing follows it: no limit, cap, spread that is given by hand, or View."""
    if len(book.loss_columns) > 1 or "Limit column" in book["lines"]:
        return None
    retentions = RETENTIONS + 5e5
    book = gross_loss_alone(plain_layers(book)).without_columns("years", "Development SD")
    found = costs(with_alpha(book.with_columns("layers", Retention=retentions), 1.5, THRESHOLD))
    wanted = retentions**-0.5 - (retentions + LIMITS) ** -0.5
    return gap(found / found.sum(), wanted / wanted.sum())


@rule(0)
def a_heavier_alpha_costs_more(book):
    return largest_fall(with_alpha(plain_layers(book), alpha) for alpha in (1.9, 1.2))


@rule(0)
def a_market_moves_the_price_or_is_cautioned(book):
    if "market" not in book:
        return None
    book = plain_layers(book)
    is_idle = gap(costs(book), costs(book.with_tables(market=None))) < 1e-6
    return float(is_idle and "market" not in view_cautions(book))


@rule(0.001)
def an_imposed_profile_is_the_price(book):
    if "profile" not in book:
        return None
    book = book.without_columns("layers", "View").with_columns("layers", View_CV=0)
    has_others = "market" in book or "Alpha" in book["lines"]
    is_silent = has_others and "The profile is imposed" not in view_cautions(book)
    return gap(costs(book), costs(book, "exposure_loss")) + is_silent


@rule(1e-6)
def the_exposure_loss_is_the_profile_s_own_price(book):
    if "profile" not in book:
        return None
    book = gross_loss_alone(book).without_columns("layers", "View")
    alone = cotail.quote_submission(
        None, None, None, book["layers"], profile=book["profile"], size=book.size
    )
    return gap(costs(book, "exposure_loss"), alone.prices()["expected_loss"].to_numpy()[:-1])


@rule(0.001)
def imposed_views_of_layers_are_their_prices(book):
    book = book.without_columns("layers", "View", "Share")
    views = costs(book, "loss_before_terms") * [1.2, np.nan, 0.7]
    viewed = book.with_columns("layers", View=views, View_CV=[0, None, 0])
    return gap(costs(viewed, "loss_before_terms")[::2], views[::2])


@rule(0.001)
def a_worthless_profile_changes_nothing_that_the_listing_covers(book):
    """But its policy limits would still hold."""
    if "profile" not in book or len(book["listing"]) < 10 or "Policy limit" in book["profile"]:
        return None
    book = gross_loss_alone(plain_layers(book)).with_columns("layers", Retention=RETENTIONS + 5e5)
    worthless = book.with_columns("layers", View_CV=1e6)
    return gap(costs(worthless), costs(book.with_tables(profile=None)))


@rule(0)
def a_dearer_profile_costs_more(book):
    """A long listing sets the level by itself, so the rule is for short ones."""
    if "profile" not in book or len(book["listing"]) > 30:
        return None
    book = plain_layers(book)
    return largest_fall([book, book.with_columns("profile", Loss_ratio=0.7)])


@rule(0.03)
def smooth_in_inflation(book):
    return largest_jump(inflated(book, np.arange(-2, 14) * 5e-4))


@rule(0)
def inflation_raises_the_price(book):
    return largest_fall(inflated(plain_layers(book), [0, 0.01, 0.02, 0.04]))


@rule(0.05)
def smooth_in_the_largest_claim(book):
    """Past other claims, total losses and the profile's largest risk."""
    row = book.losses.idxmax()
    limits = book["listing"]["Policy limit"]
    book = book.with_columns("listing", Policy_limit=limits.mask(limits.index == row, 5e7))
    start = 5.3e6 if row % 2 else 13e6  # just under a band's top
    losses = start * 1.02 ** np.arange(22)
    return largest_jump([with_loss(book, row, loss) for loss in losses])


@rule(0)
def a_larger_claim_raises_the_layer_that_it_reaches(book):
    """It may lower another: a middling claim that grows can make the tail look lighter."""
    book = undeveloped(plain_layers(book))
    small, middling, large = (costs(with_more_claims(book, [x])) for x in (7e5, 2.5e6, 9e6))
    return max(small[0] / middling[0] - 1, (middling[2] - large[2]) / large.max())


@rule(0.03)
def smooth_in_a_threshold_that_passes_no_claim(book):
    thresholds = THRESHOLD * np.linspace(0.93, 1, 8)
    return largest_jump([undeveloped(book).with_columns("years", Threshold=t) for t in thresholds])


@rule(0.15)
def smooth_in_the_number_of_claims(book):
    if "profile" not in book or len(book["listing"]) > 14:
        return None
    book = undeveloped(book).with_tables(listing=book["listing"].head(5))
    small = np.linspace(5.5e5, 9e5, 9)
    return largest_jump([with_more_claims(book, small[:more]) for more in range(small.size + 1)])


@rule(0)
def the_interval_holds_the_estimate_and_is_finite(book):
    lower, premium, upper = (costs(book, label) for label in ("lower", "premium", "upper"))
    return float(not ((lower <= premium) & (premium <= upper) & (upper < np.inf)).all())


@rule(5)
def a_priced_quote_pickles_to_few_megabytes(book):
    quote = book.quote()
    quote.prices()
    return len(pickle.dumps(quote)) / 1e6
