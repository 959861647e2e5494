"""Argument checks whose messages name the argument and its valid values."""

import math
from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike

from cotail.errors import CotailError
from cotail.numerics import Array, floats

# Squares and sums of anything smaller stay far from overflow.
LARGEST = 1e100
_MOST_PAIRS = 1_000_000


def one_of(name: str, word: str, valid: Collection[str]) -> str:
    """The valid word that ``word`` spells, whatever its case."""
    plain = str(word).strip().lower()
    if plain not in valid:
        raise unknown_word(name, word, valid)
    return plain


def unknown_word(name: str, word: str, valid: Collection[str]) -> CotailError:
    return CotailError(f'{name} "{str(word)[:24]}" is unknown. Use one of: {", ".join(valid)}.')


def whole(name: str, value: float, low: int, high: int) -> int:
    if not low <= value <= high or value != int(value):
        raise CotailError(
            f"{name} must be a whole number from {low:,} to {high:,}, not {value:.12g}."
        )
    return int(value)


def between(name: str, values: ArrayLike, low: float = -LARGEST, high: float = LARGEST) -> Array:
    """``values`` as floats, each in the closed range."""
    check_unmasked(name, values)
    numbers = np.asarray(values, dtype=float)
    inside = (numbers >= low) & (numbers <= high)
    if not inside.all():
        bad = numbers[~inside].flat[0]
        span = f"at least {low:g}" if high == LARGEST and bad < low else f"{low:g} to {high:g}"
        raise CotailError(f"{name} must be {span}, not {bad:g}.")
    return numbers


def one_number(name: str, value: float) -> float:
    if np.ndim(value):
        raise CotailError(f"{name} must be one number. For several, call this for each.")
    return float(value)


def check_unmasked(name: str, values: object) -> None:
    """``np.asarray`` drops a mask, and would bring back the numbers that it hides."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise CotailError(f"{name} has a masked value, and needs a number there. Fill it in.")


def positive(name: str, value: float) -> float:
    if not 1 / LARGEST <= value <= LARGEST:
        raise CotailError(f"{name} must be a positive number of ordinary size, not {value:g}.")
    return float(value)


def proportion(name: str, value: float) -> float:
    if not 0 < value < 1 or math.isclose(value, 1, rel_tol=1e-14):
        raise CotailError(f"{name} must lie strictly between 0 and 1, not {value:g}.")
    return float(value)


def paired(names: str, first: ArrayLike, second: ArrayLike) -> tuple[Array, Array]:
    """Two arguments at a common shape. A row against a column gives a grid."""
    try:
        shape = np.broadcast_shapes(np.shape(first), np.shape(second))
    except ValueError:
        raise CotailError(f"{names} must have the same shape, or one be a single number.") from None
    if math.prod(shape) > _MOST_PAIRS:
        raise CotailError(f"{names} make more than {_MOST_PAIRS:,} pairs. Give fewer.")
    return np.broadcast_to(floats(first), shape), np.broadcast_to(floats(second), shape)
