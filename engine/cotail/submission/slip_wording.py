"""A slip's phrases as kinds of column: "5m xs 5m", "2 @ 100%" and "0;1"."""

import itertools
import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from cotail.pricing.terms import MOST_REINSTATEMENTS
from cotail.tables.cells import ColumnCells
from cotail.tables.columns import numbers_in
from cotail.tables.kinds import NIL, UNLIMITED, Amount, Ratio, word_of
from cotail.tables.schema import Kind, Values
from cotail.tables.text_numbers import CURRENCY
from cotail.tables.units import SCALE, without_suffix
from cotail.tables.values import as_text, error_name
from cotail.wording import plain_number, plain_percent

LIMIT_AMOUNT = Amount(UNLIMITED, 'Enter an amount, or "unlimited".')
_RATE = Ratio(
    usual=(0.2, 2),
    words=NIL | {"free": 0.0},
    advice="Enter one rate, or one for each reinstatement: 100%;50%.",
)
_AMOUNT = re.compile(
    rf"(?:{CURRENCY} ?)?(?:[1-9]\d{{0,2}}(?: \d{{3}})+|(?:0|[1-9]|0?[.,]\d)[\d.,'’]*"
    rf"(?: ?{SCALE}\b\.?)?)(?: ?{CURRENCY})?"
    r"|(?i:unlimited|unltd\.?|unl\.?|nil)"
)
_XS = re.compile(r"(?i)\s*(?<![^\W\dkm])(?:xs\.?|x/s|(?:in )?excess(?: of)?|xl?)(?![^\W\d])\s*")
# Words with at most one small number. A bare number needs a mark after it, as in "2: 5m xs 5m".
_NAME = re.compile(
    r"(?P<name>\D*?(?:\d\d?(?:st|nd|rd|th)\D*?|\D\d\d?|\d\d?(?=[:.)]))?)[\s:.,()–-]*"
)
# What a name must not hold, since it would be a term that was not priced.
_TERM = re.compile(
    r"(?i)\d ?%|@|\b(?:aad|aal|agg\w*|reinst\w*|per event|deductible)\b"
    r"|[\dkm] ?(?:xs|x/s|excess)\b"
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
    r"|pro[ -]?rata(?: capita| (?:as to |of |to )?amount(?: only)?)?|as to amount(?: only)?)\b\)?"
)
_TRANCHE = re.compile(
    r"(?:(?P<ordinals>(?:\d+(?:st|nd|rd|th)[\s&,]*)+)|(?P<count>\d+|unlimited|unltd\.?|unl\.?))\s*"
    r"(?:(?:@|at|x|à|a)?\s*(?P<free>free|nil)|(?:@|at|x|à|a)\s*(?P<rate>\d+(?:[.,]\d+)?) ?%)"
)
_COUNT_AND_RATES = re.compile(
    r"(?P<count>\d+)\s*(?:@|at)(?P<rates>(?:\s*\d+(?:[.,]\d+)? ?%\s*[,;/]?){2,})"
)
# Each half of "50,100%" is a usual rate, so it may be a list.
_LIST_OR_DECIMAL = re.compile(r"(?:0|25|50|75|100|125|150),(?:25|50|75|100|125|150) ?%")


@dataclass(frozen=True)
class Cover:
    """A ``Layer`` cell: a name, the amounts of "limit xs retention xs AAD", or both."""

    name: str | None
    limit: float | None = None
    retention: float | None = None
    aad: float | None = None


