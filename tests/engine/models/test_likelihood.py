import contextlib

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import cotail
from cotail.sample import Sample
from cotail_addin.validation import suite
from cotail_addin.validation.comparison import Verdict
from cotail_addin.validation.likelihoods import EvdFit, compare_fit
from tests.engine.models.test_families import EVD


def assert_no_disagreement(comparisons):
    comparisons = list(comparisons)
    assert [each for each in comparisons if each.verdict == Verdict.DISAGREE] == []
    deviances = [each for each in comparisons if each.quantity.endswith(": deviance")]
    assert all(each.ours <= each.theirs + 0.01 for each in deviances)
    return comparisons


@pytest.mark.parametrize("model", EVD)
def test_fits_on_real_claims_against_evd(r, named, model):
    for name, k in (("liability", 100), ("fires", 120)):
        rows = named[name]
        assert_no_disagreement(
            suite.threshold_fits(lambda call, x=rows: r(call, x), Sample(rows), k, [model])
        )
    for rows in (named["maxima"], r("as.matrix(na.omit(sealevel))").reshape(2, -1).T):
        assert_no_disagreement(
            suite.maxima_fits(lambda call, x=rows: r(call, x), Sample(rows), [model])
        )


def test_evd_at_an_unbounded_likelihood_is_not_comparable(live_r):
    """One flood gave both ports their highest level, and evd's shapes sum to less than -1."""
    rows = np.log(live_r("as.matrix(na.omit(sealevel))").reshape(2, -1).T)
    found = suite.threshold_fits(lambda call: live_r(call, rows), Sample(rows), 11, ["alog"])
    (row,) = (each for each in found if each.quantity == "TAILFIT_POT alog, k = 11: deviance")
    assert row.verdict == Verdict.NOT_COMPARABLE


@pytest.mark.parametrize(
    ("shape", "verdict"), [(-0.6, Verdict.NOT_COMPARABLE), (-0.4, Verdict.DISAGREE)]
)
def test_a_higher_likelihood_in_evd_counts_only_where_there_is_a_maximum(shape, verdict):
    ours = cotail.fit_threshold(cotail.load_sample("lossalae"), "log", k=100)
    theirs = [ours.deviance - 5, *(shape if "shape" in name else 1 for name in ours.parameters)]

    def stand_in_for_r(call):
        return theirs if call.startswith("f <-") else [ours.deviance]

    evd = EvdFit("fbvpot({})", units=(1, 1), counts=(100, 100))
    assert compare_fit(stand_in_for_r, "log", lambda: ours, evd)[-1].verdict == verdict


@pytest.mark.parametrize("model", EVD)
def test_fits_on_evds_own_simulations(r, model):
    margins = "mar1 = c(10, 2, 0.3), mar2 = c(0, 1, -0.1)"
    rows = (
        r(f'set.seed(1); round(rbvevd(400, {EVD[model][1]}, model = "{model}", {margins}), 5)')
        .reshape(2, -1)
        .T
    )

    def on_rows(call):
        return r(call, rows)

    assert_no_disagreement(suite.threshold_fits(on_rows, Sample(rows), 100, [model]))
    compared = assert_no_disagreement(suite.maxima_fits(on_rows, Sample(rows), [model]))
    assert any(each.quantity == f"TAILFIT_MAXIMA {model}: shape1" for each in compared)


def test_loss_alae_in_dollars_reaches_the_optimum_that_evd_misses(r, lossalae):
    fit = cotail.fit_threshold(lossalae, "log", k=100)
    dep, deviance = r(
        'f <- fbvpot(x, apply(x, 2, sort)[1400, ], std.err = FALSE); c(fitted(f)["dep"], '
        "deviance(f))",
        lossalae,
    )
    assert (round(fit["dep"], 3), round(fit.deviance, 1)) == (0.713, 6290.5)
    assert (round(dep, 3), round(deviance, 1)) == (0.671, 6307.9)


@pytest.mark.parametrize("model", EVD)
def test_the_unit_changes_nothing(named, model):
    def fits(unit):
        found = (
            cotail.fit_threshold(unit * named["liability"], model, k=100),
            cotail.fit_maxima(unit * named["maxima"], model),
        )
        return [
            fit[name] / (unit if name[:3] in ("loc", "sca") else 1)
            for fit in found
            for name in fit.parameters
        ]

    expected = fits(1)
    for unit in (1e-3, 7.3, 1e10):
        assert fits(unit) == approx(expected, rel=1e-5, abs=1e-5)


def test_a_fit_on_the_boundary_says_so(rng):
    line = rng.gumbel(size=300)
    fit = cotail.fit_maxima(np.column_stack([line, rng.gumbel(size=300) - line / 2]), "log")
    assert (fit["dep"], fit.parameters["dep"].se) == (1, None)
    assert "boundary" in fit.notes[0]
    assert fit.parameters["shape1"].se > 0


def test_independence_statistics_match_evd(r, maxima):
    ratio, score = (
        cotail.independence_test(maxima, method=method) for method in ("ratio", "score")
    )
    assert ratio.statistic == approx(r("evind.test(x)$statistic", maxima)[0], abs=0.01)
    assert score.statistic == approx(r('evind.test(x, "score")$statistic', maxima)[0], abs=0.01)
    assert score.p_value == approx(stats.norm.cdf(score.statistic))


def test_ratio_test_holds_its_level_where_evds_rule_does_not(rng):
    tests = [cotail.independence_test(rng.gumbel(size=(100, 2))) for _ in range(1000)]
    assert 0.03 <= np.mean([test.p_value < 0.05 for test in tests]) <= 0.07
    assert np.mean([stats.chi2.sf(test.statistic, 1) < 0.05 for test in tests]) > 0.07


def test_independence_is_not_reported_because_every_better_climb_ran_away(rng):
    """Short tails whose largest claims fall together have no maximum of the likelihood."""
    fitted = []
    for _ in range(6):
        claims = rng.beta(2, 2, (45, 1)) + 0.06 * rng.random((45, 2))
        with contextlib.suppress(cotail.CotailError):
            fitted.append(cotail.fit_threshold(claims, "alog", k=10).model.taildep)
    assert all(taildep > 0.2 for taildep in fitted)
