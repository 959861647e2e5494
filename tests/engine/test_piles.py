"""Piles of equal large claims."""

import numpy as np

from cotail.piles import find_piles


def test_a_pile_is_near_the_top_and_more_than_its_neighbours_rounding():
    amounts = np.arange(1.0, 1001)
    assert [pile.value for pile in find_piles(np.sort(np.append(amounts, [980] * 30)))] == [980]
    assert find_piles(np.sort(np.append(amounts, [800] * 300))) == []
    # Every other amount is round, so the one just below says nothing about rounding.
    rounded = np.repeat(np.arange(1.0, 201), [*[9] * 197, 1, 9, 1])
    assert find_piles(rounded) == []
