"""Seeded submissions that mix every feature of a quote. All their claims are simulated.

A new feature gets a line in ``draw``. The pinned quotes and the rules of ``tests/rules.py`` then
try it together with the others.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import cotail
from workbooks.property import swiss_re_shares

PAST, TREATY_YEAR, THRESHOLD = np.arange(2016, 2026), 2026, 5e5
RETENTIONS, LIMITS = np.array([1e6, 2e6, 5e6]), np.array([1e6, 3e6, 5e6])
# Three bands of risks: their sums insured or policy limits, and their shares of all claims.
BAND_TOPS, BAND_SHARES = np.array([2e6, 6e6, 15e6]), np.array([0.5, 0.3, 0.2])
_SWISS_RE_CURVES = np.array([2.5, 3, 3.5])
_LOG_MEAN, _LOG_SD = 11.5, 1.6  # of a casualty claim
_LOSS_RATIO = 0.6


@dataclass(frozen=True)
class Book:
    """``tables`` are data frames, under the names of ``quote_submission``'s arguments."""

    tables: dict
    size: float | None = None

    def __getitem__(self, name):
        return self.tables[name]

    def __contains__(self, name):
        return name in self.tables

    def __str__(self):
        lines, layers = self["lines"], self["layers"]
        optional = [name for name in ("profile", "market", "history") if name in self]
        optional += [name for name in ("Limit column", "Alpha", "Cap", "Share") if name in lines]
        optional += [name for name in ("Per", "View", "Index clause", "AAD") if name in layers]
        return ", ".join([f"{len(self['listing'])} claims", *lines["Column"], *optional])

    @property
    def loss_columns(self):
        return self["lines"].query("Role == 'loss'")["Column"].tolist()

    @property
    def losses(self):
        return self["listing"][self.loss_columns].sum(axis=1)

    def with_tables(self, **tables):
        """None takes a table out."""
        merged = self.tables | tables
        return replace(self, tables={name: t for name, t in merged.items() if t is not None})

    def with_columns(self, name, **columns):
        """Underscores in a column's name stand for spaces."""
        named = {column.replace("_", " "): values for column, values in columns.items()}
        return self.with_tables(**{name: self[name].assign(**named)})

    def without_columns(self, name, *columns):
        return self.with_tables(**{name: self[name].drop(columns=list(columns), errors="ignore")})

    def quote(self):
        return cotail.quote_submission(**self.tables, size=self.size)


def draw(seed):
    rng = np.random.default_rng(seed)

    def chance(probability):
        return rng.random() < probability

    is_casualty = chance(0.5)
    count = int(rng.choice([3, 9, 14, 30, 80, 250]))
    book, others, yearly_losses = _claims(rng, count, is_casualty)
    book = book.with_columns("years", Inflation=rng.choice([0, 0.01, 0.04]))
    has_profile = count < 10 or chance(0.6)
    if has_profile:
        book = book.with_tables(profile=_profile(rng, yearly_losses, is_casualty))
    if chance(0.8 if is_casualty else 0.25):
        book = book.with_columns("lines", Limit_column="Policy limit")
    elif not is_casualty and chance(0.5):
        book = _with_two_lines(book, rng)
    if chance(0.3):
        book = _with_alpha(book, rng)
    if chance(0.6 if is_casualty else 0.1):
        book = _with_expenses(book, rng)
    if chance(0.3):
        book = book.with_tables(market=pd.DataFrame({"Loss": others}))
    if chance(0.5 if is_casualty else 0.1):
        book = _with_history(book, rng)
    elif chance(0.2):
        factors = np.append(1 + 0.4 * 0.5 ** (PAST[-1] - PAST), 1)
        book = book.with_columns("years", Development=factors, Development_SD=factors - 1)
    if not has_profile and count >= 30 and chance(0.4):
        book = _with_events(book, rng)
    if chance(0.2):
        book = book.with_columns("lines", Cap=8e6, Share=0.8)
    if chance(0.25):
        view = count / PAST.size * np.clip(others - RETENTIONS[1], 0, LIMITS[1]).mean()
        view = (view + 1e4) * rng.lognormal(0, 0.3)
        book = book.with_columns("layers", View=[None, view, None])
    book = _with_clauses(book, rng)
    return replace(book, size=8.0 if chance(0.2) else None)


