"""The fitted law against known answers, and on claims that are awkward in ordinary ways."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import cotail
from cotail_addin import udfs
from tests.studies.laws import PANEL_MARGINS, Gumbel, Law

seeded = np.random.default_rng


def premium(claims, weights=(1, 0.5)):
    return udfs.LAYER_PRICE(claims, 100, 100, 159, list(weights))


def lognormal_claims(spread, count):
    return np.exp(spread * stats.norm.ppf((np.arange(count) + 0.5) / count))


def test_coarse_rounding_leaves_a_premium_about_alone(fires, lossalae):
    assert premium(fires.round(1)) == approx(premium(fires), rel=0.15)
    given, rounded = (udfs.LAYER_PRICE(x, 5e6, 5e6, 150) for x in (lossalae, lossalae.round(-3)))
    assert rounded == approx(given, rel=0.15)


@pytest.mark.parametrize("n", [300, 2000])
@pytest.mark.parametrize("margins", PANEL_MARGINS)
def test_an_ordinary_claim_or_a_fourth_digit_hardly_matters(rng, margins, n):
    law = Law(Gumbel(1.6), margins)
    retention = law.quantile(1e-3)
    for _ in range(4):
        rows = law.draw(rng, n)
        digit = 10 ** (np.floor(np.log10(rows)) - 2)
        fewer = np.delete(rows, rows.sum(axis=1).argsort()[n // 2], axis=0)
        given, *others = (
            udfs.FAILPROB(x, retention, law.weights)
            for x in (rows, fewer, (rows / digit).round() * digit)
        )
        assert others == approx([given] * 2, rel=0.15)


def test_the_premium_rises_with_the_trend(fires):
    danish = cotail.load_sample("danish")
    ages = (
        1991 - danish["Date"].str[:4].astype(int)[danish[["Building", "Contents"]].max(axis=1) > 1]
    )
    trended = (fires * (1 + t / 100) ** ages.to_numpy()[:, None] for t in range(11))
    assert np.all(np.diff(list(map(premium, trended))) > 0)


def test_a_rare_or_empty_line_does_not_sway_the_price(fires):
    rare = np.r_[np.linspace(0.1, 1, 12), np.zeros(len(fires) - 12)]
    assert premium(np.c_[fires, rare], (1, 0.5, 1)) == approx(premium(fires), rel=0.05)
    assert premium(np.c_[fires, 0 * rare], (1, 0.5, 0)) == approx(premium(fires))


@pytest.mark.parametrize("spread", [2.5, 6])
def test_a_tiny_wild_line_does_not_block_an_unlimited_layer(spread):
    main = 1000 * ((np.arange(2000) + 0.5) / 2000) ** -0.4
    tiny = lognormal_claims(spread, 15)
    both = np.c_[seeded(0).permutation(main), np.r_[tiny * 98 / tiny.max(), np.zeros(1985)]]
    assert udfs.LAYER_LOSS(both, 10_000) == approx(1e4 * 10**-2.5 / 1.5, rel=0.15)
    upper, alone = (udfs.LAYER_LOSS(x, 10_000, show="upper") for x in (both, main))
    assert upper < 2 * alone  # doubt about the tiny line's tail may widen it


def test_the_same_claims_among_more_nil_rows():
    claims = lognormal_claims(1.6, 670)
    found = [
        udfs.LAYER_PRICE(np.r_[claims, np.zeros(m)], 30, 30, 670 + m) for m in (0, 6000, 30000)
    ]
    assert found == approx([found[0]] * 3)


def test_a_low_third_level_takes_its_own_share():
    rows = seeded(0).random((2000, 3)) ** -0.5
    found = np.array([udfs.JOINTPROB(rows, [30, 30, level]) for level in (0, 1.05, 1.5)])
    assert np.abs(np.log(found * 30.0**4 * np.array([1, 1.05, 1.5]) ** 2)).max() < np.log(3)
    assert np.all(np.diff(found) < 0)
    corners = [
        udfs.FAILPROB_CURVE(rows[:, :2], [[start, 1e6], [30, 1e6], [30, 30]]) for start in (0, 1.05)
    ]
    assert corners[0] == approx(corners[1], rel=1e-3)
    assert 1 / 3 < corners[0] / 30.0**-4 < 3


def test_light_lines_beside_a_weightless_heavy_one():
    rows = np.c_[seeded(1).exponential(size=(2000, 2)), seeded(2).random(2000) ** -0.5]
    without, tiny = (udfs.FAILPROB(rows, 11, [1, 1, weight]) for weight in (0, 1e-9))
    assert tiny == approx(without, rel=1e-4)
    assert 1 / 2 < without / stats.gamma.sf(11, 2) < 2


@pytest.mark.parametrize("seed", [10, 30])
def test_a_short_listing_that_looks_light_keeps_an_upper_bound(seed):
    # The true premium is 5. On these two samples the paper's fitted tail ends below the layer.
    assert udfs.LAYER_PRICE(seeded(seed).random((50, 1)) ** -0.5, 10, 10, 100, None, "upper") > 2


def test_a_cap_is_kept():
    capped = np.minimum(seeded(0).random(2000) ** -0.5, 10)
    assert udfs.FAILPROB(capped, 9.9) == approx(np.mean(capped > 9.9), rel=0.05)
    assert udfs.FAILPROB(capped, 10) < 0.1 / 2000 < udfs.FAILPROB(capped, 10, show="upper")


def test_a_limit_on_most_policies_is_kept(rng):
    claims = np.minimum(rng.random(2000) ** -0.5, np.where(rng.random(2000) < 0.98, 4, 100))
    for level in (3.99, 4):
        assert udfs.FAILPROB(claims, level) * 2000 == approx(np.sum(claims > level), rel=0.1)


def test_lines_that_were_never_hit_together_may_yet_be(rng):
    rows = np.eye(2)[rng.integers(2, size=500)] * (1 + rng.pareto(2, (500, 1)))
    found = cotail.fit_joint_tail(rows).probability(cotail.AllExceed([0.5, 0.5]))
    assert found.estimate < 1 / 500 < found.confidence_interval().high


def typical(rng, draw, region, truth):
    """Median estimate over the truth, and coverage, in 30 samples."""
    found = [cotail.fit_joint_tail(draw(rng)).probability(region) for _ in range(30)]
    intervals = [each.confidence_interval() for each in found]
    covered = np.mean([each.low <= truth <= each.high for each in intervals])
    return np.median([each.estimate for each in found]) / truth, covered


def independent(rng):
    return rng.random((2000, 2)) ** -0.5


def one_mostly_nil(rng):
    return rng.lognormal(size=(2000, 2)) * (rng.random((2000, 2)) < [0.1, 1])


def rarely_both(rng):
    hit = np.eye(2)[rng.integers(2, size=2000)]
    hit[:40] = 1
    return hit * independent(rng)[:, :1]


@pytest.mark.parametrize(
    ("draw", "region", "truth"),
    [
        (independent, cotail.AllExceed([100, 0]), 1e-4),
        (independent, cotail.AllExceed([100, 2]), 2.5e-5),
        (independent, cotail.AboveCurve([[20, 20]]), 20.0**-4),
        (one_mostly_nil, cotail.AllExceed([1, np.exp(stats.norm.isf(0.02))]), 1e-3),
        (rarely_both, cotail.AllExceed([10, 10]), 2e-4),
        (
            lambda rng: rng.exponential(size=(2000, 2)),
            cotail.WeightedSum([1, 1], above=11),
            stats.gamma.sf(11, 2),
        ),
        (
            lambda rng: rng.exponential(size=(2000, 3)),
            cotail.WeightedSum([1, 1, 1], above=13),
            stats.gamma.sf(13, 3),
        ),
    ],
    ids=[
        "one level nil",
        "one level ordinary",
        "corner",
        "one line mostly nil",
        "nil amounts",
        "light sum",
        "three lines",
    ],
)
def test_weakly_dependent_lines_against_exact_answers(rng, draw, region, truth):
    ratio, covered = typical(rng, draw, region, truth)
    assert 1 / 3 < ratio < 3
    assert covered >= 0.8


def notes(rows, retention, weights=None):
    return " ".join(cotail.fit_joint_tail(rows).curve(weights).probability(retention).notes)


def test_cautions_fire_when_the_figure_is_in_doubt(rng):
    claims = Law(Gumbel(1.6), "Pareto").draw(rng)
    assert "Few rows" in notes(claims[:30], 20)
    assert "Far extrapolation" in notes(claims, 1e5)
    assert "policy limit in column 2" in notes(np.minimum(claims, [1e9, 20]), 100)
    assert "no finite mean" in notes(claims**2.5, 1e6)
    assert "Wide interval" in notes(lognormal_claims(0.3, 100), 2.7)
    outliers = np.r_[rng.exponential(size=2000), 100 + rng.random(8)]
    assert "disagrees with the record" in notes(outliers, 99)


def test_cautions_are_otherwise_rare(rng):
    law = Law(Gumbel(1.6), "Lomax")
    retention = law.quantile(1e-3)
    assert sum(notes(law.draw(rng), retention, law.weights) != "" for _ in range(20)) <= 1
    claims = law.draw(rng)
    flat = np.where(rng.random(claims.shape) < 0.1, np.quantile(claims, 0.92), claims)
    assert notes(flat, retention) == ""
    minor = np.r_[np.full(5, 0.1), np.zeros(1995)]
    assert notes(np.c_[claims, minor], retention) == ""
