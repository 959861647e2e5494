"""Types, checks of arguments and small helpers that the add-in shares with the engine.

``__all__`` declares what the add-in may import. It is not part of the public interface.
"""

from cotail.checks import between, one_of, paired, proportion, unknown_word, whole
from cotail.datasets import SAMPLES, sample_path
from cotail.dependence.choice import dependence_k
from cotail.models.catalogue import EVD_FAMILIES, FAMILIES
from cotail.models.family import ModelFit
from cotail.numerics import Array, Indices, floats
from cotail.piles import distinct, find_piles
from cotail.results import Fit
from cotail.sample import FEWEST_ROWS, Sample, as_sample
from cotail.wording import bound_digits, plain_number, short_amount

__all__ = [
    "EVD_FAMILIES",
    "FAMILIES",
    "FEWEST_ROWS",
    "SAMPLES",
    "Array",
    "Fit",
    "Indices",
    "ModelFit",
    "Sample",
    "as_sample",
    "between",
    "bound_digits",
    "dependence_k",
    "distinct",
    "find_piles",
    "floats",
    "one_of",
    "paired",
    "plain_number",
    "proportion",
    "sample_path",
    "short_amount",
    "unknown_word",
    "whole",
]
