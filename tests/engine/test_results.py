"""When an estimate disagrees with a count."""

from cotail.results import disagrees


def test_a_small_disagreement_is_none_however_significant():
    assert not disagrees(10**6, 0.1, 110_000)
    assert disagrees(10**6, 0.1, 130_000)
