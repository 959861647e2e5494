"""Branches that only save time, so that no answer changes without them."""

SHORTCUTS = {
    "datasets/__init__.py": ["if TYPE_CHECKING"],
    "dependence/base.py": ["if power == 1"],
    "display/summary.py": ["if TYPE_CHECKING"],
    "law/kaplan_meier.py": ["if not split.any()"],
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
    "ties.py": ["if changes.all()"],
}
