"""The ``lines`` table: which of the listing's amounts count, and what the cedant keeps of each."""

import math
import re

from cotail.rating.lines import Line
from cotail.sample import MOST_COLUMNS
from cotail.tables.entries import Entries
from cotail.tables.kinds import NO_CAP, Amount, Ratio, Text, Word
from cotail.tables.schema import A_SHARE, NOT_NEGATIVE, POSITIVE, Check, Field, Schema

COLUMN = Field(
    "Column",
    Text(),
    "Its header in the listing, or a sum such as `Paid + Outstanding`",
    aliases=("Amount column", "Header"),
    required=True,
)
ROLE = Field(
    "Role",
    Word({"loss": ("indemnity", "claim"), "expense": ("expenses", "ALAE", "LAE", "costs")}),
    "Each layer says how it treats expenses",
    aliases=("Type",),
    default="loss",
)
LIMIT_COLUMN = Field(
    "Limit column",
    Text(),
    "The header of its policy limits or sums insured. An amount at its limit is known only to be "
    "at least that. One over 1.25 times its limit is an error",
    aliases=("Policy limit column", "Policy limit", "Sum insured column", "Sum insured"),
)
FUTURE_LIMITS = Field(
    "Future limits",
    Word(
        {
            "same": ("as listed", "unchanged", "nominal"),
            "indexed": ("index", "trended"),
            "none": ("unlimited", "no limit", "no limits"),
        }
    ),
    "Whether the treaty year's limits are the listed amounts, those amounts indexed, or absent",
    default="same",
)
CAP = Field(
    "Cap",
    Amount(NO_CAP, "Enter an amount, or leave it empty for no cap."),
    "The most that the cedant keeps of this line on one claim, after an inuring cover",
    default=math.inf,
    checks=(Check(lambda x: x <= 0, "{} must be above 0. Leave it empty for no cap."),),
)
SHARE = Field(
    "Share",
    Ratio(usual=(0.02, 1)),
    "What the cedant keeps of this line, after the cap",
    aliases=("Retained share", "Net share"),
    default=1.0,
    checks=(A_SHARE,),
)
BLANKS = Field(
    "Blanks",
    Word({"stop": (), "zero": ("0", "nil")}),
    "What an empty amount in the listing does",
    default="stop",
)
ALPHA = Field(
    "Alpha",
    Ratio(style="number"),
    "A view of the Pareto alpha of this line's as-if claims, before policy limits",
    aliases=("Pareto alpha",),
    checks=(Check(lambda x: (x < 0.1) | (x > 20), "{} must be from 0.1 to 20."),),
)
ALPHA_ABOVE = Field(
    "Alpha above", Amount(), "The amount above which that alpha holds", checks=(POSITIVE,)
)
ALPHA_SD = Field(
    "Alpha SD",
    Ratio(style="number"),
    "Its standard deviation. 0 imposes it",
    checks=(NOT_NEGATIVE, Check(lambda x: x > 1e12, "{} is absurdly large.")),
)
LINES = Schema(
    "lines",
    "column of amounts",
    (COLUMN, ROLE, LIMIT_COLUMN, FUTURE_LIMITS, CAP, SHARE, BLANKS, ALPHA, ALPHA_ABOVE, ALPHA_SD),
    most_rows=MOST_COLUMNS,
)


def lines_of(entries: Entries) -> tuple[Line, ...]:
    if all(role == "expense" for role in entries[ROLE]):
        entries.fault(0, ROLE, "every line is an expense. At least one must be a loss.")
    return tuple(
        Line(
            name=entries[COLUMN][row],
            is_expense=entries[ROLE][row] == "expense",
            future_limits=entries[FUTURE_LIMITS][row],
            cap=float(entries[CAP][row]),
            share=float(entries[SHARE][row]),
        )
        for row in range(len(entries))
    )


def terms_of_sum(text: str) -> list[tuple[int, str]]:
    """The sign and the header of each term in "Paid + Outstanding - Recoveries"."""
    first, *rest = re.split(r"(\+| [-−–] )", text)
    signs = [1 if mark == "+" else -1 for mark in rest[::2]]
    return [(sign, name.strip()) for sign, name in zip([1, *signs], [first, *rest[1::2]])]
