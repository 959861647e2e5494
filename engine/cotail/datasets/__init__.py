"""Two public claims data sets. SOURCES.md, beside the files, credits them."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from cotail.checks import one_of

if TYPE_CHECKING:
    import pandas as pd

SAMPLES = ("danish", "lossalae")


def sample_path(name: str) -> Path:
    return Path(__file__).with_name(one_of("sample", name, SAMPLES) + ".csv")


def load_sample(name: str) -> pd.DataFrame:
    """Load one of two public sets of claims.

    Parameters
    ----------
    name : {"danish", "lossalae"}
        ``danish`` has large Danish fires from 1980 to 1990, in millions of kroner, split into
        building, contents and profits. ``lossalae`` has general liability claims in dollars: the
        loss, and its allocated loss adjustment expenses.

    Returns
    -------
    DataFrame
        A row per claim.

    Examples
    --------
    >>> import cotail
    >>> cotail.load_sample("lossalae").shape
    (1500, 2)
    >>> list(cotail.load_sample("danish"))
    ['Date', 'Building', 'Contents', 'Profits', 'Total']
    """
    import pandas as pd  # slow to import, and needed nowhere else

    return pd.read_csv(sample_path(name))
