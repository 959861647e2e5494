"""Two public claims data sets. SOURCES.md, beside the files, credits them."""

from pathlib import Path
from typing import TYPE_CHECKING

from cotail.checks import one_of

if TYPE_CHECKING:
    import pandas as pd

SAMPLES = ("danish", "lossalae")


def sample_path(name: str) -> Path:
    return Path(__file__).with_name(one_of("sample", name, SAMPLES) + ".csv")


def load_sample(name: str) -> "pd.DataFrame":
    """Load ``danish`` (fire losses, millions of kroner) or ``lossalae`` (liability, dollars).

    >>> load_sample("lossalae").shape
    (1500, 2)
    """
    import pandas as pd  # slow to import, and needed nowhere else

    return pd.read_csv(sample_path(name))
