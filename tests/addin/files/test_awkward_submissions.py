"""Random submissions in random layouts, through every entrance."""

import numpy as np
import pytest
from pytest import approx

from cotail_addin.files.claims_file import read_claims_file
from tests import awkward_tables
from tests.awkward_tables import dressed, quoted, save
from tests.random_submissions import draw

ENTRANCES = "range", "frame", "csv", "xlsx"
SUBMISSIONS = 24


@pytest.mark.parametrize("seed", range(6))
def test_the_layouts_that_were_released_give_the_tidy_price(seed, run, tmp_path):
    book, rng = draw([30, seed]), np.random.default_rng(seed)
    tidy = quoted(dressed(book, rng, []), "range", run, tmp_path)[0]
    tables = dressed(book, rng, awkward_tables.RELEASED)
    for entrance in ENTRANCES:
        found, cautions = quoted(tables, entrance, run, tmp_path)
        assert found == approx(tidy, rel=1e-6), (entrance, cautions)


@pytest.mark.parametrize("seed", range(SUBMISSIONS))
def test_any_mix_of_layouts_gives_the_tidy_price_through_every_entrance(seed, run, tmp_path):
    """Only a workbook shows a cell that is merged down. Elsewhere that gets a stop or a caution."""
    book, rng = draw([31, seed]), np.random.default_rng(seed)
    tidy, usual = quoted(dressed(book, rng, []), "range", run, tmp_path)
    tables = dressed(book, rng, awkward_tables.ALL)
    for entrance in ENTRANCES:
        found, cautions = quoted(tables, entrance, run, tmp_path)
        new = {text[:12] for text in cautions} - {text[:12] for text in usual}
        if entrance != "xlsx" and any(table.hides_cells for table in tables.values()):
            assert found is None or new or found == approx(tidy, rel=0.05), entrance
        else:
            assert found is not None, (entrance, cautions)
            assert found == approx(tidy, rel=1e-6), entrance
            assert not new, (entrance, cautions)


@pytest.mark.parametrize("seed", range(SUBMISSIONS))
def test_price_reads_the_claims_that_a_quote_does(seed, tmp_path):
    book, rng = draw([32, seed]), np.random.default_rng(seed)
    lines = book["lines"]["Column"].tolist()
    listing = dressed(book, rng, awkward_tables.ALL)["listing"]
    for suffix in ("csv", "xlsx"):
        claims = read_claims_file(save(listing, tmp_path / f"listing.{suffix}"), columns=lines)
        assert claims.columns.T.tolist() == book["listing"][lines].to_numpy().tolist()
