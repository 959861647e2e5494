"""A slip's phrases as kinds of column: "5m xs 5m", "2 @ 100%" and "0;1"."""

import itertools
import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from cotail.pricing.terms import MOST_REINSTATEMENTS
from cotail.reading.text_numbers import CURRENCY
from cotail.reading.values import error_name
from cotail.tables.cells import ColumnCells, as_text
from cotail.tables.kinds import NIL, UNLIMITED, Amount, Ratio, without_suffix, word_of
from cotail.tables.schema import Kind, Values
from cotail.wording import plain_number

LIMIT_AMOUNT = Amount(UNLIMITED, 'Enter an amount, or "unlimited".')
_RATE = Ratio(
    usual=(0.2, 2),
    words=NIL | {"free": 0.0},
    advice="Enter one rate, or one for each reinstatement: 100%;50%.",
)
_AMOUNT = (
    rf"(?:{CURRENCY} ?)?(?:\d{{1,3}}(?: \d{{3}})+(?![\d.,])|\d[\d.,'’]*)"
    rf"(?: ?(?i:k|m|mm|mn|mio|mill?|mln|millions?|bn)\b\.?)?(?: ?{CURRENCY})?"
)
_XS = r"(?i:xs|x/s|x|xl|excess of|in excess of|excess|xs\.)"
_COVER = re.compile(
    rf"(?:(?P<name>.*?)(?:[:(,]|\s[-–]|(?<=[^\W\d]{{2}})\s|(?<=\s\d)\s(?!\d{{3}}\b))\s*)??"
    rf"(?P<limit>{_AMOUNT}|(?i:unlimited|unltd\.?|unl\.?))\s*{_XS}\s*"
    rf"(?P<retention>{_AMOUNT}|(?i:nil))\)?"
)
_COUNTS = {
    word: count
    for count, word in enumerate(
        ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
    )
}
_ORDINALS = ("first", "second", "third", "fourth", "fifth")
# What a slip adds to say that the premium is pro rata of amount alone, as we price it.
_USUAL_BASIS = re.compile(
    r"\(?\b(?:reinstatements?|reinst\b\.?|additional premium|a\.?p\b\.?|each|all|and|then"
    r"|thereafter|100 ?% as to time|p\.?r\.?a"
    r"|pro[ -]?rata(?: capita| (?:as to |of |to )?amount(?: only)?)?)\b\)?"
)
_TRANCHE = re.compile(
    r"(?:(?P<ordinal>\d+)(?:st|nd|rd|th)|(?P<count>\d+|unlimited|unltd\.?|unl\.?))\s*"
    r"(?:(?:@|at|x|à|a)?\s*(?P<free>free|nil)|(?:@|at|x|à|a)\s*(?P<rate>\d+(?:[.,]\d+)?) ?%)"
)
# Each half of "50,100%" is a usual rate, so it may be a list.
_LIST_OR_DECIMAL = re.compile(r"(?:0|25|50|75|100|125|150),(?:25|50|75|100|125|150) ?%")


@dataclass(frozen=True)
class Cover:
    """A ``Layer`` cell: a name, the amounts, or both. ``limit`` is None if it has no amounts."""

    name: str | None
    limit: float | None = None
    retention: float | None = None


class LayerTitle(Kind):
    def read(self, column: ColumnCells) -> Values:
        titles = column.each(as_text)
        covers = {row: found for row, text in enumerate(titles) if (found := _match_cover(text))}
        parts = [found[part] for found in covers.values() for part in ("limit", "retention")]
        rows = [row for row in covers for _ in range(2)]
        amounts = Amount(UNLIMITED | NIL).read_parts(column, parts, rows).reshape(-1, 2)
        for row, text in enumerate(titles):
            titles[row] = text and Cover(f"Layer {text}" if text.isdecimal() else text)
        for (row, found), (limit, retention) in zip(covers.items(), amounts.tolist()):
            titles[row] = Cover((found["name"] or "").strip() or None, limit, retention)
            scales = [without_suffix(found[part])[1] for part in ("limit", "retention")]
            if (
                scales.count(None) == 1
                and 0 < 1000 * min(limit, retention) < max(limit, retention) < math.inf
            ):
                column.report(
                    row, f'"{found[0][:30]}" gives a unit to one amount. Give it to both.'
                )
        return titles

    def cell(self, value: Cover) -> str | None:
        return value.name


@dataclass(frozen=True)
class Reinstatements:
    """``count`` is NaN for "n/a". ``rates`` are as in ``AnnualTerms``, or None if not stated."""

    count: float
    rates: tuple[float, ...] | None = None


