"""Numbers stored as text, read with a decimal point and with a decimal comma."""

import math
import re
import unicodedata

Readings = tuple[float, float]  # with a point, with a comma; NaN where that reading is impossible

IN_THOUSANDS = re.compile(r"\s*\(?[^\d.,()-]{0,5}000s?\)?\s*")  # a unit: £000, '000
CURRENCY = (
    r"(?:[A-Z]{0,3}\$|[€£¥₹₩₽₺₪¢]|kr\.?|Kr\.?|zł|Kč|Ft|Fr\.|"
    r"USD|EUR|GBP|DKK|SEK|NOK|CHF|JPY|CAD|AUD|NZD|PLN|CZK|HUF|ZAR|INR|CNY|HKD|SGD|BRL|MXN)"
)
_SYMBOL = re.compile(rf"^([-+(]?) *{CURRENCY} *| *{CURRENCY} *([-)]?)$")
_MENTIONED = re.compile(rf"(?<![^\W\d]){CURRENCY}(?![^\W\d]{{2}})")
_CODES = {"$": "USD", "US$": "USD", "€": "EUR", "£": "GBP", "kr.": "kr", "Kr": "kr", "Kr.": "kr"}
_SIGNED = re.compile(
    r"\( *(?P<bracketed>.+?) *\)|(?P<trailing>.+?) *-|(?P<sign>[-+]?) *(?P<rest>.+)"
)
_SAME = str.maketrans({"−": "-", "–": "-", "—": "-", "’": "'", "\u200b": None, "\ufeff": None})
_SAME |= {ord(c) + 0xFEE0: c for c in "0123456789.,-"}  # their full-width forms


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<mark>[{group} '])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*"
    indian = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if group == "," else ""
    plain = rf"(?:[0-9]+(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?"
    return re.compile(rf"(?:{grouped}{indian})(?:[{decimal}][0-9]*)?|{plain}")


_GRAMMARS = (
    (_grammar(".", ","), str.maketrans("", "", ", '")),
    (_grammar(",", "."), str.maketrans(",", ".", ". '")),
)


def readings(text: str) -> Readings:
    point, comma = (float(plain or "nan") for plain in plain_forms(text))
    return (math.nan, math.nan) if math.isinf(point) or math.isinf(comma) else (point, comma)


def plain_forms(text: str) -> tuple[str | None, str | None]:
    """Each reading as Python would write it.

    Allows currency signs, thousands separators, accounting brackets and a dash for nil.
    """
    if len(text) > 80 or IN_THOUSANDS.fullmatch(text):
        return None, None
    if not text.isascii():
        text = "".join(" " if unicodedata.category(c) == "Zs" else c for c in text.translate(_SAME))
    bare = _SYMBOL.sub(r"\1\2", text.strip().removeprefix("'"), count=1).strip()
    if bare in ("-", "--"):
        return "0", "0"
    parts = _SIGNED.fullmatch(bare.removesuffix(",-").removesuffix(".-"))
    if parts is None:
        return None, None
    digits = parts["bracketed"] or parts["trailing"] or parts["rest"]
    sign = "" if parts["sign"] in ("", "+") else "-"
    point, comma = (
        sign + digits.translate(cleaner) if grammar.fullmatch(digits) else None
        for grammar, cleaner in _GRAMMARS
    )
    # Nobody writes dollars or pounds in front of a decimal comma and three places.
    if "," in digits and point and text.lstrip("-( ").startswith(("$", "£")):
        return point, None
    return point, comma


def currency_in(text: str) -> str | None:
    found = _MENTIONED.search(text)
    return _CODES.get(found[0], found[0]) if found else None


def currency_of_format(number_format: str) -> str | None:
    """Excel writes a symbol as [$€-407], and a bare locale as [$-409]."""
    return currency_in(re.sub(r"\[\$([^-\]]*)[^\]]*\]|\\|_.", r"\1", number_format))


def is_currency(text: str) -> bool:
    return bool(re.fullmatch(CURRENCY, text))


def is_number_text(text: str) -> bool:
    return any(plain_forms(text))
