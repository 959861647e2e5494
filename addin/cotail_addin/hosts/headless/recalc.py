"""Recalculate a workbook and change nothing in it but the cached values.

formualizer evaluates a stripped copy. Its own writer would drop charts and styles, so the results
are patched into the original sheets.
"""

import re
import zipfile
from collections import Counter
from dataclasses import dataclass
from functools import partial
from typing import Any
from xml.etree import ElementTree

from xlsxwriter.utility import quote_sheetname, xl_range, xl_rowcol_to_cell

from cotail import CotailError
from cotail.tables import ERROR_PREFIX
from cotail_addin.cells.results import as_grid
from cotail_addin.files.package import Area, Package, Position
from cotail_addin.files.sheet_xml import (
    HAS_FORMULA,
    CellXml,
    ErrorValue,
    SheetXml,
    Value,
    attribute,
    with_attribute,
)
from cotail_addin.functions import FUNCTIONS
from cotail_addin.hosts.headless.calculator import calculator, cell_value
from cotail_addin.hosts.headless.elementwise import fitted
from cotail_addin.hosts.headless.failures import UnsupportedError, guard, why_given_up
from cotail_addin.hosts.headless.formulas import Rewriter
from cotail_addin.hosts.headless.interrupts import Watch

Address = tuple[str, Position]
_SHEET1 = "Sheet1"  # formualizer begins with one, and confuses it with a sheet1 or a SHEET1
_TURNS = 3  # an array that spills below every used row lengthens the whole columns


@dataclass(frozen=True)
class Recalculation:
    """``failures`` could not be calculated and now hold #N/A. ``errors`` were calculated, and the
    answer is an error. Both map a cell's address to the reason. ``causes`` has the failures that
    follow from no other, each with the number that follow from it."""

    content: bytes
    values: dict[Address, Value]
    failures: dict[str, str]
    errors: dict[str, str]
    causes: dict[str, int]
    unchecked: set[str]  # built-in functions


def recalculate(content: bytes) -> Recalculation:
    for _ in range(_TURNS):
        job = _opened(content)
        result = job.run()
        if not job.has_outgrown_columns:
            return result
        content = result.content
    raise CotailError("The workbook cannot be calculated: an array of whole columns keeps growing.")


def _opened(content: bytes) -> "_Job":
    try:
        return _Job(Package(content))
    except CotailError:
        raise
    except (zipfile.BadZipFile, ElementTree.ParseError, KeyError, StopIteration, ValueError):
        raise CotailError(
            "This is not a readable .xlsx or .xlsm workbook. Save it as one."
        ) from None


def label(address: Address) -> str:
    return f"{quote_sheetname(address[0])}!{xl_rowcol_to_cell(*address[1])}"