class ReinstatementTerms(Kind):
    """A number, "unlimited", "2 @ 100%" or "1 free, 1 @ 50%"."""

    style = "general"

    def read(self, column: ColumnCells) -> Values:
        found = np.full(len(column.cells), None, object)
        for row, cell in enumerate(column.cells):
            if cell is None:
                continue
            found[row] = _worded(cell) or Reinstatements(
                float(column.numbers([cell], [row], 'Write it as 2, "2 @ 100%" or "unlimited".')[0])
            )
            count = found[row].count
            if count < math.inf and not (0 <= count <= MOST_REINSTATEMENTS and count % 1 == 0):
                problem = 'is not a number of them. Enter a whole number, or "unlimited".'
                column.report(row, f"{plain_number(count, 10)} {problem}")
        return found

    def cell(self, value: Reinstatements) -> float | str:
        if value.rates is not None:
            return reinstatements_in_words(value.count, value.rates)
        return "n/a" if math.isnan(value.count) else LIMIT_AMOUNT.cell(value.count)


class Rates(Kind):
    """One rate, or several with semicolons between. Each value is a tuple."""

    style = "percent"
    may_be_percent = True

    def read(self, column: ColumnCells) -> Values:
        lists = [[] if cell is None else _split_rates(cell) for cell in column.cells]
        rows = [row for row, parts in enumerate(lists) for _ in parts]
        parts = list(itertools.chain.from_iterable(lists))
        for row, part in zip(rows, parts):
            if isinstance(part, str) and (_LIST_OR_DECIMAL.fullmatch(part) or not part):
                problem = "is unclear. Put a semicolon between rates, as in 0%;100%."
                column.report(row, f'"{column.cells[row][:30]}" {problem}')
        rates = iter(_RATE.read_parts(column, parts, rows).tolist())
        found = np.full(len(lists), None, object)
        for row, own in enumerate(lists):
            found[row] = tuple(itertools.islice(rates, len(own)))
            if any(rate < 0 or rate > 100 for rate in found[row]):
                column.report(row, "a rate must be from 0 to 100, where 1 is 100%.")
        return found

    def cell(self, value: tuple[float, ...]) -> float | str:
        return value[0] if len(value) == 1 else ";".join(map(_percent, value))


def reinstatements_in_words(count: float, rates: tuple[float, ...]) -> str:
    """Such as "1 free, 2 @ 100%"."""
    if count == 0:
        return "nil"
    runs = [[rate, float(len(list(run)))] for rate, run in itertools.groupby(rates)]
    runs[-1][1] += count - len(rates)
    return ", ".join(
        ("unlimited" if number == math.inf else f"{number:.0f}")
        + (f" @ {_percent(rate)}" if rate else " free")
        for rate, number in runs
    )


def _percent(rate: float) -> str:
    text = plain_number(100 * rate, 12).replace(",", "")
    # Three decimals could be read as thousands.
    return text + "0" * bool(re.search(r"\.\d{3}$", text)) + "%"


def _match_cover(text: str | None) -> re.Match[str] | None:
    return _COVER.fullmatch(text) if text and len(text) <= 100 else None


def _split_rates(cell: Any) -> list[Any]:
    if not isinstance(cell, str) or error_name(cell):
        return [cell]
    return [part.strip() for part in re.split(r";|(?<=[%e])\s*[,/]|,\s", cell)]


def _worded(cell: Any) -> Reinstatements | None:
    """None if the cell is not such wording. It may still be a number."""
    word = word_of(cell)
    if word in UNLIMITED or word in ("nil", "none", "na"):
        return Reinstatements(math.inf if word in UNLIMITED else math.nan if word == "na" else 0)
    if not isinstance(cell, str) or len(cell) > 200 or not re.search(r"[^\W\d]|@", cell):
        return None
    text = re.sub(r"\bfree (?:and |& )?unlimited|unlimited & free", "unlimited free", cell.lower())
    text = re.sub(r"[a-z]+", lambda found: _in_digits(found[0]), text)
    text = _USUAL_BASIS.sub(" ", text).strip(" ,.")
    if text.isdecimal() or text in UNLIMITED:
        return Reinstatements(float(text) if text.isdecimal() else math.inf)
    if _TRANCHE.sub("", text).strip(" ,;+&"):
        return None
    count, rates = 0.0, list[float]()
    for tranche in _TRANCHE.finditer(text):
        if count > 100 or (tranche["ordinal"] and int(tranche["ordinal"]) != count + 1):
            return None
        rates += rates[-1:] * (int(count) - len(rates))  # fill up the tranche before
        number = tranche["count"] or "1"
        count += float(number) if number.isdecimal() else math.inf
        rates.append(float((tranche["rate"] or "0").replace(",", ".")) / 100)
        if number == "0":
            rates.pop()
    return Reinstatements(count, tuple(rates) or None) if text else None


def _in_digits(word: str) -> str:
    if word in _ORDINALS:
        return f"{_ORDINALS.index(word) + 1}th"
    return str(_COUNTS.get(word, word))
