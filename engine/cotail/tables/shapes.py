"""Texts that differ only in their digits mean the same kind of thing, so each shape is read once.

1,234.50 and 9,876.54 have one shape. Leading zeros are part of it, since 0,123 has no thousands.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from cotail.numerics import Array, Indices, Mask

Bytes = NDArray[np.uint8]
_ZERO, _ONE = ord("0"), ord("1")
_BLOCK = 2**15  # rows at a time, so that their text stays in the processor's cache


@dataclass(frozen=True, eq=False)
class Shape:
    """The ``rows`` of a column that hold text like ``example``, which is the first of them."""

    example: str
    rows: Indices
    _column: Bytes
    _starts: Indices

    def numbers_like(self, plain: str) -> Array | None:
        """Each row's digits in the place of those of ``plain``, which is the example as Python
        would write it. None if that has other digits than the example."""
        own, template = _bytes(self.example), _bytes(plain)
        if not np.array_equal(own[_is_digit(own)], template[_is_digit(template)]):
            return None
        texts = sliding_window_view(self._column, own.size)[self._starts]
        if plain != self.example:
            digits, texts = texts[:, _is_digit(own)], np.tile(template, (len(texts), 1))
            texts[:, _is_digit(template)] = digits
        with np.errstate(over="ignore"):
            return texts.view(f"S{template.size}")[:, 0].astype(float)


def shapes_in(cells: Sequence[Any]) -> Iterator[Shape]:
    """Cells that are not text are passed over. In a long column a shape comes several times."""
    for start in range(0, len(cells), _BLOCK):
        yield from _shapes_in_block(cells[start : start + _BLOCK], start)


def _shapes_in_block(cells: Sequence[Any], offset: int) -> Iterator[Shape]:
    try:
        texts, rows, joined = cells, np.arange(len(cells)), "\0".join(cells)
    except TypeError:
        if not any(issubclass(kind, str) for kind in set(map(type, cells))):
            return
        rows = np.flatnonzero([isinstance(cell, str) for cell in cells])
        texts = [cells[row] for row in rows.tolist()]
        joined = "\0".join(texts)
    column = _bytes(joined)
    if np.count_nonzero(column == 0) >= len(texts):
        column = _bytes("\0".join(text.replace("\0", "\1") for text in texts))
    starts = np.append(0, np.flatnonzero(column == 0) + 1)
    numbered: dict[bytes, int] = defaultdict(itertools.count().__next__)
    each_shape = _blurred(column).tobytes().split(b"\0")
    kinds = np.fromiter(map(numbered.__getitem__, each_shape), np.intp, len(texts))
    order = kinds.astype(np.min_scalar_type(len(numbered))).argsort(kind="stable")
    for start, end in itertools.pairwise([0, *np.bincount(kinds).cumsum().tolist()]):
        places = order[start:end]
        yield Shape(texts[places[0]], offset + rows[places], column, starts[places])


def _blurred(column: Bytes) -> Bytes:
    """Every digit becomes 1, but for up to three zeros at the start of a number."""
    digit, zero = _is_digit(column), column == _ZERO
    leading = zero.copy()
    leading[1:] &= ~digit[:-1]
    leading[2:] &= ~digit[:-2] | (column[1:-1] == 0)
    for _ in range(2):
        leading[1:] |= zero[1:] & leading[:-1]
    return np.asarray(column + (digit ^ leading) * (_ONE - column))


def _is_digit(codes: Bytes) -> Mask:
    return codes - _ZERO < 10


def _bytes(text: str) -> Bytes:
    return np.frombuffer(text.encode(errors="surrogatepass"), np.uint8)
