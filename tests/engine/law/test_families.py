"""The families of tails."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from cotail.law.families import GeneralisedPareto, Lognormal, Pareto, Weibull, student_log_density


@pytest.mark.parametrize(
    ("family", "law"),
    [
        (Pareto, lambda f: stats.pareto(1)),
        (GeneralisedPareto, lambda f: stats.genpareto(f.theta, 1)),
        (Weibull, lambda f: stats.weibull_min(f.theta, scale=f.theta ** (1 / f.theta))),
        (Lognormal, lambda f: stats.lognorm(f.sigma, scale=np.exp(-f.cut * f.sigma))),
    ],
)
def test_each_family_is_scipys_above_its_threshold(family, law):
    tail, z = family(np.array(-1.0), np.array(0.7), np.array(2.0)), np.linspace(0, 3, 7)
    hazard, log_slope = tail.hazard(z)
    whole = law(tail)
    assert hazard == approx(whole.logsf(1) - whole.logsf(np.exp(z)))
    assert log_slope == approx(whole.logpdf(np.exp(z)) + z - whole.logsf(np.exp(z)))
    assert tail.excess(hazard) == approx(z, abs=1e-9)


def test_the_prior_is_students():
    distances = np.linspace(-5, 5, 7)
    assert student_log_density(distances, 1.3) == approx(stats.t(4, scale=1.3).logpdf(distances))
