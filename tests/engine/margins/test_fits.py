import numpy as np
import pytest
from pytest import approx
from scipy import stats

import cotail
from cotail.margins.choice import cautious_k, choose_k
from cotail.margins.tail import ESTIMATORS, asymptotic_covariance
from cotail.sample import Sample


@pytest.mark.parametrize(
    ("column", "hill", "moment", "threshold"),
    # ReIns 1.0.16: Hill() and Moment() at k = 100
    [
        (0, 0.68872191029909, 0.32939105461884, 135000.14),
        (1, 0.61563995261448, 0.51054879291644, 36703.1315),
    ],
)
def test_indices_match_reins(untied, column, hill, moment, threshold):
    found = cotail.tail_index(untied[:, column], k=100)
    assert (found.estimate, found.threshold) == approx((hill, threshold), rel=1e-11)
    assert found.se == approx(hill / 10)
    assert cotail.tail_index(untied[:, column], k=100, method="moment").estimate == approx(
        moment, abs=1e-11
    )


@pytest.mark.parametrize("shape", [-0.7, -0.3, 0, 0.5, 2])
def test_gpd_likelihood_is_at_least_scipys(shape, rng):
    values = stats.genpareto.rvs(shape, size=400, random_state=rng)
    fit = cotail.fit_gpd(values, threshold=0)
    theirs = stats.genpareto.fit(values, floc=0)
    assert fit.deviance == approx(2 * stats.genpareto.nnlf((fit["shape"], 0, fit["scale"]), values))
    assert fit.deviance <= 2 * stats.genpareto.nnlf(theirs, values) + 1e-8
    assert fit["shape"] == approx(theirs[0], abs=1e-3)


@pytest.mark.parametrize("shape", [-0.7, -0.2, 0, 0.4, 1.5])
def test_gev_beats_the_true_parameters(shape, rng):
    values = stats.genextreme.rvs(-shape, 5, 2, size=500, random_state=rng)
    fit = cotail.fit_gev(values)
    assert fit.deviance == approx(
        2 * stats.genextreme.nnlf((-fit["shape"], fit["loc"], fit["scale"]), values)
    )
    assert (
        0
        <= 2 * stats.genextreme.nnlf((-shape, 5, 2), values) - fit.deviance
        < stats.chi2.isf(1e-4, 3)
    )


def test_bounded_data_have_an_estimate_but_no_standard_error(rng):
    fit = cotail.fit_gpd(rng.random(2000), k=500)
    assert fit["shape"] == approx(-1, abs=0.1)
    assert fit.parameters["shape"].se is None
    assert "-0.5" in " ".join(fit.notes)
    with pytest.raises(cotail.UndefinedError):
        fit.parameters["shape"].confidence_interval()


def test_a_gev_without_a_peak_is_an_error(fires):
    with pytest.raises(cotail.CotailError, match="did not converge"):
        cotail.fit_gev(fires[:, 1])


@pytest.mark.parametrize("method", ["gpd", "moment"])
@pytest.mark.parametrize("shape", [-0.25, 0.4])
def test_asymptotic_covariance_matches_simulation(method, shape, rng):
    # Far from the origin the moment estimator sees only the light part, so its theory needs the
    # exact Pareto law when the shape is positive.
    start = 1 / shape if shape > 0 else 400
    fits = []
    for _ in range(800):
        values = np.append(
            start + np.sort(stats.genpareto.rvs(shape, size=10_000, random_state=rng))[::-1], start
        )
        tail = ESTIMATORS[method](values, 10_000)
        fits.append([tail.shape, np.log(tail.scale)])
    assert 10_000 * np.cov(np.transpose(fits)) == approx(
        asymptotic_covariance(method, shape), rel=0.15
    )


def test_k_goes_deep_on_lomax_and_stays_shallow_on_lognormal(rng):
    def typical(law):
        samples = np.sort(law.rvs((30, 2000), random_state=rng))[:, ::-1]
        return np.median([choose_k(each, "gpd") for each in samples])

    assert typical(stats.lomax(2)) > 500
    assert typical(stats.lognorm(2)) < 200


def test_k_stays_clear_of_nil_claims():
    profits = np.sort(cotail.load_sample("danish")["Profits"])[::-1]
    for k in (cautious_k(profits), *(choose_k(profits, method) for method in ESTIMATORS)):
        assert profits[k] > 0


def test_depths_are_average_ranks_from_the_top(lossalae):
    sample, expected = Sample(lossalae), 1501 - stats.rankdata(lossalae, axis=0).T
    for depth in (20, 1400):  # found by search, and by ranking every row
        rows = sample.tail_rows(depth)
        assert np.array_equal(sample.depths(rows), expected[:, rows])
