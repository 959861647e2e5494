"""A submission's quote for Python users: data frames in, and data frames out."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from cotail.parallel import Seed
from cotail.submission.inputs import Submission
from cotail.submission.programme import Programme

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Quote:
    """``size`` is that of the claim counts, and infinite if they are Poisson."""

    size: float
    _programme: Programme

    def prices(self, level: float = 0.95) -> "pd.DataFrame":
        """A row for each layer and then ``Programme``, with TREATY_PRICE's labels."""
        columns = {label: figure() for label, figure in self._programme.figures(level).items()}
        columns["notes"] = [" ".join(notes) or "none" for notes in self._programme.notes]
        return _frame({"layer": self._programme.names, **columns}).set_index("layer")

    def years(self) -> "pd.DataFrame":
        """Each past year's as-if recovery: indexed, before aggregate terms, and not scaled."""
        return _frame(self._programme.as_if_years())

    def simulate(self, n: float = 10_000, *, rng: Seed = 0) -> "pd.DataFrame":
        """``gross`` is what the cedant keeps of claims large enough to be listed, before layers."""
        return _frame(self._programme.simulated(n, rng))


def quote_submission(
    listing: Any, lines: Any, years: Any, layers: Any, *, size: float | str | None = None
) -> Quote:
    """Price a programme from four data frames, laid out as TREATY_PRICE's tables.

    ``size`` is that of negative binomial claim counts, or ``"fit"``. Omitted, they are Poisson.
    """
    programme = Programme(Submission.of(listing, lines, years, layers), size)
    return Quote(programme.size, programme)


def _frame(columns: dict[str, Any]) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and a sheet does without it

    return pd.DataFrame(columns).astype(
        {name: int for name in ("year", "claims") if name in columns}
    )