class _Job:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._sheets = {name: SheetXml(package.text(path)) for name, path in package.sheets.items()}
        if package.setting("calcPr", "fullPrecision") == "0":
            raise CotailError(
                'The workbook has "Set precision as displayed" on, which cannot be followed here.'
            )
        hiding_rows = [name for name, sheet in self._sheets.items() if sheet.hides_rows]
        last_row = max((sheet.last_row for sheet in self._sheets.values()), default=1)
        self._rewriter = Rewriter(package.names(), package.tables(), hiding_rows, last_row)
        self._users: list[list[Address]] = []  # of each formula; several where it is shared
        self._reaching: set[int] = set()  # the formulas whose references are calculated
        self._causes: dict[Address, Address] = {}
        self._areas: dict[Address, Area] = {}  # the cells that each formula fills
        self._spills: list[Address] = []
        self._new_areas: dict[Address, Area] = {}
        self._failures: dict[Address, str] = {}

    def run(self) -> Recalculation:
        parts = {self._package.sheets[name]: self._stripped(name) for name in self._sheets}
        main = self._package.text(self._package.main)
        parts[self._package.main] = re.sub(
            rf"""(?i)(?<=\sname=["']){_SHEET1}(?=["'])""", _SHEET1, main
        )
        try:
            stripped = self._package.with_parts(parts, packed=False)
            watch = Watch()
            self._book = calculator(
                watch,
                stripped,
                COTAIL_FIT=fitted,
                COTAIL_SINGLE=_single,
                COTAIL_SPILL=self._record_spill,
                COTAIL_GUARD=partial(guard, self._record_failure),
            )
            with watch.evaluating():
                self._book.evaluate_all()
        except Exception as error:
            raise CotailError(f"The workbook cannot be calculated: {str(error)[:200]}") from None
        self._spread_failures()
        return self._patched()

    @property
    def has_outgrown_columns(self) -> bool:
        spilled = (area for at, area in self._new_areas.items() if at not in self._failures)
        return any(area.bottom >= self._rewriter.last_row for area in spilled)

    def _stripped(self, name: str) -> str:
        sheet = self._sheets[name]
        changes: dict[Position, CellXml] = {}
        shared: dict[str | None, str] = {}  # why a shared formula cannot be calculated
        groups: dict[str | None, list[Address]] = {}
        for position, cell in sheet.cells(HAS_FORMULA):
            if cell.formula is None or position in changes:
                continue
            attributes, text = cell.formula
            kind, group = attribute(attributes, "t"), attribute(attributes, "si")
            area = Area(*position, *position)
            if kind in ("array", "dataTable"):
                area = Area.of(attribute(attributes, "ref") or xl_rowcol_to_cell(*position))
                # Cached children would block the spill, and be read in place of new values.
                changes |= {p: _emptied(sheet.cell(p)) for p in area.positions()}
                attributes = ""
            self._areas[name, position] = area
            if text:
                self._rewriter.number, groups[group] = len(self._users), []
                self._users.append(groups[group])
            groups.get(group, []).append((name, position))
            try:
                if kind == "dataTable" or (not text and group in shared):
                    raise UnsupportedError(shared.get(group, "data tables are not supported"))
                if text:
                    text = self._wrapped((name, position), cell, text, is_array=kind == "array")
                    text = self._rewriter.guarded(text)
            except UnsupportedError as error:
                self._failures[name, position] = str(error)
                shared |= {group: str(error)} if group else {}
                attributes, text = "", "NA()"
            changes[position] = _emptied(cell).with_formula(attributes, text)
        return sheet.with_cells(changes)

    def _wrapped(self, address: Address, cell: CellXml, text: str, *, is_array: bool) -> str:
        expression = self._rewriter.rewrite(text, *address)
        formula = expression.text
        if expression.intersects and not is_array:
            raise UnsupportedError("it takes one cell of a range by implicit intersection")
        if re.search(r"(?i)\b(?:OFFSET|INDIRECT)\(", formula):
            self._reaching.add(self._rewriter.number)
        if is_array and attribute(cell.attributes, "cm"):
            self._spills.append(address)
            return f"COTAIL_SPILL({formula},{len(self._spills) - 1})"
        if is_array or any(f"{name}(" in formula for name in FUNCTIONS):
            return "COTAIL_FIT({},{},{})".format(formula, *self._areas[address].shape)
        return f"COTAIL_SINGLE({formula})" if expression.may_be_array else formula

    def _record_spill(self, value: Any, index: float) -> Any:
        address, rows = self._spills[int(index)], as_grid(value)
        top, left = address[1]
        self._new_areas[address] = Area(top, left, top + len(rows) - 1, left + len(rows[0]) - 1)
        return value

    def _record_failure(self, reason: str, number: int, row: int, column: int) -> None:
        self._failures[self._users[number][0][0], (row - 1, column - 1)] = reason

    def _value(self, sheet: str, position: Position) -> Any:
        name = _SHEET1 if sheet.lower() == _SHEET1.lower() else sheet
        return self._book.get_value(name, position[0] + 1, position[1] + 1)

    def _spread_failures(self) -> None:
        """IFERROR or COUNT could hide a failure behind a plausible value, so all that depends on
        one fails too."""
        for address in self._areas:
            if reason := why_given_up(self._value(*address)):
                self._failures.setdefault(address, reason)
        by_label = {_key(label(address)): address for address in self._areas}
        self._causes = {address: address for address in self._failures}
        # The cells that OFFSET and INDIRECT reach are not known, so they may reach any failure.
        reaching = [address for number in self._reaching for address in self._users[number]]
        for source in list(self._failures)[:1]:
            for cell in (each for each in reaching if each not in self._failures):
                self._failures[cell], self._causes[cell] = f"it may reach {label(source)}", source
        waiting = list(self._failures)
        while waiting:
            source = waiting.pop()
            for position in self._areas[source].positions():
                found = self._book.dependents(
                    label((source[0], position)), max_results=10**7, max_work=10**9
                )
                for each in found.to_dict()["dependents"]:
                    user = by_label.get(_key(each["cell"]))
                    if user is not None and user not in self._failures:
                        self._failures[user] = f"it depends on {label(source)}"
                        self._causes[user] = self._causes[source]
                        waiting.append(user)

    def _patched(self) -> Recalculation:
        changes: dict[str, dict[Position, CellXml]] = {name: {} for name in self._sheets}
        values: dict[Address, Value] = {}
        for address, old in self._areas.items():
            name, failed = address[0], address in self._failures
            sheet, area = self._sheets[name], old if failed else self._new_areas.get(address, old)
            for position in set(old.positions()) - set(area.positions()):
                changes[name].setdefault(position, _emptied(sheet.cell(position)))
            for position in area.positions():
                value = ErrorValue("#N/A") if failed else cell_value(self._value(name, position))
                cell = sheet.cell(position)
                if position == address[1] and area != old and cell.formula:
                    extent = xl_range(area.top, area.left, area.bottom, area.right)
                    cell = cell.with_formula(
                        with_attribute(cell.formula[0], "ref", extent), cell.formula[1]
                    )
                values[name, position], changes[name][position] = value, cell.with_value(value)
        errors = {
            label(address): value.name if isinstance(value, ErrorValue) else value
            for address in self._areas.keys() - self._failures.keys()
            if (isinstance(value := values[address], ErrorValue) and value.name != "#N/A")
            or (isinstance(value, str) and value.startswith(ERROR_PREFIX))
        }
        parts = {self._package.sheets[n]: self._sheets[n].with_cells(c) for n, c in changes.items()}
        failures = {label(address): reason for address, reason in self._failures.items()}
        causes = {label(cause): n - 1 for cause, n in Counter(self._causes.values()).items()}
        return Recalculation(
            self._package.with_parts(parts),
            values,
            failures,
            dict(sorted(errors.items())),
            causes,
            self._rewriter.unchecked,
        )


def _emptied(cell: CellXml) -> CellXml:
    attributes = with_attribute(cell.attributes, "cm", None)
    return CellXml(cell.prefix, attributes, "").with_value(None)


def _key(address: str) -> str:
    return address.replace("'", "").lower()


def _single(value: Any) -> Any:
    """Excel would pick one element by the cell's position, which is not done here."""
    rows = as_grid(value)
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else {"type": "Error", "kind": "Spill"}
