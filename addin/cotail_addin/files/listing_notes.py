"""Cautions from the columns of a file that were not read as amounts."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cotail_addin.cells.text_numbers import is_currency
from cotail_addin.cells.values import is_blank
from cotail_addin.files.selection import is_claim_number


def listing_notes(others: Mapping[str, Sequence[Any]], amounts: Sequence[Any]) -> Iterator[str]:
    """``others`` and ``amounts`` have an entry for each claim that was read."""
    size, distinct = len(amounts), {name: set(cells) for name, cells in others.items()}
    for name, found in distinct.items():
        codes = {str(cell).strip().upper() for cell in found} - {""} if len(found) < 200 else set()
        if len(codes) > 1 and 2 * sum(map(is_currency, codes)) > len(codes):
            yield (
                f"Several currencies: {name} holds {', '.join(sorted(codes)[:6])}. Nothing was "
                "converted, so the amounts must be in one currency already."
            )
    if any(len(found) == size for found in distinct.values()):
        return  # some column tells every claim apart
    # Equal amounts alone are flat settlements, so a repeat needs a column that varies.
    varied = any(2 * len(found) > size for found in distinct.values())
    if varied and (repeats := size - len(set(zip(amounts, *others.values())))):
        yield f"Rows repeat: {repeats:,} are copies of another row, and each counts as a claim."
        return
    for name in filter(is_claim_number, others):
        counts = Counter(cell for cell in others[name] if not is_blank(cell))
        if repeated := sum(count > 1 for count in counts.values()):
            yield (
                f"Claim numbers repeat: {repeated:,} in {name} are on several rows, and each row "
                "counts as a claim. Give a claim one row, with a column for each line."
            )
