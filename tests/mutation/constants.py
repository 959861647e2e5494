"""For each constant of the engine, the value that takes it out. A test keeps the list complete.

None marks one that bounds only time or memory, or the fineness of a grid whose answer another test
checks against an outside value.
"""

SWITCHED_OFF = {
    "checks.py": {"LARGEST": 1e308, "_MOST_PAIRS": 10**7},
    "dependence/bands.py": {"_MOST_DRAWS": None},
    "dependence/base.py": {"FAR": 1e308, "ANGLE_SLACK": 0, "MOST_ROWS": None},
    "dependence/choice.py": {"_AGREEMENT": 1e9},
    "dependence/conditional.py": {"_ROWS": 1},
    "dependence/crossvalidation.py": {"MOST_ROWS": None},
    "dependence/eta.py": {"_FEWEST_JOINT": 0, "_BIAS_DECAY": 50},
    "dependence/euclidean.py": {"_MOST_HELD_OUT": None},
    "dependence/maxima.py": {"_TINY": 0},
    "dependence/spline.py": {"_PIECES": 4, "LEAST_SMOOTHING": 0.1},
    "law/averaging.py": {
        "_SHALLOWEST": 3, "_STEP": 16, "_SERIES": 1, "_BAND_COST": 0, "_STOP_POWER": 0.5,
        "_MOST_STOP_PROBABILITY": 1, "_SHAPES": 2,
    },
    "law/catalogue.py": {"_NEAR": 9, "_FAR": 3.5},
    "law/copulas.py": {
        "_POWER": 1, "_PRIOR_PAIRS": 1e9, "_LEARNING_ROUNDS": 1, "_MOST_CLAIMS": 10**9,
    },
    "law/extremes.py": {
        "COPULA_DRAWS": 1, "_PSEUDO_WEIGHT": 1e-12, "_PAIR_CLAIMS": 1e9, "_BANDWIDTH": 1e9,
        "_ANGLE_SD": 0, "_MEDIAN_RISE": 0.4,
    },
    "law/families.py": {
        "PRIOR_INDEX": 0.1, "INDEX_SPREAD": 1e3, "PRIOR_DEGREES": 1e6, "_UNLISTED": 0,
        "_WHOLE_SPREAD": 1e3, "_LEAST_THRESHOLD_HAZARD": 0,
    },
    "law/fitted.py": {
        "_ORDINARY_ROWS": 10**9, "_COPIES_PER_LINE": 200, "_MOST_COPIES": None, "_BLUR": 0,
        "_THINNED_EFFECTIVE_SIZE": 1e9,
    },
    "law/kaplan_meier.py": {"TIE_TOLERANCE": 0, "_BEYOND_PILE": 1, "_CUTS": 2},
    "law/margin.py": {
        "HORIZON": 15, "_LARGE_RANK": 0.3, "_JUNCTION_RANK": 0, "_HANDOVER": 1e9,
        "_ESTIMATE_POWER": 1, "_DRAW_POWER": 1, "_HEAVIER": 1, "_RECORD_KNOTS": 8,
    },
    "law/merging.py": {"_PRICED": 1e9},
    "law/sequences.py": {"DRAWS": 32},
    "law/sharing.py": {
        "_PRIOR_ODDS": 1e-9, "_UNLIKE_SD": 0, "_MOST_BORROWED": 10**9, "_NEGLIGIBLE": None,
    },
    "law/stops.py": {
        "_END_GAP": 10, "_END_POWER": 20, "_PRIOR_PER_CLAIM": 1e-300, "_PASSING_SHARE": 1,
    },
    "margins/caps.py": {"_FEWEST_CAPPED": 1, "_MOST_SHIFT": 1e9},
    "margins/choice.py": {"_FIT_LIMIT": 1e9, "_LOGNORMAL_LOG_ODDS": 0, "_TREND_LIMIT": 1e9},
    "margins/gev.py": {"_SHORT_RECORD": 0},
    "margins/goodness.py": {"_POOR_FIT": 0, "_TERMS": 2},
    "margins/gpd.py": {"_LAST_PLACE": 1e9},
    "margins/index.py": {"FEW_TAIL_ROWS": 0, "_UNDERSMOOTHING": 1},
    "margins/plots.py": {"_MOST_POINTS": 10**9},
    "margins/tail.py": {"FEWEST_EXCEEDANCES": 0},
    "margins/variate.py": {"_SERIES_BELOW": 0},
    "models/evd_families.py": {"TINY": 0, "HUGE": 1e308},
    "models/goodness.py": {
        "_CELLS": 2, "_BATCH": None, "_LARGEST_K": None, "_MOST_ROWS_PER_K": None,
    },
    "models/likelihood.py": {"_STEP": 1e-8, "_BLOCK": None},
    "models/moments.py": {"_MATCHED": 1e9},
    "newton.py": {
        "_MOST_STEPS": 3, "_FLAT": 1, "_BASIN": 1e9, "_BASIN_WIDTH": 1e9, "_LIKENESS": 1e9,
    },
    "piles.py": {"_NEAR_TOP": 1, "_NEIGHBOURS": 1},
    "pricing/aggregate.py": {
        "_CELLS_PER_CLAIM": 1, "_COARSER_FOR_DRAWS": None, "_RARE_YEAR": 0.05,
    },
    "pricing/counts.py": {"SMALLEST_SIZE": 1e-300, "_POISSON_SIZE": 1e300},
    "results.py": {"_DISAGREEMENT": 1},
    "risk/cautions.py": {"FAR": 1e99, "_WIDE": 1e99, "_MATTERS": 1},
    "pricing/terms.py": {"_LIKE_A_PERCENTAGE": 1e99},
    "risk/draws.py": {"RAREST": 0, "_RESOLVED": 99, "_REMOTE": 0},
    "risk/joint_tail.py": {"_FEWEST_SCENARIOS": 1},
    "risk/law_curve.py": {"_MINOR": 0, "_MINOR_CAP": 0},
    "risk/paper/cautions.py": {"_SENSITIVE": 1e99, "_STABLE": 1e99},
    "risk/paper/curve.py": {"_PATH_POINTS": 2},
    "risk/paper/fitted.py": {"_BOUNDED": 0, "_STEP": None, "_SPARE": 1},
    "risk/paper/inflation.py": {"FARTHEST": 1e4, "_BLOCK": None},
    "risk/paper/probability.py": {"_FEW_ROWS": 0},
    "risk/paper/uncertainty.py": {"_WINDOW": 1e-9, "_PAPER_WINDOW": 0.5, "_RIVAL_WIDTH": 0},
    "risk/paper/weak_dependence.py": {
        "_CLEARLY_BELOW_ONE": 0, "_LIGHT": -9, "_SHRINKAGE": 0, "_CORNER": 0,
    },
    "sample.py": {"FEWEST_ROWS": 1, "MOST_COLUMNS": 10**9},
    "submission/cautions.py": {"_SIGNIFICANT": 0},
    "submission/dates.py": {"_FIRST_YEAR": 0, "_LAST_YEAR": 10**6},
    "submission/experience.py": {"_FAR_ABOVE_LIMIT": 1e99, "_ROUNDING": 0},
    "submission/future.py": {"_TURNS": 1, "_STRIDE": 0, "_RAREST_EXPENSES": 1e-300},
    "submission/simulation.py": {
        "_CLAIMS_AT_ONCE": None, "_MOST_CLAIMS": None, "_FEWEST_YEARS": None, "_MOST_YEARS": None,
    },
    "submission/slips.py": {"_JUMP": 1e99, "_FALL": 0},
    "submission/wording.py": {"_MOST_LAYERS": 10**9},
    "ties.py": {"NOTICEABLE": 1, "SWAMPING": 1},
}  # fmt: skip