def _claims(rng, count, is_casualty):
    """The plain book; other cedants' claims; and each band's true loss a year."""
    band = rng.choice(BAND_TOPS.size, 200_000, p=BAND_SHARES)
    if is_casualty:
        losses = np.minimum(rng.lognormal(_LOG_MEAN, _LOG_SD, band.size), BAND_TOPS[band])
    else:
        losses = BAND_TOPS[band] * swiss_re_shares(_SWISS_RE_CURVES[band], rng)
    large = np.flatnonzero(losses >= THRESHOLD)
    listed, others = large[:count], large[count : 11 * count]
    listing = {
        "Claim": [f"C{number}" for number in range(count)],
        "Year": rng.choice(PAST, count),
        "Loss": losses[listed].round(),
        "Policy limit": BAND_TOPS[band[listed]],
    }
    tables = {
        "listing": listing,
        "lines": {"Column": ["Loss"], "Role": "loss"},
        "years": {"Year": [*PAST, TREATY_YEAR], "Exposure": 1, "Threshold": THRESHOLD},
        "layers": {"Retention": RETENTIONS, "Limit": LIMITS},
    }
    book = Book({name: pd.DataFrame(table) for name, table in tables.items()})
    yearly_losses = np.bincount(band, losses) / large.size * count / PAST.size
    return book, losses[others].round(), yearly_losses


def _profile(rng, yearly_losses, is_casualty):
    """Its level is wrong by about a quarter."""
    premiums = (yearly_losses / _LOSS_RATIO * rng.lognormal(0, 0.25)).round()
    bands = pd.DataFrame({"Premium": premiums, "Loss ratio": _LOSS_RATIO})
    if is_casualty:
        curve = f"lognormal {_LOG_MEAN};{_LOG_SD}"
        return bands.assign(**{"Policy limit": BAND_TOPS, "Curve": curve})
    return bands.assign(Size=BAND_TOPS, Curve=_SWISS_RE_CURVES)


def _with_two_lines(book, rng):
    losses = book["listing"]["Loss"]
    building = (losses * rng.beta(4, 2, losses.size)).round()
    book = book.with_columns("listing", Building=building, Contents=losses - building)
    lines = pd.DataFrame({"Column": ["Building", "Contents"], "Role": "loss"})
    return book.without_columns("listing", "Loss").with_tables(lines=lines)


def _with_alpha(book, rng):
    others = [None] * (len(book["lines"]) - 1)
    alpha, above, sd = ([first, *others] for first in (rng.uniform(1.3, 2), 1e6, 0.2))
    return book.with_columns("lines", Alpha=alpha, Alpha_above=above, Alpha_SD=sd)


def with_expense_line(book, expenses):
    lines = pd.concat([book["lines"], pd.DataFrame({"Column": ["ALAE"], "Role": "expense"})])
    return book.with_columns("listing", ALAE=expenses).with_tables(lines=lines)


def _with_expenses(book, rng):
    ratios = rng.lognormal(np.log(0.12), 0.7, len(book["listing"]))
    treatment = str(rng.choice(["included", "pro rata", "excluded"]))
    book = with_expense_line(book, (book.losses * ratios).round())
    return book.with_columns("layers", Expenses=treatment)


def _with_history(book, rng):
    """Claims are listed late, and their reserves move for three years."""
    listing, final = book["listing"], book.losses.to_numpy()
    ages = PAST - listing["Year"].to_numpy()[:, None] + 1  # shape (claims, year-ends)
    first_ages = np.minimum(rng.geometric(0.6, len(listing)), ages[:, -1])
    steps = rng.normal(0.08, 0.2, ages.shape) * (ages <= 3)
    steps[:, -1] = 0
    amounts = final[:, None] * np.exp(-steps[:, ::-1].cumsum(axis=1)[:, ::-1])
    amounts = np.where(ages >= first_ages[:, None], amounts.round(), np.nan)
    history = listing[["Claim", "Year"]].assign(**dict(zip(map(str, PAST), amounts.T)))
    status = np.where(ages[:, -1] <= 4, "open", "closed")
    return book.with_columns("listing", Status=status).with_tables(history=history)


def _with_events(book, rng):
    storms = [f"Storm {year}" if rng.random() < 0.15 else None for year in book["listing"]["Year"]]
    return book.with_columns("listing", Event=storms).with_columns("layers", Per="event")


def _with_clauses(book, rng):
    choices = [
        {"Loading": 0.1, "SD_loading": 0.05, "Brokerage": 0.1},
        {"Share": [0.2, 0.15, 0.1]},
        {"Reinstatements": ["8 @ 50%", "3 @ 100%", "1 @ 100%"]},
        {"AAD": [5e5, None, None]},
        {"Index_clause": "full", "Inflation": 0.03, "Pattern": "0;30%;40%;30%", "Discount": 0.02},
        {"Profit_commission": [None, 0.2, None], "No_claims_bonus": [None, None, 0.1]},
        {"Corridor_from": [1e6, None, None], "Corridor_to": [2e6, None, None]},
    ]
    for columns in choices:
        if rng.random() < 0.3:
            book = book.with_columns("layers", **columns)
    return book
