"""Safeguards that ordinary claims never call on. ``python -m tests.mutation`` finds such gaps."""

import numpy as np
from pytest import approx

import cotail
from cotail.margins.variate import StandardColumn
from cotail.models.catalogue import family_of
from cotail.models.likelihood import JointLikelihood
from tests.engine.helpers import notes_of


def test_the_gradient_at_a_bound_is_the_one_sided_one(maxima):
    margins = [StandardColumn(column, 0, 1, located=True) for column in maxima.T]
    likelihood = JointLikelihood(family_of("log"), margins)
    point = np.array([0, 0, 0.05, 0, 0, 0.05, 0.0])
    step = np.append(np.zeros(6), 1e-8)
    expected = (likelihood.loglik(point) - likelihood.loglik(point - step)) / 1e-8
    assert likelihood.derivatives(point)[0][-1] == approx(expected, rel=2e-4)


def test_a_weight_on_the_triangle_covers_half_the_square():
    weight = cotail.MomentWeight(lambda x, y: [x**0], triangle=True)
    assert weight.on_cells(10).sum() == approx(0.5)


def test_moments_outside_the_model_are_not_taken_for_solved(rng):
    fit = cotail.fit_moments(rng.random((500, 1)) * [1, 2], "amix", k=50)
    assert "outside this model's range" in notes_of(fit)


def test_the_moment_test_s_p_values_are_centred_under_the_model():
    model = cotail.tail_model("log", 0.6)
    samples = [model.simulate(600, rng=seed) for seed in range(60)]
    found = [cotail.goodness_of_fit(rows, "log", k=40, draws=50) for rows in samples]
    assert 0.3 < np.median([each.p_value for each in found]) < 0.7
