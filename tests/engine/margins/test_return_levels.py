import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import cotail
from cotail import CotailError, UndefinedError


@pytest.mark.parametrize(("name", "period"), [("portpirie", 100), ("oxford", 10), ("lisbon", 50)])
def test_against_evd_s_profile(r, name, period):
    """On a heavy tail, such as sask's, evd's own profile is erratic. The next test covers those."""
    fit = f"f <- fgev({name}, prob = 1 / {period}, control = list(reltol = 1e-13))"
    profile = 'capture.output(p <- profile(f, which = "quantile", mesh = std.errors(f)[1] / 25))'
    wanted = r(f"{fit}; {profile}; c(fitted(f)[1], confint(p))")
    found = cotail.return_level(r(name), period)
    interval = found.confidence_interval()
    width = interval.high - interval.low
    assert [found.estimate, interval.low, interval.high] == approx(wanted, abs=2e-3 * width)


@pytest.mark.parametrize(("shape", "period"), [(-0.3, 1.2), (0, 1.58), (0.5, 1000), (1, 20)])
def test_each_bound_lowers_the_likelihood_by_the_critical_amount(rng, shape, period):
    maxima = stats.genextreme(-shape).rvs(60, random_state=rng)
    fit = cotail.fit_gev(maxima)
    interval = cotail.return_level(maxima, period).confidence_interval(0.9)

    def deviance(free, level):
        scale, c = np.exp(free[0]), free[1]
        loc = level - stats.genextreme.isf(1 / period, c, scale=scale)
        return min(2 * stats.genextreme.nnlf((c, loc, scale), maxima), 1e9)

    for level in (interval.low, interval.high):
        starts = [(log, -fit["shape"] + step) for log in (0, 0.5) for step in np.arange(-6, 7) / 20]
        start = min(starts, key=lambda free, level=level: deviance(free, level))
        least = optimize.minimize(deviance, start, (level,), "Nelder-Mead", tol=1e-6).fun
        assert least - fit.deviance == approx(stats.chi2.isf(0.1, 1), abs=1e-3)


def test_a_unit_and_an_origin_change_nothing_else(maxima):
    plain, moved = (cotail.return_level(x, 50) for x in (maxima[:, 0], 3e6 * maxima[:, 0] + 1e9))
    assert moved.confidence_interval().high == approx(3e6 * plain.confidence_interval().high + 1e9)


def test_a_far_period_is_cautioned_and_a_chance_is_refused(maxima):
    assert cotail.return_level(maxima[:, 0], 1000).notes == ()
    assert cotail.return_level(maxima[:, 0], 1001).notes[0].startswith("Far extrapolation")
    with pytest.raises(CotailError, match="period must be above 1"):
        cotail.return_level(maxima[:, 0], 0.01)


def test_a_sharply_bounded_law_has_no_interval(rng):
    found = cotail.return_level(stats.genextreme(0.8).rvs(200, random_state=rng), 100)
    assert found.estimate == approx(stats.genextreme(0.8).isf(0.01), abs=0.03)
    with pytest.raises(UndefinedError, match="shape"):
        found.confidence_interval()
