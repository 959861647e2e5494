"""Random submissions in random layouts, through every entrance."""

import numpy as np
import pytest
from pytest import approx

from tests import awkward_tables
from tests.awkward_tables import dressed, quoted
from tests.random_submissions import draw

ENTRANCES = "range", "frame", "csv", "xlsx"


@pytest.mark.parametrize("seed", range(12))
def test_the_layouts_that_were_released_give_the_tidy_price(seed, run, tmp_path):
    book, rng = draw([30, seed]), np.random.default_rng(seed)
    tidy = quoted(dressed(book, rng, []), "range", run, tmp_path)[0]
    tables = dressed(book, rng, awkward_tables.RELEASED)
    for entrance in ENTRANCES:
        found, cautions = quoted(tables, entrance, run, tmp_path)
        assert found == approx(tidy, rel=1e-6), (entrance, cautions)
