"""Branches that only save time, so that no answer changes without them."""

SHORTCUTS = {
    "datasets/__init__.py": ["if TYPE_CHECKING"],
    "dependence/base.py": ["if power == 1"],
    "display/summary.py": ["if TYPE_CHECKING"],
    "law/kaplan_meier.py": [
        "if not split.any()",
        "if self.tally.weights is self.tally.squared_weights",
    ],
    "law/sharing.py": ["if _need(sizes.min()) < _NEGLIGIBLE"],
    "margins/caps.py": ["if not (used[_FEWEST_CAPPED - 1:] == used[:1 - _FEWEST_CAPPED]).any()"],
    "margins/goodness.py": ["if starts.size == descending.size"],
    "models/evd_families.py": ["if (np.abs(step) <= 1e-14 * (1 + np.abs(z))).all()"],
    "models/joint_fits.py": ["if likelihood.rows > 5000"],
    "models/moments.py": ["if np.linalg.norm(best.fun) < _MATCHED"],
    "newton.py": [
        "if known is not None and known.attracts(point, loglik)",
        "if gain < _FLAT or stalled_steps == 3",
    ],
    "parallel.py": ["if whole('workers', workers, 1, 1024) == 1"],
    "pricing/loss_model.py": ["if weights @ (amounts == largest) >= chance"],
    "quote/data_frames.py": ["if TYPE_CHECKING"],
    "sample.py": [
        "if 8 * rows.size > self.n",
        "if changes.all()",
        "if list(columns) == list(range(self.width))",
    ],
    "tables/claims.py": [
        "if hasattr(data, '__array__') and (not isinstance(data, np.ma.MaskedArray))",
        "if array.dtype.kind in 'fiu' and array.ndim in (1, 2) and array.size",
        "if columns[:, -1].any()",
    ],
    "tables/columns.py": ["if not self.is_in_doubt"],
    "tables/date_columns.py": [
        "if not any((low <= middle <= high for low, high in (_SERIALS, _YEARS, _PACKED)))"
    ],
    "tables/grid.py": [
        "if end and isinstance(rows[-1], list | tuple) and all(map(is_blank, rows[-1]))"
    ],
    "tables/listing_notes.py": [
        "if len(set(numbers)) == len(numbers)",
        "if (most_values := max(most_values, len(set(cells)))) == size",
        "if len(set(cells[:5 * _MOST_CURRENCIES])) >= _MOST_CURRENCIES",
    ],
    "tables/shapes.py": ["if not any((issubclass(kind, str) for kind in set(map(type, cells))))"],
    "tables/sums.py": ["if 2 * float(sums[0]) > float(sums[-1]) * (1 + _ROUNDED)"],
    "tables/totals.py": [
        "if len(table) < _FEWEST_ROWS or not (found := _believed(table, amounts, unlike))",
        "if len(columns) < 3 or not columns.size",
    ],
    "ties.py": ["if changes.all()"],
}
