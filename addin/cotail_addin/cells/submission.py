"""A submission's listing gets the checks that any other listing does."""

import numpy as np

from cotail.reading import totals, units
from cotail.reading.descriptions import unlike_claims
from cotail.reading.listing_notes import listing_notes
from cotail.submission.tables import header_key
from cotail.submission.wording import read_lines
from cotail_addin.cells.tables import CellTable


def claims_only(listing: CellTable, lines: CellTable, layers: CellTable) -> CellTable:
    """Without its totals, and with notes on what the other columns show."""
    read = read_lines(lines, listing)
    names = [line.column for line in read]
    listing = listing.with_amounts([*names, *filter(None, (line.limit_column for line in read))])
    amounts = np.array([listing.numbers(name, np.nan) for name in names])
    chosen = [listing.position(name) for name in names]
    others = {
        title: cells
        for j, (title, cells) in enumerate(zip(listing.header, listing.columns))
        if j not in chosen
    }
    # A year's subtotal often shows its year.
    unlike = unlike_claims([each for each in others.items() if header_key(each[0]) != "year"], 0)
    try:
        found = totals.summary_rows(amounts, unlike)
    except totals.DoubtfulTotalError as error:
        raise error.at(listing.name, listing.row_numbers[error.row]) from None
    kept = np.delete(np.arange(len(listing)), found)
    currencies = [listing.currency(name) for name in names]
    slip = layers.currency("Retention") if "Retention" in layers else None
    places = np.asarray(listing.row_numbers) - 1
    notes = [
        *totals.totals_notes(places[found]),
        *([] if unlike is None else totals.undescribed_notes(places[kept[unlike[kept]]])),
        *totals.total_column_notes(amounts[:, kept]),
        *units.unit_notes(names, currencies),
        *units.section_notes({"listing": currencies[0] or "", "layers": slip or ""}),
        *listing_notes(others, kept, np.nan_to_num(amounts[:, kept])),
    ]
    return listing.only(kept.tolist(), notes)
