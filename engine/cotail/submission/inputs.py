"""A submission: the four tables, read and checked together."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cotail.numerics import floats
from cotail.submission.experience import Experience, read_experience
from cotail.submission.tables import Table
from cotail.submission.wording import Layer, read_layers, read_lines


@dataclass(frozen=True, eq=False)
class Submission:
    """Two with the same contents are equal."""

    experience: Experience
    layers: tuple[Layer, ...]
    notes: tuple[str, ...]  # about the listing

    @classmethod
    def of(cls, listing: Any, lines: Any, years: Any, layers: Any) -> "Submission":
        claims = Table.of("listing", listing)
        read = read_lines(Table.of("lines", lines), claims)
        experience = read_experience(claims, read, Table.of("years", years))
        return cls(experience, read_layers(Table.of("layers", layers)), claims.notes)

    @cached_property
    def _contents(self) -> tuple[object, ...]:
        own = self.experience
        arrays = own.year, own.recorded, own.limits, *vars(own.years).values()
        return own.lines, self.layers, self.notes, *(floats(each).tobytes() for each in arrays)

    def __hash__(self) -> int:
        return hash(self._contents)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Submission) and self._contents == other._contents
