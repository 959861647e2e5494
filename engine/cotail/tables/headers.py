"""A column's header, taken apart into its name and its unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from unicodedata import normalize

from cotail.tables.units import BRACKETED, TRAILING, Unit, is_unit, unit_of

_MOST_NAMED = 6  # headers in a message


@dataclass(frozen=True)
class Header:
    """``name`` is the text without the ``unit_text``, and ``key`` is that in letters and digits
    alone. The ``unit`` may come from a title."""

    text: str
    name: str
    key: str
    unit_text: str
    unit: Unit

    @property
    def is_passed_over(self) -> bool:
        return bool(re.search(r"(?i)[(\[]\s*not used\s*[)\]]", self.text))


@lru_cache(maxsize=1024)
def parse_header(text: str) -> Header:
    name = normalize("NFKC", text).strip()
    units = []
    for bracket in BRACKETED.finditer(name):
        if is_unit(bracket[1]):
            name = name.replace(bracket[0], " ").strip()
            units.append(bracket[1])
    if trailing := TRAILING.search(name):
        name = name[: trailing.start()]
        units.append(trailing[0].lstrip(" _,/"))
    unit_text = " ".join(units)
    return Header(text, name, name_key(name), unit_text, unit_of(unit_text))


def name_key(text: str) -> str:
    """Whatever the case, spaces, accents or punctuation."""
    return "".join(filter(str.isalnum, normalize("NFKD", text).casefold()))


def header_key(text: object) -> str:
    """Whatever the case and spacing, but with any punctuation and unit."""
    return " ".join(normalize("NFKC", str(text)).strip("\ufeff\u200b").casefold().split())


def places_named(name: str, headers: Sequence[Header]) -> list[int]:
    """Of a name that the user chose: those headed exactly so or, failing that, so but for
    punctuation or a unit. Signs that differ tell two names apart, as in "<5m" and ">5m"."""
    wanted = parse_header(name)

    def is_alike(header: Header) -> bool:
        signs = {"".join(re.findall("[<>≤≥+]", each.name)) for each in (header, wanted)}
        scales = {header.unit.scale, wanted.unit.scale}
        has_conflict = len(signs - {""}) > 1 or len(scales - {None}) > 1
        return bool(wanted.key) and header.key == wanted.key and not has_conflict

    exact = [j for j, header in enumerate(headers) if header_key(header.text) == header_key(name)]
    return exact or [j for j, header in enumerate(headers) if is_alike(header)]


def nearest(wanted: str, names: Sequence[str]) -> str:
    """For a message: all the ``names`` if they are few."""
    names = [name[:30] for name in names if name]
    if len(names) <= _MOST_NAMED:
        return f"It has: {', '.join(names) or 'no headers'}."
    by_key = {header_key(name): name for name in names}
    keys = get_close_matches(header_key(wanted), by_key, _MOST_NAMED // 2, cutoff=0)
    return f"The nearest are: {', '.join(by_key[key] for key in keys)}."
