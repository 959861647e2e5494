import itertools

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import cotail
from tests.studies.laws import Clayton, Gumbel


def naive_gap(rows):
    """Ghoudi, Khoudraji and Rivest's statistic, over every pair and every triple of rows."""
    is_below = (rows[:, None] < rows).all(axis=2)
    places = range(len(rows))
    first = np.mean([is_below[i, j] for i, j in itertools.permutations(places, 2)])
    second = np.mean(
        [is_below[i, j] & is_below[k, j] for i, j, k in itertools.permutations(places, 3)]
    )
    return 8 * first - 9 * second - 1


@pytest.mark.parametrize("n", [10, 17, 32])
def test_the_statistic_is_the_gap_over_its_jackknife_error(rng, n):
    rows = -Clayton().draw(n, rng).T
    gap = naive_gap(rows)
    left_out = np.array([naive_gap(np.delete(rows, row, axis=0)) for row in range(n)])
    statistic = gap / np.sqrt((n - 1) / n * ((left_out - gap) ** 2).sum())
    found = cotail.extreme_value_test(rows)
    assert found.statistic == approx(statistic)
    assert found.p_value == approx(2 * stats.norm.sf(abs(statistic)))


def test_rounding_is_no_evidence_and_order_does_not_matter(rng):
    rows = -np.log(Gumbel(2).draw(2000, rng).T)
    rounded = rows.round(1)
    found = cotail.extreme_value_test(rounded).statistic
    assert found == approx(cotail.extreme_value_test(rows).statistic, abs=0.5)
    assert cotail.extreme_value_test(rng.permutation(rounded)[:, ::-1]).statistic == approx(found)


def test_complete_dependence_is_an_extreme_value_copula():
    assert cotail.extreme_value_test(np.arange(80.0).reshape(-1, 2)).p_value > 0.99


FOR_MAXIMA = {
    "convex": cotail.pickands,
    "raw": lambda rows: cotail.pickands(rows, constraint="raw"),
    "spline": lambda rows: cotail.pickands(rows, constraint="spline"),
    "exponential": lambda rows: cotail.pickands(np.exp(-rows), margins="exponential"),
    "likelihood": lambda rows: cotail.fit_maxima(rows, "log"),
    "independence": cotail.independence_test,
}


@pytest.mark.parametrize("method", FOR_MAXIMA)
def test_a_method_for_maxima_cautions_at_another_copula(rng, method):
    for copula, cautions in ((Clayton(), 1), (Gumbel(2), 0)):
        rows = -np.log(-np.log1p(-copula.draw(600, rng).T))
        notes = FOR_MAXIMA[method](rows).notes
        assert sum("EV_TEST rejects" in note for note in notes) == cautions
