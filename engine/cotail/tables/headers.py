"""A column's header, taken apart into its name and its unit."""

import re
from dataclasses import dataclass
from functools import lru_cache
from unicodedata import normalize

from cotail.reading.text_numbers import CURRENCY, currency_in

SCALES = {
    1e3: r"k|thousands?|tsd",
    1e6: r"m|mm|mn|mio|mil|mill|mln|millions?|millionen",
    1e9: r"bn|billions?|mrd",
}
_MONEY = rf"(?:{CURRENCY}|(?i:eur|euros?|usd|gbp|chf|dollars|pounds))"
_THOUSANDS = r"(?:x ?)?(?:1[,.' ]?)?['’]?000'?s?"
_SCALE = rf"(?i:{'|'.join(SCALES.values())}|{_THOUSANDS})"
# Words that say nothing of a unit: "at 100%", "p.a.", "2015 = 100", "dd/mm/yyyy".
_NEUTRAL = (
    r"(?i:in|x|p\.? ?a\.?|(?:at |@ ?|for )?100 ?%|(?:base )?\d{4} ?= ?100"
    r"|[dmy]{2,4}(?:\W[dmy]{2,4}){2}|no totals)"
)
_PERCENT = r"(?i:%|pct|per ?cent)"
_UNIT = re.compile(
    rf"(?:(?:T(?=EUR|CHF|USD|€)|{_NEUTRAL}|{_MONEY}|{_SCALE}|{_PERCENT})[ ,.]*){{1,5}}"
)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,30})[)\]]")
# Without brackets a lone letter is no unit, as in "Class M", and nor is the end of "Over 500 000".
_TRAILING = re.compile(
    rf"(?<=[^\d\s,.])(?:[ _,/]+(?:in )?(?:(?:T|{_SCALE} ?)?{_MONEY}(?: ?{_SCALE})?"
    rf"|{_THOUSANDS}|thousands|millions|(?:at |@ ?)?100 ?%|p\.a\.)| ?(?:in )?%)$"
)


@dataclass(frozen=True)
class Header:
    """``name`` is the text without its unit, and ``key`` is that in letters and digits alone.
    ``scale`` is 1,000 for "£000", 1 for a bare currency, and None if no unit of money is stated."""

    text: str
    name: str
    key: str
    scale: float | None
    is_percent: bool
    currency: str | None


@lru_cache(maxsize=1024)
def parse_header(text: str) -> Header:
    name, units = normalize("NFKC", text).strip(), []
    for bracket in _BRACKETED.finditer(name):
        if is_unit(bracket[1]):
            name = name.replace(bracket[0], " ").strip()
            units.append(bracket[1])
    if trailing := _TRAILING.search(name):
        name = name[: trailing.start()]
        units.append(trailing[0])
    unit = re.sub(rf"(?<!\w){_NEUTRAL}(?!\w)", " ", " ".join(units))
    return Header(
        text,
        name,
        name_key(name),
        _scale_of(unit),
        bool(re.search(_PERCENT, unit)),
        currency_in(re.sub(r"(?<!\w)[TkKmM](?=[A-Z]{3})|(?<=[A-Z]{3})(?=[a-z])", " ", unit)),
    )


def is_unit(text: str) -> bool:
    """Such as "EUR", "£000" or "in %"."""
    return len(text) <= 30 and bool(_UNIT.fullmatch(text.strip()))


def name_key(text: str) -> str:
    """Whatever the case, spaces, accents or punctuation."""
    return "".join(filter(str.isalnum, normalize("NFKD", text).casefold()))


def header_key(text: object) -> str:
    """Whatever the case and spacing, but with any punctuation and unit."""
    return " ".join(normalize("NFKC", str(text)).strip("\ufeff\u200b").casefold().split())


def _scale_of(unit: str) -> float | None:
    if re.search(rf"{_THOUSANDS}|(?<!\w)T(?=EUR|CHF|USD|€)", unit):
        return 1e3
    rest, currencies = re.subn(_MONEY, " ", unit)
    for scale, words in SCALES.items():
        if re.search(rf"(?i)\b(?:{words})\b", rest):
            return scale
    return 1.0 if currencies else None
