"""Numbers as messages and quotes give them: grouped in thousands, and never with an exponent."""

import math

import numpy as np
from numpy.typing import ArrayLike


def plain_number(value: float, digits: int = 3) -> str:
    """To so many significant ``digits``.

    >>> plain_number(772_512.3), plain_number(0.0000123456), plain_number(1500, 10)
    ('773,000', '0.0000123', '1,500')
    """
    text = np.format_float_positional(value, digits, fractional=False, trim="-")
    whole, point, fraction = text.removeprefix("-").partition(".")
    if not whole.isdecimal():  # infinity
        return text
    return f"{'-' * bool(value < 0)}{int(whole):,}{point}{fraction}"


def plain_percent(share: float) -> str:
    """With all its digits, in a form that reads back as the same share."""
    text = plain_number(100 * share, 12).replace(",", "")
    # Three decimals could be read as thousands.
    return text + "0" * (len(text.partition(".")[2]) == 3) + "%"


def short_amount(value: float, unit: float = 1) -> str:
    """As a slip writes it, where that loses no digit. ``value`` is in so many ``unit``.

    >>> short_amount(2_500_000), short_amount(750, unit=1000), short_amount(1_234_567)
    ('2.5m', '750k', '1,234,567')
    """
    for scale, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if value * unit >= max(scale, 1e4) and value * unit % (scale / 100) == 0:
            return plain_number(value * unit / scale, 10) + suffix
    return plain_number(value, 10)


def once_in(times_a_year: float) -> str:
    """Such as "once in 150 years"."""
    if times_a_year < 1e-6:
        return "less than once in a million years"
    return f"once in {plain_number(1 / times_a_year, 2)} years"


def counted(count: int, noun: str) -> str:
    """Such as "1 claim" or "1,200 claims"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: ArrayLike, most: int = 6) -> str:
    """Such as "3, 7 and 9", cut short after ``most``."""
    texts = [str(item) for item in np.ravel(items)]
    if len(texts) > most:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return " and ".join(filter(None, [", ".join(texts[:-1]), texts[-1]]))


def bound_digits(bound: float, width: float) -> int:
    """The significant digits that an interval's bound deserves: 2, or more if it is narrow."""
    if not 0 < width < bound:
        return 2
    return 2 + math.floor(math.log10(bound)) - math.floor(math.log10(width))
