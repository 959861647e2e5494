"""The tabulated copulas, against their definitions."""

import numpy as np
import pytest
from pytest import approx
from scipy import special

from cotail.law.catalogue import LEADS, SCORES, catalogue, clayton, gumbel, student
from tests.studies.laws import Clayton, Gumbel, Student

HALF = np.array([0.5])  # Kendall's τ is 1/3


@pytest.mark.parametrize(
    ("table", "copula"),
    [
        (student(HALF, 4), Student(0.5, 4)),
        (student(HALF, np.inf), Student(0.5)),
        (gumbel(HALF), Gumbel(1.5)),
        (clayton(HALF), Clayton()),
    ],
)
def test_a_table_holds_the_conditional_quantiles(table, copula):
    found = copula.beyond(special.expit(-table[0, 5:18, 8:30]), special.expit(-LEADS[5:18, None]))
    assert found == approx(np.tile(special.ndtr(-SCORES[8:30]), (13, 1)), rel=1e-5)


def test_dependence_persists_from_none_to_complete():
    assert catalogue().persistence[[0, -1]] == approx([0, 1], abs=0.01)
    assert catalogue().prior.sum() == approx(1)
