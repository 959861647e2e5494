"""Every cell of a submission is accounted for: change one, and something must show."""

import numpy as np
import pytest

from cotail import CotailError
from cotail.quote import Quote
from cotail.submission import read_submission
from cotail.submission.account import ledgers
from cotail.tables.ledger import Role
from cotail_addin.functions.sharing import submission_fits
from tests import awkward_tables
from tests.random_submissions import draw

SUBMISSIONS = 10
_LABELS = "premium", "expected_loss", "expected_premium", "slip_rate", "present_value", "sd"


def outcome(cells):
    """The quote's figures, or None if it stops."""
    try:
        quote = Quote(read_submission(**cells), None, submission_fits)
        figures = [quote.figures()[label]() for label in _LABELS]
        return np.concatenate(
            [*figures, *quote.as_if_years().values(), *quote.development().values()]
        )
    except CotailError:
        return None


def differs(figures, before):
    return figures.shape != before.shape or not np.allclose(figures, before, 1e-9, 0, True)


def other_values(cell):
    if isinstance(cell, str):
        return [{"open": "closed"}.get(cell, "Banana 7")]
    return [3 * cell + 0.25, cell / 100]


@pytest.mark.parametrize("seed", range(SUBMISSIONS))
def test_a_changed_cell_moves_a_figure_or_stops_unless_the_ledger_says_why_not(seed):
    """Two cells of each column are tried. A value counts as used if either of two changes shows."""
    rng = np.random.default_rng(seed)
    groups = [group for group in awkward_tables.ALL if awkward_tables.merged_down not in group]
    tables = awkward_tables.dressed(
        draw([33, seed]), rng, [*groups[:3], [awkward_tables.total], *groups[3:]]
    )
    cells = {name: table.rows for name, table in tables.items()}
    before = outcome(cells)
    idle = []
    for name, ledger in ledgers(read_submission(**cells)).items():
        rows = cells[name]
        filled = [
            (i, j) for i, row in enumerate(rows) for j, cell in enumerate(row) if cell is not None
        ]
        assert all(ledger.role_of(*place) is not Role.EMPTY for place in filled)
        by_field = {}
        for place in rng.permutation(filled).tolist():
            by_field.setdefault((ledger.role_of(*place), place[not ledger.is_turned]), []).append(
                place
            )
        for (role, _), places in by_field.items():
            for i, j in places[: 2 if role is Role.VALUE else role is Role.UNUSED]:
                changes = []
                for value in other_values(rows[i][j]):
                    changed = [*rows[:i], [*rows[i][:j], value, *rows[i][j + 1 :]], *rows[i + 1 :]]
                    changes.append(outcome(cells | {name: changed}))
                moves = [each is not None and differs(each, before) for each in changes]
                if role is Role.VALUE and not any(moves) and not any(c is None for c in changes):
                    idle.append((name, i, j, rows[i][j]))
                if role is Role.UNUSED and any(
                    e.rows is None and e.column == (i if ledger.is_turned else j)
                    for e in ledger.unused
                ):
                    assert not any(moves), (name, i, j, rows[i][j])
    assert not idle
