import numpy as np


def even(law, n):
    """n evenly spread quantiles of a scipy law, largest first: a sample with no noise."""
    return law.isf((np.arange(n) + 0.5) / n)


def notes_of(result):
    return " ".join(result.notes)
