"""The fitted law obeys the laws of probability, whatever the claims."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import cotail
from cotail import AboveCurve, AllExceed, AnyExceeds, WeightedSum
from cotail.law.fitted import FittedLaw
from cotail.law.kaplan_meier import KaplanMeier
from tests.studies.laws import PANEL_MARGINS, Gumbel, Law, Student

DRESSINGS = {
    "plain": lambda x, rng: x,
    "rounded": lambda x, rng: x.round(),
    "capped": lambda x, rng: np.minimum(x, np.quantile(x, 0.97, axis=0)),
    "nil": lambda x, rng: x * (rng.random(x.shape) < [0.7, 0.2]),
    "piled": lambda x, rng: np.where(rng.random(x.shape) < 0.3, np.median(x), x),
    "recoveries": lambda x, rng: x * np.where(rng.random(x.shape) < 0.05, -0.1, 1),
}
quick = settings(max_examples=15)
sizes = st.floats(0.5, 3000)


@st.composite
def claims(draw):
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    copula = draw(st.sampled_from([Student(0.0), Student(-0.4), Student(0.5, 4), Gumbel(3)]))
    law = Law(copula, draw(st.sampled_from(PANEL_MARGINS)))
    rows = law.draw(rng, draw(st.sampled_from([30, 300, 3500])))
    return DRESSINGS[draw(st.sampled_from(sorted(DRESSINGS)))](rows, rng)


def figures(found):
    interval = found.confidence_interval()
    return np.array([found.estimate, interval.low, interval.high])


@quick
@given(claims(), sizes)
def test_a_figure_rises_with_every_weight(rows, retention):
    tail = cotail.fit_joint_tail(rows.clip(0))
    for step in np.eye(2):
        curves = [tail.curve(1 - step + weight * step) for weight in (0, 1e-9, 0.3, 0.31, 2)]
        for figure in (
            lambda curve: curve.probability(retention),
            lambda curve: cotail.layer_loss(curve, retention, retention),
        ):
            found = np.array([figures(figure(curve)) for curve in curves])
            assert np.all(found[1:] >= found[:-1] * (1 - 1e-12))


@quick
@given(claims(), sizes, sizes)
def test_a_probability_falls_with_every_level(rows, a, b):
    tail = cotail.fit_joint_tail(rows)
    for kind in (AllExceed, AnyExceeds):
        levels = [[0, 0], [a, 0], [a, b], [a, 1.01 * b], [3 * a, 1.01 * b]]
        found = np.array([tail.probability(kind(each)).estimate for each in levels])
        assert np.all(found[1:] <= found[:-1] * (1 + 1e-12))


@quick
@given(claims(), sizes, sizes)
def test_all_and_any_add_up_to_the_margins(rows, a, b):
    chance = cotail.fit_joint_tail(rows).probability
    joint = chance(AllExceed([a, b])).estimate + chance(AnyExceeds([a, b])).estimate
    margins = chance(WeightedSum([1, 0], above=a)), chance(WeightedSum([0, 1], above=b))
    assert joint == approx(sum(each.estimate for each in margins), rel=1e-9)


@quick
@given(claims(), sizes, st.floats(0.1, 5))
def test_a_straight_boundary_is_the_weighted_sum(rows, retention, weight):
    chance, retention = cotail.fit_joint_tail(rows.clip(0)).probability, retention + np.pi / 100
    line = AboveCurve([[0, retention / weight], [2 * retention, -retention / weight]])
    assert figures(chance(line)) == approx(
        figures(chance(WeightedSum([1, weight], above=retention))), rel=1e-9, abs=0
    )


@quick
@given(claims(), st.floats(1, 3))
def test_a_tiny_weight_is_no_weight(rows, multiple):
    tail, retention = cotail.fit_joint_tail(rows), multiple * np.quantile(rows[:, 0], 0.9) + 0.01
    without, tiny = (tail.curve([1, w]).probability(retention).estimate for w in (0, 1e-9))
    assert tiny == approx(without, rel=1e-3)


@quick
@given(claims(), sizes, st.sampled_from([1, 5000]))
def test_nil_rows_leave_the_annual_premium_alone(rows, retention, nils):
    def price(data):
        curve = cotail.fit_joint_tail(data).curve()
        found = cotail.price_treaty(curve, retention, retention, len(data) / 10, aad=retention / 3)
        return found.premium, *vars(found.confidence_interval()).values()

    assert price(np.vstack([rows, np.zeros((nils, 2))])) == approx(price(rows), rel=1e-6)


@quick
@given(claims())
def test_bounds_fall_with_the_retention_and_are_never_zero(rows):
    curve, retentions = cotail.fit_joint_tail(rows).curve(), [*np.geomspace(0.3, 1e5, 25), 1e90]
    for figure in (curve.probability, lambda r: cotail.layer_loss(curve, r, 10)):
        found = np.array([figures(figure(each)) for each in retentions])
        assert np.all(found[1:] <= found[:-1] * (1 + 1e-12))
        assert found.min() > 0
    assert cotail.price_treaty(curve, 1e90, 10, 100).confidence_interval().low > 0


@quick
@given(claims(), st.sampled_from([1e-6, 7.3, 1e9]))
def test_neither_row_order_nor_unit_matters(rows, unit):
    def chance(data, scale):
        return figures(cotail.fit_joint_tail(data * scale).curve().probability(100.1 * scale))

    assert np.array_equal(chance(rows[::-1], 1), chance(rows, 1))
    assert chance(rows, unit) == approx(chance(rows, 1), rel=1e-6, abs=0)


def test_the_curve_is_continuous_and_inverts(fires):
    curve = cotail.fit_joint_tail(fires).curve([1, 0.5])
    chances = np.array([curve.probability(r).estimate for r in np.geomspace(15, 300, 3000)])
    assert -0.01 < np.diff(np.log(chances)).min() <= np.diff(np.log(chances)).max() < 0
    for prob in (0.03, 1e-3, 1e-10, 1e-20):  # beyond the ties of the record
        assert curve.probability(curve.quantile(prob).estimate).estimate / prob == approx(1)


def test_plentiful_claims_speak_for_themselves(lossalae):
    loss = lossalae[:, 0]
    alone, beside = (
        cotail.fit_joint_tail(loss).curve(),
        cotail.fit_joint_tail(lossalae).curve([1, 0]),
    )
    for retention in (5000, 9999, 50_000):  # at, and just below, heavy ties
        seen = np.mean(loss > retention)
        assert alone.probability(retention).estimate == approx(seen)
        assert beside.probability(retention).estimate == approx(seen, abs=3 / loss.size)


def test_a_long_record_is_thinned_without_losing_its_body(rng):
    rows = Law(Gumbel(1.6), "Lomax").draw(rng, 100_000)
    curve = cotail.fit_joint_tail(rows).curve()
    for prob in (0.9, 0.5, 0.1, 0.02):
        found = curve.probability(np.quantile(rows.sum(axis=1), 1 - prob))
        assert found.estimate == approx(prob, rel=0.02)
        assert found.confidence_interval().low < prob < found.confidence_interval().high


def test_identical_lines_are_one_line(rng):
    x = rng.pareto(2, 2000)
    twins, alone = cotail.fit_joint_tail(np.c_[x, x]), cotail.fit_joint_tail(x).curve()
    for region in (WeightedSum([1, 1], above=200), AllExceed([100, 100])):
        found, wanted = figures(twins.probability(region)), figures(alone.probability(100))
        assert found[0] == approx(wanted[0], rel=0.05)
        assert found[2] == approx(wanted[2], rel=0.2)


def test_twenty_lines(rng):
    rows = Gumbel(2).draw(500, rng, 20).T ** -0.5 * (rng.random((500, 20)) < 0.5)
    many = Gumbel(2).draw(400_000, rng, 20).T ** -0.5 * (rng.random((400_000, 20)) < 0.5)
    _, low, high = figures(cotail.fit_joint_tail(rows).curve().probability(300))
    assert low < np.mean(many.sum(axis=1) > 300) < high


@pytest.mark.parametrize("amounts", [[3, 5, 40], [*range(1, 22)]])
def test_the_last_digit_of_a_hazard_decides_nothing(amounts, rng, monkeypatch):
    """Processors round logarithms differently, and a median claim lies on a boundary."""
    rows = np.c_[rng.pareto(2, 143), np.pad(amounts, (0, 143 - len(amounts)))]
    exact, found = KaplanMeier.claim_hazards, []
    for error in (-1e-14, 1e-14):
        monkeypatch.setattr(KaplanMeier, "claim_hazards", lambda self, e=error: exact(self) + e)
        law = FittedLaw(rows.T)
        found.append(law.scenarios.weights @ law.scenarios.high.min(axis=0))
    assert found[0] == approx(found[1], rel=1e-8)


def test_a_summary_starts_above_a_pile():
    tail = FittedLaw(np.array([[100.0, 100, 100, 100, 600]])).tails[0]
    assert (tail.threshold, tail.rate) == approx((350, 1 / 5))
