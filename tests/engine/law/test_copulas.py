"""The posterior over pair copulas."""

import numpy as np
import pytest
from pytest import approx
from scipy import special

from cotail.law.copulas import fit_copulas
from tests.studies.laws import Gumbel


@pytest.mark.parametrize("r", [1, 2])
def test_the_average_recovers_the_copula(rng, r):
    leads, followers = -special.logit(Gumbel(r).draw(4000, rng))
    large = leads > 2
    (found,) = fit_copulas([(leads[large], followers[large])])
    scores = found.average.scores(leads[large], followers[large])
    assert (scores.mean(), scores.std()) == approx((0, 1), abs=0.15)
    assert found.average.persistence == approx(r - 1, abs=0.25)
    slices = [found.drawn(draw, 8).quantiles for draw in range(8)]
    assert np.mean(slices, axis=0) == approx(found.average.quantiles)
