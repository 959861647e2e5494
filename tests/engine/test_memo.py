import gc
import pickle
import weakref

import pytest

from cotail.memo import remembered


class Squares:
    def __init__(self):
        self.worked_out = []

    @remembered(2)
    def of(self, number):
        self.worked_out.append(number)
        return 1 / number**2


def test_the_answer_unused_for_longest_is_forgotten():
    squares = Squares()
    assert [squares.of(n) for n in (1, 2, 1, 4, 1, 2)] == [1, 1 / 4, 1, 1 / 16, 1, 1 / 4]
    assert squares.worked_out == [1, 2, 4, 2]


def test_instances_and_keywords_have_their_own_answers():
    first, second = Squares(), Squares()
    assert (first.of(2), second.of(2), second.of(number=4)) == (1 / 4, 1 / 4, 1 / 16)
    assert (first.worked_out, second.worked_out) == ([2], [2, 4])


def test_an_error_is_not_remembered():
    squares = Squares()
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            squares.of(0)
    assert squares.worked_out == [0, 0]


def test_answers_travel_with_a_pickle():
    squares = Squares()
    squares.of(2)
    copy = pickle.loads(pickle.dumps(squares))
    assert (copy.of(2), copy.worked_out) == (1 / 4, [2])


def test_an_instance_is_freed_without_the_garbage_collector():
    squares = Squares()
    squares.of(2)
    alive = weakref.ref(squares)
    gc.disable()
    try:
        del squares
        assert alive() is None
    finally:
        gc.enable()
