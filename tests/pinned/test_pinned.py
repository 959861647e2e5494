import json
from pathlib import Path

import pytest

from tests.examples import close_to
from tests.mutation.constants import SWITCHED_OFF
from tests.mutation.mutants import numeric_constants
from tests.pinned import cases, quotes


@pytest.mark.parametrize("kind", ["first_release", "measured"])
def test_figures_have_not_moved(kind):
    saved = json.loads(Path(cases.__file__).with_name(f"{kind}.json").read_text("utf-8"))
    found = getattr(cases, kind)()
    assert found.keys() == saved.keys()
    for name, cells in found.items():
        assert cells == close_to(saved[name], 1e-5), name


@pytest.mark.parametrize("seed", quotes.SEEDS)
def test_whole_quotes_have_not_moved(seed):
    saved = json.loads(quotes.SAVED.read_text("utf-8"))
    for name, cells in quotes.whole_quote(seed).items():
        assert cells == close_to(saved[name]), name


def test_every_constant_has_a_value_that_takes_it_out():
    listed = {(file, name) for file, names in SWITCHED_OFF.items() for name in names}
    assert {(file, name) for file, name, _ in numeric_constants()} == listed
