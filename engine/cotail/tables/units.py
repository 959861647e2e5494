"""Units of money, wherever they stand: in a title, in a header, or after a number."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from cotail.tables.text_numbers import CURRENCY, currency_in, is_number_text
from cotail.tables.values import as_number

_SCALES = {
    1e3: r"k|thousands?|tsd",
    1e6: r"m|mm|mn|mio|mil|mill|mln|millions?|millionen",
    1e9: r"bn|billions?|mrd",
}
SCALE_NAMES = {1: "units", 1e3: "thousands", 1e6: "millions", 1e9: "billions"}
SCALE = rf"(?i:{'|'.join(_SCALES.values())})"
_MONEY = rf"(?:{CURRENCY}|(?i:eur|euros?|usd|gbp|chf|dollars|pounds))"
_THOUSANDS = r"(?i:(?:x ?)?(?:1[,.' ]?)?['’]?000(?:[,.'’ ]000)?'?s?)"
# Words that say nothing of a unit: "at 100%", "p.a.", "2015 = 100", "dd/mm/yyyy".
_NEUTRAL = (
    r"(?i:in|of|x|p\.? ?a\.?|(?:at |@ ?|for )?100 ?%|(?:base )?\d{4} ?= ?100"
    r"|[dmy]{2,4}(?:\W[dmy]{2,4}){2}|no totals)"
)
_PERCENT = r"(?i:%|pct|per ?cent)"
_T = r"T(?=EUR|CHF|USD|€)"  # German for thousands
_UNIT = re.compile(
    rf"(?:(?:{_T}|{_NEUTRAL}|{_MONEY}|{SCALE}|{_THOUSANDS}|{_PERCENT})[ ,.]*){{1,5}}"
)
BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,30})[)\]]")
_SCALED_MONEY = rf"(?:{_T}|(?:{SCALE}|{_THOUSANDS}) ?)?{_MONEY}(?: ?(?:{SCALE}|{_THOUSANDS}))?"
# Without brackets a lone letter is no unit, as in "Class M", and nor is the end of "Over 500 000".
TRAILING = re.compile(
    rf"(?:(?<=[^\d\s,.])|(?= in ))(?:[ _,/]+(?:in )?(?:{_SCALED_MONEY}"
    rf"|{_THOUSANDS}|thousands|millions|(?:at |@ ?)?100 ?%|p\.a\.)| ?(?:in )?%)$"
)
# In a sentence, 1,000 is a unit only after "in" or "x". Any other number is an amount.
_AMOUNT = re.compile(
    rf"(?P<unit>(?i:\bin |\bx ?|× ?)(?:{_MONEY} ?)?1[,.' ]?000(?:[,.' ]000)?(?![.,]?\d))"
    rf"|(?:{_MONEY} ?)?(?<!\d)(?!000)\d+(?:[.,'’]\d+| 000)*(?: ?{SCALE}(?![a-z]))?(?: ?{_MONEY})?"
)
_IN_A_SENTENCE = re.compile(
    rf"(?<![^\W\d_])(?:(?i:in )?{_SCALED_MONEY}|{_THOUSANDS}|(?i:in ){SCALE}"
    r"|(?i:thousands|millions|billions|mio|tsd))(?![^\W_])"
)
_SUFFIXES = {
    scale: re.compile(rf"(.*\d) ?(?i:{words})\b\.?( ?[^\w\s]| [A-Z]{{3}})?")
    for scale, words in _SCALES.items()
}


class Unit(NamedTuple):
    """``scale`` is 1,000 for "£000", 1 for a bare currency, and None if none is stated."""

    scale: float | None = None
    currency: str | None = None
    is_percent: bool = False

    @property
    def is_scaled(self) -> bool:
        return self.scale not in (None, 1)

    def __str__(self) -> str:
        return f"{self.currency or ''} {SCALE_NAMES[self.scale or 1]}".strip()


def is_unit(text: str) -> bool:
    """Such as "EUR", "£000" or "in %"."""
    return len(text) <= 30 and bool(_UNIT.fullmatch(text.strip()))


def unit_of(text: str) -> Unit:
    """Of text that is nothing but units."""
    text = re.sub(rf"(?<!\w){_NEUTRAL}(?!\w)", " ", text)
    rest, currencies = re.subn(_MONEY, " ", text)
    scales = [scale for scale, words in _SCALES.items() if re.search(rf"(?i)\b(?:{words})\b", rest)]
    if re.search(rf"{_THOUSANDS}|(?<!\w){_T}", text):
        scales = [1e6 if re.search(r"000\W000", text) else 1e3]
    currency = currency_in(re.sub(r"(?<!\w)[TkKmM](?=[A-Z]{3})|(?<=[A-Z]{3})(?=[a-z])", " ", text))
    is_percent = bool(re.search(_PERCENT, text))
    return Unit(next(iter(scales), 1 if currencies else None), currency, is_percent)


def units_in(sentence: str) -> list[Unit]:
    """Those that a title states, scaled ones first. "Claims over EUR 1m" has none. A currency says
    that amounts are in whole units only as "in EUR" or "(EUR)"."""
    bracketed = [unit_of(text) for text in BRACKETED.findall(sentence) if is_unit(text)]
    found = [unit for unit in bracketed if unit.scale]
    without_amounts = _AMOUNT.sub(lambda amount: amount["unit"] or " ", sentence[:500])
    for text in _IN_A_SENTENCE.findall(without_amounts):
        unit = unit_of(text)
        is_mere_mention = unit.scale == 1 and not text.lower().startswith("in ")
        found.append(unit._replace(scale=None) if is_mere_mention else unit)
    return sorted(found, key=lambda unit: (not unit.is_scaled, not unit.scale))


def unit_in(sentence: str) -> Unit:
    units = units_in(sentence)
    currency = next((unit.currency for unit in units if unit.currency), None)
    return Unit(units[0].scale if units else None, currency)


def unlike_unit_notes(units: Sequence[tuple[str, Unit]]) -> list[str]:
    """Each comes after the place that states it."""
    scales = {unit.scale or 1 for _, unit in units}
    if len(scales) < 2 and len({unit.currency for _, unit in units} - {None}) < 2:
        return []
    named: dict[str, str] = {}
    for place, unit in units:
        named.setdefault(str(unit), f"{unit} ({place})")
    return [f"Unlike units: {'; '.join([*named.values()][:4])}. Nothing was converted."]


def without_suffix(cell: Any) -> tuple[Any, float | None]:
    """ "EUR 5m" gives "EUR 5" and 1,000,000. A cell with no such suffix gives itself and None."""
    if isinstance(cell, str):
        for scale, pattern in _SUFFIXES.items():
            if found := pattern.fullmatch(cell.strip()):
                return found[1] + (found[2] or ""), scale
    return cell, None


def without_percent(cell: Any) -> tuple[Any, bool]:
    if isinstance(cell, str) and len(text := cell.strip()) > 1 and text.endswith("%"):
        return text[:-1], True
    if isinstance(cell, str) and (negative := re.fullmatch(r"\((.+)%\)", cell.strip())):
        return f"({negative[1]})", True
    return cell, False


def is_figure(cell: Any) -> bool:
    """A number, an amount or a percentage, or wording with one, such as "1 @ 100%"."""
    if not isinstance(cell, str):
        return as_number(cell) is not None
    words = [cell, *cell.split()] if len(cell.split()) <= 3 else [cell]
    bare = {without_percent(without_suffix(word)[0])[0] for word in words} - set(words)
    return any(map(str.isdecimal, cell)) and any(map(is_number_text, [cell, *bare]))
