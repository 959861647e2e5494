import numpy as np
import pytest
from pytest import approx

import cotail

FIRES = cotail.load_sample("danish")[["Building", "Contents", "Profits"]].to_numpy()


def samples():
    rng = np.random.default_rng(0)
    losses = rng.pareto(2.5, (400, 2))
    return {
        "fires": FIRES,
        "ties at the quantile": np.ceil(2 * losses),
        "a minor heavy line": np.column_stack([losses[:, 0], 1e-4 * rng.pareto(0.9, 400)]),
        "negative amounts": rng.standard_t(4, (400, 2)),
        "one line": losses[:, :1],
    }


@pytest.mark.parametrize("prob", [0.3, 0.02, 1e-4])
@pytest.mark.parametrize("name", samples())
def test_the_lines_add_up_to_the_tvar(name, prob):
    tail = cotail.fit_joint_tail(samples()[name])
    weights = [1, 0.5, 2][: len(tail.margins)]
    found = tail.allocation(prob, weights)
    assert found.tvar.sum() == approx(tail.curve(weights).quantile(prob).tvar, rel=1e-8)


def test_where_claims_are_plentiful_it_is_their_own_mean(rng):
    rows = rng.gamma(2, size=(20_000, 1)) * rng.lognormal(
        [0, -1, 0.3], [0.2, 0.8, 0.4], (20_000, 3)
    )
    weighted = rows * [1, 2, 0]
    largest = weighted[np.argsort(-weighted.sum(axis=1))[:2000]]
    found = cotail.fit_joint_tail(rows).allocation(0.1, [1, 2, 0])
    assert found.tvar == approx(largest.mean(axis=0), rel=0.03)
    bounds = found.confidence_interval()
    errors = largest.std(axis=0)[:2] / np.sqrt(2000)
    # The quantile's own error, and the tails', come on top of that of a mean.
    assert ((bounds.high - bounds.low)[:2] / (4 * errors) > 1).all()
    assert (bounds.high[:2] < 1.25 * found.tvar[:2]).all()


def test_the_order_of_the_lines_does_not_matter():
    shares = [
        cotail.fit_joint_tail(rows).allocation(0.01).share for rows in (FIRES, FIRES[::-1, ::-1])
    ]
    assert shares[0] == approx(shares[1][::-1])


def test_a_column_of_recoveries_gets_a_caution(lossalae):
    tail = cotail.fit_joint_tail(np.column_stack([lossalae, -0.3 * lossalae[:, 0]]))
    for found in (tail.allocation(0.05), tail.curve().probability(1e6)):
        assert found.notes[0].startswith("Column 3 offsets the largest claims")
    assert "offsets" not in " ".join(tail.allocation(0.05, [1, 1, 0]).notes)


def test_a_quantile_on_a_pile_is_no_far_extrapolation(rng):
    claims = np.minimum(rng.lognormal(size=900), 4.5)
    found = cotail.fit_joint_tail(claims).curve().quantile(0.03)
    assert found.estimate == approx(4.5)
    assert "Far extrapolation" not in " ".join(found.notes)


def test_a_tail_with_no_mean_has_no_allocation(rng):
    with pytest.raises(cotail.UndefinedError, match="mean is infinite"):
        cotail.fit_joint_tail(rng.random((2000, 2)) ** -2).allocation(0.01)


def test_a_list_of_retentions_gets_a_message(lossalae):
    with pytest.raises(cotail.CotailError, match="retention must be one number"):
        cotail.fit_joint_tail(lossalae).curve().probability([1e5, 1e6])
