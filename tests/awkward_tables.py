"""A submission's tidy tables, laid out at random as people keep them, and the ways to hand them in.

A *dressing* changes how a table looks, and not what it says.
"""

import csv
import json
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xlsxwriter

import cotail
from cotail_addin.udfs import TREATY_PRICE
from tests.random_submissions import PAST
from tests.submissions import as_cells

MONEY = {
    "listing": ["Loss", "Building", "Contents", "ALAE", "Policy limit"],
    "lines": ["Cap", "Alpha above"],
    "years": ["Threshold"],
    "layers": ["Retention", "Limit", "AAD", "Corridor from", "Corridor to", "View"],
    "profile": ["Premium", "Size", "Policy limit"],
    "market": ["Loss"],
    "history": list(map(str, PAST)),
}
# The column that a total's label stands in, and those that it adds up.
_TOTALLED = {
    "listing": ("Claim", ["Loss", "Building", "Contents", "ALAE"]),
    "years": ("Year", ["Exposure"]),
    "history": ("Claim", MONEY["history"]),
    "profile": ("Curve", ["Premium"]),
}


@dataclass
class Laid:
    """A table's parts, as rows. A merge is a first and last row, then a first and last column,
    counted from the top of ``header``. Only its first cell holds the value."""

    name: str
    header: list
    body: list
    titles: list = field(default_factory=list)
    footnotes: list = field(default_factory=list)
    merges: list = field(default_factory=list)
    margin: int = 0
    hides_cells: bool = False  # from any entrance but a workbook
    names: list = field(default_factory=list)

    def places(self, names):
        return [place for place, name in enumerate(self.names) if name in names]

    @property
    def rows(self):
        rows = [*self.titles, *self.header, *self.body, *self.footnotes]
        width = max(map(len, rows))
        return [[None] * self.margin + [*row] + [None] * (width - len(row)) for row in rows]


def _in_thousands(table):
    places = table.places(MONEY[table.name])
    for row in table.body:
        for place in places:
            row[place] = row[place] and row[place] / 1000
    return places


def unit_in_the_header(table, rng):
    for place in _in_thousands(table):
        table.header[-1][place] += str(rng.choice([" (EUR '000)", " in thousands", " [k€]"]))


def unit_in_a_row(table, rng):
    if places := _in_thousands(table):
        table.header.append(["EUR 000" if j in places else None for j in range(len(table.names))])


def total(table, rng, label=None):
    if table.name in _TOTALLED and (table.name != "profile" or label):
        column, added = _TOTALLED[table.name]
        row = [None] * len(table.names)
        for place in table.places(added):
            row[place] = sum(each[place] or 0 for each in table.body)
        row[table.names.index(column)] = label or "Total"
        if table.name != "listing" or len(table.body) > 8 or label:
            table.body.append(row)


def other_total(table, rng):
    labels = ["Total"] if table.name == "history" else ["Grand total", "All", "Total, all years"]
    total(table, rng, str(rng.choice(labels)))


def unit_in_a_title(table, rng):
    if _in_thousands(table):
        titles = ["Amounts in EUR '000", "TEUR, as at 30.09.2026", "Over EUR 1m (in thousands)"]
        table.titles.append([str(rng.choice(titles))])


def column_not_used(table, rng):
    table.names.append(None)
    for row in table.header:
        row.append("Limit (not used)" if row is table.header[0] else None)
    for row in table.body:
        row.append(float(rng.integers(1, 99)))


def header_in_two_rows(table, rng):
    """Two neighbouring columns get a group's name, and the other headers span both rows."""
    names = table.header[0]
    if len(names) < 4:
        return
    first = int(rng.integers(2, len(names) - 1))
    group = first, first + 1
    table.header[:1] = [
        [None if j == group[1] else "This year" if j == first else n for j, n in enumerate(names)],
        [name if j in group else None for j, name in enumerate(names)],
    ]
    if table.name == "history":  # whose headers are dates, and take no more words
        table.header[0][first] = "Incurred"
    table.merges += [(0, 1, j, j) for j in range(len(names)) if j not in group]
    table.merges.append((0, 0, *group))


