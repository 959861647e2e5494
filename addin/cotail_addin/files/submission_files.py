"""A submission's four tables, from files of their own or from the sheets of one workbook."""

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from cotail import CotailError
from cotail.submission import OPTIONAL_SCHEMAS, SCHEMAS
from cotail.tables import MARKS, Grid, Rows, header_key
from cotail.toolkit import one_of, sample_path
from cotail_addin.files.delimited import read_delimited
from cotail_addin.files.encodings import is_spreadsheet
from cotail_addin.files.limits import check_size
from cotail_addin.files.sheet import SheetFacts
from cotail_addin.files.spreadsheets import Spreadsheet

# The fires are in kroner of 1985 already, and their exposure is not known. The slip is made up.
DANISH_TABLES: dict[str, Rows] = {
    "lines": [["Column"], ["Building"], ["Contents"], ["Profits"]],
    "years": [
        ["Year", "Exposure", "Index", "Threshold"],
        *([year, 1000, 100, 1] for year in range(1980, 1992)),
    ],
    "layers": [
        ["Retention", "Limit", "AAD", "Reinstatements", "Rate", "Loading", "SD loading", "Costs"],
        [20, 30, 30, 5, 1, 0.1, 0.05, 0.1],
        [50, 50, 0, 2, 1, 0.1, 0.05, 0.1],
        [100, 100, 0, 1, 1, 0.1, 0.05, 0.1],
        [200, 200, 0, 1, 1, 0.1, 0.05, 0.1],
    ],
}


def read_tables(
    main: Path | None, others: Mapping[str, Path | None], decimal: str | None = None
) -> dict[str, Grid]:
    """A table that has no file in ``others`` is a sheet of ``main``. Without a listing, there are
    only the layers and the profile's tables."""
    mark = None if decimal is None else MARKS.index(one_of("--decimal", decimal, MARKS))
    sheets = [header_key(title) for title in sheet_titles(main)]
    views = [name for name in OPTIONAL_SCHEMAS if others.get(name) or name in sheets]
    no_claims = {"layers", *OPTIONAL_SCHEMAS, "quote", "workings"}
    has_listing = main is not None and not (sheets and set(sheets) <= no_claims)
    if not has_listing and "profile" not in views:
        raise CotailError("Give a listing as FILE, or --profile and --layers.")
    if not has_listing and {"market", "history"} & set(views):
        raise CotailError("market and history go with a listing. Give one as FILE.")
    tables = {}
    for name in [*(SCHEMAS if has_listing else ["layers"]), *views]:
        path = others.get(name)
        if path is None and name != "listing" and main == sample_path("danish"):
            tables[name] = Grid.of_range(DANISH_TABLES[name])
            continue
        if (source := path or main) is None:
            raise CotailError(f"Give --{name}.")
        sheet = _sheet(source, name, alone=path is not None or name == "listing")
        tables[name] = replace(sheet, decimal=mark)
    name, first = next(iter(tables.items()))
    # A workbook of our own has a sheet Quote, and others that hold results.
    if main and name in sheets and "quote" not in sheets and isinstance(first.formats, SheetFacts):
        facts = replace(first.formats, unread_sheets=_others_with_numbers(main))
        tables[name] = replace(first, formats=facts)
    return tables


def _others_with_numbers(path: Path) -> list[str]:
    book = Spreadsheet(path.name, path.read_bytes())
    found = []
    for title in book.visible:
        with contextlib.suppress(CotailError):  # a sheet that is not needed must not stop a quote
            if header_key(title) not in SCHEMAS | OPTIONAL_SCHEMAS and book.read(title).has_numbers:
                found.append(title)
    return found


def sheet_titles(path: Path | None) -> list[str]:
    if path is None:
        return []
    check_size(path)
    content = path.read_bytes()
    return Spreadsheet(path.name, content).visible if is_spreadsheet(content) else []


def _sheet(path: Path, name: str, *, alone: bool) -> Grid:
    """If ``alone``, the file may hold only this table."""
    check_size(path)
    content = path.read_bytes()
    if is_spreadsheet(content):
        book = Spreadsheet(path.name, content)
        titles = book.visible
        named = [title for title in titles if header_key(title) == name]
        if not named and alone:
            named = [
                title for title in titles if header_key(title) not in SCHEMAS | OPTIONAL_SCHEMAS
            ]
        sheets = list(map(book.read, named))
        if len(sheets) > 1:
            sheets = [sheet for sheet in sheets if sheet.has_numbers]
        if len(sheets) == 1:
            return sheets[0]
        option = "" if alone else f", or give --{name}"
        raise CotailError(
            f'{path.name} has no sheet "{name}". Rename one{option}. It has: {", ".join(titles)}.'
        )
    if not alone:
        raise CotailError(f"Give --{name}, or a workbook with sheets {', '.join(SCHEMAS)}.")
    return read_delimited(path.name, content, ())
