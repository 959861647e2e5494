"""Each rule on a few random submissions. ``python -m tests.studies.rules`` tries many."""

import itertools
import zlib

import pytest

from tests.random_submissions import draw
from tests.rules import RULES

_SUBMISSIONS = 2  # for each rule


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_holds(rule):
    books = (draw([zlib.crc32(rule.__name__.encode()), number]) for number in range(200))
    tried = ((book, rule(book)) for book in books)
    applying = list(itertools.islice((each for each in tried if each[1] is not None), _SUBMISSIONS))
    assert len(applying) == _SUBMISSIONS
    for book, breach in applying:
        assert breach <= RULES[rule], str(book)