class LayerTitle(Kind):
    def read(self, column: ColumnCells) -> Values:
        titles = column.each(lambda cell: _name_and_amounts(as_text(cell)))
        rows = [row for row, title in enumerate(titles) for _ in (title[1] if title else ())]
        parts = [part for title in titles if title for part in title[1]]
        amounts = iter(Amount(UNLIMITED | NIL).read_parts(column, parts, rows).tolist())
        for row, title in enumerate(titles):
            if title is None:
                continue
            name, texts = title
            of_title = list(itertools.islice(amounts, len(texts)))
            titles[row] = Cover(name, *of_title)
            sizes = [amount for amount in of_title if 0 < amount < math.inf]
            has_suffix = {without_suffix(text)[1] is None for text in texts}
            if len(has_suffix) > 1 and sizes and 1000 * min(sizes) < max(sizes):
                column.report(row, "it gives a unit to only one amount. Give it to each.")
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
            try:
                worded = _worded(cell)
            except ValueError:
                column.report(row, f'"{cell[:30]}" is unclear. Write it as "1 free, 1 @ 100%".')
                worded = Reinstatements(0)
            found[row] = worded or Reinstatements(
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
        for row, of_cell in enumerate(lists):
            found[row] = tuple(itertools.islice(rates, len(of_cell)))
            if any(rate < 0 or rate > 100 for rate in found[row]):
                column.report(row, "a rate must be from 0 to 100, where 1 is 100%.")
        return found

    def cell(self, value: tuple[float, ...]) -> float | str:
        return value[0] if len(value) == 1 else ";".join(map(plain_percent, value))


def reinstatements_in_words(count: float, rates: tuple[float, ...]) -> str:
    """Such as "1 free, 2 @ 100%"."""
    if count == 0:
        return "nil"
    runs = [[rate, float(len(list(run)))] for rate, run in itertools.groupby(rates)]
    runs[-1][1] += count - len(rates)
    return ", ".join(
        ("unlimited" if number == math.inf else f"{number:.0f}")
        + (f" @ {plain_percent(rate)}" if rate else " free")
        for rate, number in runs
    )


def holds_a_cover(text: str) -> bool:
    """Such as "Top: 5m xs 5m", even if it has a fault."""
    first, *later = _XS.split(text[:200])
    return bool(later and _AMOUNT.match(later[0]) and re.search(r"(?i)\d|unl", first))


def holds_a_term(title: str) -> bool:
    """Whether a title speaks of more than the covers."""
    return bool(
        _TERM.search(_XS.sub(" ", re.sub(r"(?i)(?:at |@ ?|for )100 ?%$|\(100 ?%\)", "", title)))
    )


def _name_and_amounts(text: str) -> tuple[str | None, list[str]]:
    """Such as "Layer 2" and ["5m", "10m"]. Raises ValueError if any of it is left unexplained."""
    first, *later = _XS.split(text[:200].removesuffix(")") if "(" in text else text[:200])
    if 1 <= len(later) <= 2 and all(map(_AMOUNT.fullmatch, later)):
        starts = [0, *(gap.end() for gap in re.finditer(r"[\s:(]", first))]
        readings = [
            (name["name"].strip() or None, [first[start:], *later])
            for start in starts
            if _AMOUNT.fullmatch(first[start:])
            and (name := _NAME.fullmatch(first[:start]))
            and not _TERM.search(name[0])
            and not re.search(rf"{CURRENCY}\s*$", name[0])
        ]
        if len(readings) == 1:
            return readings[0]
    if _TERM.search(text):
        raise ValueError(
            'is not understood. Write a name, or "Name: 5m xs 5m", and give other terms their '
            "columns."
        )
    return f"Layer {text}" if text.isdecimal() else text, []


def _split_rates(cell: Any) -> list[Any]:
    if not isinstance(cell, str) or error_name(cell):
        return [cell]
    bare = _USUAL_BASIS.sub(" ", cell.lower()) if "%" in cell else cell
    return [part.strip() for part in re.split(r";|(?<=[%e])\s*[,/]|,\s", bare)]


def _worded(cell: Any) -> Reinstatements | None:
    """None if the cell is not such wording. It may still be a number."""
    word = word_of(cell)
    if word in UNLIMITED or word in ("nil", "none", "na"):
        return Reinstatements(math.inf if word in UNLIMITED else math.nan if word == "na" else 0)
    if not isinstance(cell, str) or len(cell) > 200 or not re.search(r"[^\W\d]|@", cell):
        return None
    text = re.sub(r"\bfree (?:and |& )?unlimited|unlimited & free", "unlimited free", cell.lower())
    text = re.sub(r"\b(?:at )?no additional premium|\bpre-?paid", "free", text)
    text = re.sub(r"[a-z]+", lambda found: _in_digits(found[0]), text)
    text = _USUAL_BASIS.sub(" ", text).strip(" ,.")
    if text.isdecimal() or text in UNLIMITED:
        return Reinstatements(float(text) if text.isdecimal() else math.inf)
    if listed := _COUNT_AND_RATES.fullmatch(text):  # 3 @ 100%/50%/50%
        rates = tuple(map(_rate, re.findall(r"\d+(?:[.,]\d+)?(?= ?%)", listed["rates"])))
        return Reinstatements(len(rates), rates) if len(rates) == int(listed["count"]) else None
    if itemised := re.fullmatch(r"(\d+)\s*\((.*)\)", text):  # 2 (1 free, 1 @ 100%)
        found = _in_tranches(itemised[2])
        return found if found and found.count == int(itemised[1]) else None
    return _in_tranches(text)


def _in_tranches(text: str) -> Reinstatements | None:
    if not text or _TRANCHE.sub("", text).strip(" ,;+&"):
        return None
    count, rates = 0.0, list[float]()
    for tranche in _TRANCHE.finditer(text):
        ordinals = list(map(int, re.findall(r"\d+", tranche["ordinals"] or "")))
        if count > 100 or any(number != count + place for place, number in enumerate(ordinals, 1)):
            return None
        rates += rates[-1:] * (int(count) - len(rates))  # fill up the tranche before
        number = tranche["count"] or str(len(ordinals))
        count += float(number) if number.isdecimal() else math.inf
        if number != "0":
            rates.append(_rate(tranche["rate"] or "0"))
    return Reinstatements(count, tuple(rates) or None)


def _rate(percent: str) -> float:
    """Raises ValueError if it may be a list, or could be read two ways."""
    if _LIST_OR_DECIMAL.fullmatch(f"{percent}%"):
        raise ValueError
    return numbers_in([percent])[0] / 100


def _in_digits(word: str) -> str:
    if word in _ORDINALS:
        return f"{_ORDINALS.index(word) + 1}th"
    return str(_COUNTS.get(word, word))
