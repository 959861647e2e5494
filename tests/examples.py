"""The declared example of each worksheet function, as Python arguments."""

import ast
import re

from pytest import approx

from cotail_addin.files.package import Package
from cotail_addin.files.sheet_xml import SheetXml
from cotail_addin.functions import FUNCTIONS


def example_arguments(name, named):
    """Ranges and array constants become lists of rows, and a gap becomes None."""
    inside = FUNCTIONS[name].example.removeprefix(name)[1:-1]
    inside = re.sub(r"\{(.*?)\}", lambda m: "[[" + m[1].replace(";", "],[") + "]]", inside)
    items = ast.parse(f"[{inside.replace(', ,', ', None,')}]", mode="eval").body.elts
    return [named[i.id].tolist() if isinstance(i, ast.Name) else ast.literal_eval(i) for i in items]


def as_grid(result):
    return result if isinstance(result, list) else [[result]]


def close_to(cells, rel=1e-6):
    """Text must be equal, and numbers nearly so."""
    return [cell if isinstance(cell, str) else approx(cell, rel=rel) for cell in cells]


def flat(result):
    return [cell for row in as_grid(result) for cell in row]


def edited(content, sheet, values):
    package = Package(content)
    xml = SheetXml(package.text(package.sheets[sheet]))
    changes = {position: xml.cell(position).with_value(value) for position, value in values.items()}
    return package.with_parts({package.sheets[sheet]: xml.with_cells(changes)})
