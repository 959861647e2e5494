"""The bands, and the distribution function of maxima."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import cotail
from cotail import CotailError
from cotail.dependence.maxima import METHODS, log_errors
from cotail.sample import Sample

T = np.array([0.15, 0.5, 0.8])
MODEL = cotail.tail_model("alog", [0.4, 0.9, 0.6])


def naive_band(rows, curve, draws):
    rows = rows[np.lexsort(rows.T)]
    resamples = (rng.choice(rows, len(rows)) for rng in np.random.default_rng(0).spawn(draws))
    return np.quantile([curve(each) for each in resamples], [0.025, 0.975], axis=0)


@pytest.mark.parametrize(("method", "norm"), [("mele", 1), ("mele", np.inf), ("empirical", 2)])
def test_the_spectral_band_is_that_of_refitting_each_resample(lossalae, method, norm):
    fit = {"mele": cotail.spectral_mele, "empirical": cotail.spectral_empirical}[method]
    angles = [1.2, 0, 0.4, np.pi / 4, np.pi / 2]
    band = cotail.spectral_band(lossalae, angles, k=60, norm=norm, draws=150, method=method)
    wanted = naive_band(lossalae, lambda rows: fit(rows, k=60, norm=norm).cumulative(angles), 150)
    assert np.array([band.low, band.high]) == approx(wanted)


def test_so_is_the_band_of_its_pickands_function(lossalae):
    band = cotail.pickands_band(lossalae[::3], T, method="mele", k=40)
    wanted = naive_band(
        lossalae[::3], lambda rows: cotail.spectral_mele(rows, k=40).pickands(T), 500
    )
    assert np.array([band.low, band.high]) == approx(wanted)


def test_with_k_omitted_the_band_also_holds_its_extrapolation(rng):
    rows, angles = MODEL.simulate(1002, rng=rng), [0.3, 0.8, 1.3]
    k = cotail.spectral_mele(rows).k
    plain, band = cotail.spectral_band(rows, angles, k=k), cotail.spectral_band(rows, angles)
    deep = cotail.spectral_mele(rows, k=250).cumulative(angles)
    ends = np.array([plain.low, plain.high])
    at_zero = (ends * 250**0.5 - deep * k**0.5) / (250**0.5 - k**0.5)  # on a line in √k
    assert band.low == approx(np.minimum(ends[0], at_zero[0].clip(0)))
    assert band.high == approx(np.maximum(ends[1], at_zero[1].clip(None, 2)))


@pytest.mark.parametrize("method", METHODS)
def test_the_band_of_few_independent_maxima_reaches_one(rng, method):
    bands = [cotail.pickands_band(rng.random((50, 2)), T, method=method) for _ in range(150)]
    assert np.mean([band.high == 1 for band in bands]) > 0.9


def test_with_k_omitted_the_band_for_claims_can_reach_independence(rng):
    bands = [cotail.pickands_band(rng.random((600, 2)), T, method="mele") for _ in range(15)]
    assert np.mean([band.high == 1 for band in bands]) > 0.8


def test_the_band_reads_its_words_as_the_estimate_does(maxima):
    padded = cotail.pickands_band(maxima, T, method=" CFG ", margins=" Ranks ")
    assert padded.low == approx(cotail.pickands_band(maxima, T).low)


def test_a_resample_with_no_measure_stops_the_band(lossalae):
    with pytest.raises(CotailError, match="in some resamples.*Raise k"):
        cotail.spectral_band(lossalae, 0.5, k=2)


@pytest.mark.parametrize("margins", ["ranks", "exponential"])
@pytest.mark.parametrize("method", METHODS)
def test_the_standard_error_is_the_spread_of_the_estimates(rng, method, margins):
    samples = -np.log(MODEL.simulate(150_000, rng=rng)).reshape(500, 300, 2)
    samples *= -1 if margins == "ranks" else 1
    options = {"method": method, "margins": margins, "constraint": "raw"}
    spread = np.log([cotail.pickands(rows, **options).pickands(T) for rows in samples]).std(axis=0)
    errors = [
        log_errors(Sample(rows), T, method, are_ranked=margins == "ranks") for rows in samples[:40]
    ]
    assert np.mean(errors, axis=0) == approx(spread, rel=0.12)  # 500 samples give it to about 3%


@pytest.mark.parametrize("constraint", ["convex", "clip", "spline"])
def test_the_band_holds_the_estimate_and_stays_in_the_triangle(rng, constraint):
    rows = rng.random((40, 2))
    t = np.linspace(0, 1, 21)
    band = cotail.pickands_band(rows, t, constraint=constraint)
    estimate = cotail.pickands(rows, constraint=constraint).pickands(t)
    steps = np.diff([np.maximum(t, 1 - t), band.low, estimate, band.high, np.ones(21)], axis=0)
    assert steps.min() > -1e-9
    assert cotail.pickands_band(rows[::-1], t, constraint=constraint).low == approx(band.low)


@pytest.mark.parametrize("margins", ["ranks", "gev"])
def test_the_distribution_function_nears_the_truth(rng, margins):
    margin = stats.genextreme(-0.2)
    rows = margin.ppf(MODEL.simulate(5000, rng=rng))
    x, y = np.array([-1, 0.5, 2, 4]), np.array([3, 0.5, 0, 6])
    wanted = MODEL.cdf(margin.cdf(x), margin.cdf(y))
    assert cotail.maxima_cdf(rows, x, y, margins=margins) == approx(wanted, abs=0.015)
    assert cotail.maxima_cdf(rows, -1e6, 1, margins=margins) == 0


def test_on_the_exponential_scale_it_is_still_the_chance_of_staying_below(rng):
    rows = -np.log(MODEL.simulate(5000, rng=rng))
    found = cotail.maxima_cdf(rows, [0.3, 1, -1], 0.8, margins="exponential")
    assert found == approx(
        [np.mean((rows <= [x, 0.8]).all(axis=1)) for x in (0.3, 1, -1)], abs=0.015
    )


def test_ranks_do_not_reach_beyond_the_data(maxima):
    with pytest.raises(CotailError, match='y = 99 lies beyond.*"gev"'):
        cotail.maxima_cdf(maxima, 1, 99)
    assert 0.5 < cotail.maxima_cdf(maxima, 1, 99, margins="gev") < 0.8
