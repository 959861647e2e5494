"""The function reference: python -m cotail_addin.reports.reference docs/functions.md"""

import itertools
import math
import sys
from pathlib import Path

from cotail.submission import OPTIONAL_SCHEMAS, SCHEMAS
from cotail.tables import Field, Schema
from cotail.toolkit import FAMILIES
from cotail_addin.functions import FUNCTIONS, WorksheetFunction

_RULES = """# Function reference

Generated from the declarations by `python -m cotail_addin.reports.reference docs/functions.md`.
The examples use the named ranges of `workbooks/function_tour.xlsx`.

- `[x]` is optional. An omitted argument, an empty cell and `""` all mean the default.
- `data` has a row per claim. [Your claims](data.md) says what else the range may hold.
- Where a range is allowed for a number, the result has that range's shape and comes from one fit.
- `show` picks one figure. `"all"` gives `label, value` rows, with a column for each value if you
  gave a range. `"n"` is the number of claims used. `"notes"` gives the cautions in one cell, cut to
  their headlines if they are long; `"all"` has them in full.
- A figure that does not exist is `n/a` in a table or a range, with the reason in `notes`. Alone, it
  is an error.
- An error is one cell of text that starts `#COTAIL! `. Excel's `ISERROR` does not see it, and `SUM`
  skips it, so add results with `+` or test them with `ISNUMBER`.
- The same input gives the same output, in any row order and any currency unit. Automatic choices
  may improve between releases. Give `k`, `ke` and `smoothing`, or paste `TAIL_SCENARIOS` as values,
  to pin a result.
- Functions of two columns that have no `show` choose the k that `TAILDEP(data, , "k")` gives.
"""


def reference() -> str:
    parts = [_RULES]
    for topic, functions in itertools.groupby(FUNCTIONS.values(), lambda each: each.topic):
        parts.append(f"## {topic.title()}\n")
        if topic == "models":
            parts.append(_model_table())
        parts += map(_entry, functions)
        if topic == "submissions":
            parts += map(_schema_table, SCHEMAS.values())
        if topic == "exposure":
            parts += map(_schema_table, OPTIONAL_SCHEMAS.values())
    return "\n".join(parts)


def _model_table() -> str:
    rows = (
        f"| `{name}` | "
        + ", ".join(f"`{p.name}` from {p.valid[0]:g} to {p.valid[1]:g}" for p in family.parameters)
        + " |\n"
        for name, family in FAMILIES.items()
    )
    return (
        "| Model | Parameters, in order |\n|---|---|\n"
        + "".join(rows)
        + "\n`logistic` also names `log`.\n"
    )


def _schema_table(schema: Schema) -> str:
    rows = "".join(
        f"| `{field.name}` | {_meaning(field)} | {', '.join(field.aliases)} |\n"
        for field in schema.fields
    )
    return (
        f"### The {schema.name} table\n\nA row per {schema.row}.\n\n"
        f"| Header | Meaning | Also headed |\n|---|---|---|\n{rows}"
    )


def _meaning(field: Field) -> str:
    sentences = [field.help]
    if field.kind.choices:
        sentences.append("One of " + ", ".join(f"`{word}`" for word in field.kind.choices))
    if isinstance(field.default, str):
        sentences.append(f"Default `{field.default}`")
    elif isinstance(field.default, float) and math.isfinite(field.default):
        sentences.append(f"Default {field.default:g}")
    return ". ".join(sentences)


def _entry(function: WorksheetFunction) -> str:
    names = ", ".join(a.name if a.required else f"[{a.name}]" for a in function.arguments)
    arguments = "".join(f"- `{each.name}`: {each.help}\n" for each in function.arguments)
    return (
        f"### {function.name}\n\n`{function.name}({names})`\n\n{function.help}\n\n"
        f"{arguments}\nExample: `={function.example}`\n"
    )


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(reference(), encoding="utf-8")
