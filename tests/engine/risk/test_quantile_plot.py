"""The largest claims beside the tail that was fitted to them."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import cotail

CLAIMS = stats.genpareto(0.4, loc=5).isf((np.arange(400) + 0.5) / 400)


def test_a_gpds_quantiles_and_band_are_scipys():
    fit, plot = cotail.fit_gpd(CLAIMS, k=80), cotail.tail_qq(CLAIMS[::-1], k=80, level=0.9)
    law, ranks = stats.genpareto(fit["shape"], CLAIMS[80], fit["scale"]), np.arange(1, 81)
    assert plot.observed == approx(CLAIMS[:80])
    assert plot.fitted == approx(law.isf(ranks / 81))
    rarest, commonest = stats.beta(ranks, 81 - ranks).interval(0.9)
    assert plot.band.low == approx(law.isf(commonest))
    assert plot.band.high == approx(law.isf(rarest))


def test_claims_tied_with_the_threshold_are_left_out():
    claims = np.concatenate([CLAIMS[:70], np.full(20, CLAIMS[70]), CLAIMS[90:]])
    assert cotail.tail_qq(claims, k=80).observed == approx(CLAIMS[:70])


def test_the_default_tail_holds_claims_that_follow_a_gpd():
    plot = cotail.tail_qq(CLAIMS)
    assert plot.observed == approx(CLAIMS[: plot.observed.size])
    assert ((plot.band.low < plot.observed) & (plot.observed < plot.band.high)).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"data": np.c_[CLAIMS, CLAIMS]}, "one column"), ({"data": CLAIMS, "level": 95}, "level")],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(cotail.CotailError, match=message):
        cotail.tail_qq(**arguments)
