"""The changes to try: take out a constant, an `if` with no `else`, or a call that only checks."""

import ast
import re
from dataclasses import dataclass
from pathlib import Path

from tests.mutation.constants import SWITCHED_OFF

ENGINE = Path(__file__).parents[2] / "engine" / "cotail"
SOURCES = sorted(ENGINE.rglob("*.py"))
_CHECK = re.compile(r"[\w.]*(?:check\w*|between|whole|one_of|positive|reach|position)\(")


@dataclass(frozen=True)
class Mutant:
    """A test can notice it only if it runs one of ``lines``. None stands for any line."""

    file: str
    title: str
    source: str
    lines: frozenset | None


def numeric_constants():
    """The file, name and syntax of each of a module's constants that holds a number."""
    for path in SOURCES:
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.Assign):
                target, value = node.targets[0], node.value
                for name, own in (
                    zip(target.elts, value.elts) if hasattr(target, "elts") else [(target, value)]
                ):
                    if isinstance(own, ast.Constant) and not isinstance(own.value, str):
                        yield path.relative_to(ENGINE).as_posix(), name.id, own


def all_mutants():
    for file, name, node in numeric_constants():
        if (value := SWITCHED_OFF[file][name]) is not None:
            source = (ENGINE / file).read_text(encoding="utf-8")
            yield Mutant(file, f"{name} = {value}", _replaced(source, node, value), None)
    for path in SOURCES:
        source = path.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Expr) and _CHECK.match(call := ast.unparse(node)):
                file, lines = path.relative_to(ENGINE).as_posix(), frozenset([node.lineno])
                yield Mutant(file, call[:90], _replaced(source, node, "pass"), lines)
            if isinstance(node, ast.If) and not node.orelse:
                # The condition is still worked out, since it may bind a name.
                test, first = ast.unparse(node.test), node.body[0]
                yield Mutant(
                    path.relative_to(ENGINE).as_posix(),
                    f"if {test}",
                    _replaced(source, node.test, f"({test}) and False"),
                    frozenset(range(first.lineno, first.end_lineno + 1)),
                )


def _replaced(source, node, text):
    lines = source.encode().splitlines(keepends=True)
    start = sum(map(len, lines[: node.lineno - 1])) + node.col_offset
    end = sum(map(len, lines[: node.end_lineno - 1])) + node.end_col_offset
    return (source.encode()[:start] + str(text).encode() + source.encode()[end:]).decode()
