"""Tabulated survival curves."""

import numpy as np
from pytest import approx

from cotail.risk.survival import SurvivalTable


def test_a_records_layer_is_its_burning_cost(rng):
    claims = np.sort(rng.pareto(2, 200))
    assert SurvivalTable.of_claims(claims).layer(1, 2) == approx(np.clip(claims - 1, 0, 2).mean())