def merged_down(table, rng):
    """A column whose rows agree."""
    top = len(table.header)
    for place in range(len(table.names)):
        cells = {row[place] for row in table.body}
        if len(table.body) > 1 and len(cells) == 1 and None not in cells and rng.random() < 0.3:
            for row in table.body[1:]:
                row[place] = None
            table.merges.append((top, top + len(table.body) - 1, place, place))
            table.hides_cells = True


def turned(table, rng):
    if table.name in ("years", "layers", "profile"):
        table.header, table.body = [], list(map(list, zip(*table.header, *table.body)))
        table.merges = [(left, right, top, bottom) for top, bottom, left, right in table.merges]


def footnote(table, rng):
    texts = ["Source: the cedant's own records", "* The figures for 2026 are estimates."]
    table.footnotes += [[]] * int(rng.integers(2)) + [[str(rng.choice(texts))]]


def empty_rows_and_a_repeated_header(table, rng):
    place = int(rng.integers(1, len(table.body) + 1))
    table.body[place:place] = [[None] * len(table.names), *map(list, table.header)]


def title(table, rng):
    table.titles += [["Renewal 2026"], ["Broker", "ABC Re"], []][: rng.integers(1, 4)]


def margin(table, rng):
    table.titles.insert(0, [])
    table.margin = 1


# At most one of each group is used, in this order. The listing keeps its unit.
UNITS = [unit_in_the_header, unit_in_a_row]
RELEASED = [UNITS, [total], [empty_rows_and_a_repeated_header], [title], [margin]]
ALL = [
    [*UNITS, unit_in_a_title],
    [column_not_used],
    [header_in_two_rows],
    [merged_down, total, other_total],
    [turned],
    [title],
    [footnote],
    [margin],
]


def dressed(book, rng, groups):
    tables = {}
    for name, frame in book.tables.items():
        header, *body = as_cells(frame)
        tables[name] = table = Laid(name, [header], body, names=list(header))
        for group in groups:
            dressing = group[rng.integers(len(group))]
            if rng.random() < 0.5 and not (name == "listing" and "unit" in dressing.__name__):
                dressing(table, rng)
    return tables


def save(table, path):
    if path.suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows(table.rows)
        return path
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        top, left = len(table.titles), table.margin
        for first_row, last_row, first, last in table.merges:
            sheet.merge_range(top + first_row, left + first, top + last_row, left + last, None)
        for number, row in enumerate(table.rows):
            sheet.write_row(number, 0, row)
    return path


def quoted(tables, entrance, run, folder):
    """The layers' expected losses and the cautions; or None and the message of a stop."""
    cells = {name: table.rows for name, table in tables.items()}
    if entrance == "range":
        found = TREATY_PRICE(**cells, show="expected_loss")
        if isinstance(found, str):
            return None, [found]
        cautions = [text for (text,) in TREATY_PRICE(**cells, show="cautions") if text != "none"]
        return np.ravel(found), cautions
    if entrance == "frame":  # as pandas reads such a sheet, with its top row for a header
        frames = {
            name: pd.DataFrame(
                rows, columns=[cell or f"Unnamed: {j}" for j, cell in enumerate(top)]
            )
            for name, (top, *rows) in cells.items()
        }
        try:
            quote = cotail.quote_submission(**frames)
        except cotail.CotailError as error:
            return None, [str(error)]
        return quote._quote.figures()["expected_loss"](), quote.cautions
    paths = {name: save(table, folder / f"{name}.{entrance}") for name, table in tables.items()}
    options = [part for name in paths if name != "listing" for part in (f"--{name}", paths[name])]
    code, printed = run("quote", paths["listing"], *options, "--json")
    if code:
        return None, [printed]
    found = json.loads(printed)
    rows = [*found["layers"], found["programme"]]
    return np.array([row["expected_loss"] for row in rows]), found["notes"]
