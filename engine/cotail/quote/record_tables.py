"""A record's figures by past year. They need no fit."""

import numpy as np

from cotail.numerics import Array, floats
from cotail.submission.submission import Submission


def as_if_years(submission: Submission) -> dict[str, Array]:
    """TREATY_YEARS' columns."""
    experience = submission.record.experience
    years = submission.record.years
    columns = {"year": years.labels, "claims": experience.counts, "exposure": years.exposures}
    for number, layer in enumerate(submission.layers, 1):
        paid = layer.paid_in_all(*experience.loss_and_expenses)
        by_year = np.bincount(experience.year, paid, years.labels.size)
        columns[f"layer{number}"] = floats(layer.share * by_year)
    return columns


def development_by_year(submission: Submission) -> dict[str, Array]:
    """The factor on each year's open claims, the sd of its log, and the share reported."""
    years = submission.record.years
    return {
        "year": years.labels,
        "factor": years.development,
        "sd": years.development_sds,
        "reported": years.reported,
    }
