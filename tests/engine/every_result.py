"""One result of each kind, for the tests of what all results must do."""

from functools import cache

import numpy as np

import cotail
from tests.submissions import clean, pareto_claims, quote

CLAIMS = cotail.load_sample("lossalae")
FEW = CLAIMS.iloc[::5]
LAYERS = {"Layer": ["Working", "Top"], "Retention": [2e6, 5e6], "Limit": [3e6, 1e7]}
PROFILE = {"Size": [3e6, 1e7, 6e7], "Premium": [2e7, 1e7, 1e7], "Loss ratio": 0.3, "Curve": 3}


@cache
def tail(**options):
    return cotail.fit_joint_tail(FEW, **options)


def total(loss, expenses):
    return loss + expenses


MAKERS = {
    "tail_index": lambda: cotail.tail_index(CLAIMS["ALAE"], k=100),
    "tail_dependence": lambda: cotail.tail_dependence(CLAIMS, k=100),
    "elliptical": lambda: cotail.tail_dependence(CLAIMS, k=100, method="elliptical"),
    "tail_eta": lambda: cotail.tail_eta(CLAIMS),
    "gpd": lambda: cotail.fit_gpd(CLAIMS["ALAE"], k=100),
    "gev": lambda: cotail.fit_gev(np.log(FEW["ALAE"])),
    "moments": lambda: cotail.fit_moments(CLAIMS, "log", k=100),
    "two_point": lambda: cotail.fit_moments(CLAIMS, "two-point", k=100),
    "threshold": lambda: cotail.fit_threshold(CLAIMS, "log", k=100),
    "maxima": lambda: cotail.fit_maxima(np.log(FEW), "log"),
    "independence": lambda: cotail.independence_test(np.log(FEW), method="score"),
    "extreme_value": lambda: cotail.extreme_value_test(FEW),
    "return_level": lambda: cotail.return_level(np.log(FEW["ALAE"]), 100),
    "allocation": lambda: tail().allocation(0.05),
    "goodness": lambda: cotail.goodness_of_fit(FEW, "log", k=30, draws=20),
    "convex": lambda: cotail.pickands(CLAIMS),
    "raw": lambda: cotail.pickands(CLAIMS, constraint="raw"),
    "spline": lambda: cotail.pickands(CLAIMS, constraint="spline", smoothing=0.01),
    "band": lambda: cotail.pickands_band(FEW, np.linspace(0, 1, 21), draws=20),
    "empirical": lambda: cotail.spectral_empirical(CLAIMS, k=100),
    "mele": lambda: cotail.spectral_mele(CLAIMS, k=100),
    "euclid": lambda: cotail.spectral_euclid(CLAIMS, k=100),
    "smooth": lambda: cotail.spectral_euclid(CLAIMS, k=100).smoothed(20),
    "chi": lambda: cotail.chi_plot(CLAIMS),
    "chi_band": lambda: cotail.chi_plot(CLAIMS).chi_band,
    "mean_excess": lambda: cotail.mean_excess(CLAIMS["ALAE"]),
    "qq": lambda: cotail.tail_qq(CLAIMS["ALAE"], k=100),
    "matrix": lambda: cotail.dependence_matrix(CLAIMS.assign(Total=CLAIMS.sum(axis=1)), k=100),
    "conditional": lambda: cotail.conditional_extremes(CLAIMS, "ALAE", k=100),
    "family": lambda: cotail.tail_model("alog", [0.4, 0.9, 0.5]),
    "expectation": lambda: tail().expectation(total),
    "tail": tail,
    "paper_tail": lambda: tail(k=60),
    "scenarios": lambda: tail().scenarios(100),
    "curve": lambda: tail().curve([1, 0.5]),
    "quantile": lambda: tail().curve([1, 0.5]).quantile(0.001),
    "probability": lambda: tail().probability(cotail.AllExceed([5e5, 5e4])),
    "layer_loss": lambda: cotail.layer_loss(tail().curve([1, 0.5]), 5e5, 5e5),
    "treaty": lambda: cotail.price_treaty(tail().curve([1, 0.5]), 5e5, 5e5, 30),
    "quote": lambda: quote(clean(listing=pareto_claims(4), layers=LAYERS)),
    "exposure_quote": lambda: cotail.quote_submission(None, None, None, LAYERS, profile=PROFILE),
    "paper_curve": lambda: tail(k=60).curve([1, 0.5]),
    "paper_quantile": lambda: tail(k=60).curve([1, 0.5]).quantile(0.001),
    "paper_probability": lambda: tail(k=60).curve([1, 0.5]).probability(1e6),
    "paper_treaty": lambda: cotail.price_treaty(tail(k=60).curve([1, 0.5]), 5e5, 5e5, 30),
}


@cache
def result(name):
    return MAKERS[name]()


def having(method):
    """Those whose class has the method. Known without a fit, so that collecting tests is quick."""
    return [name for name in MAKERS if name not in _WITHOUT[method]]


_SINGLE_FIGURES = {
    "tail_index", "tail_dependence", "elliptical", "tail_eta", "independence", "goodness",
    "expectation", "paper_quantile", "paper_probability", "paper_treaty",
    "quantile", "probability", "layer_loss", "treaty", "extreme_value",
}  # fmt: skip
_WITHOUT = {
    "to_frame": _SINGLE_FIGURES | {"family", "return_level"},
    "plot": _SINGLE_FIGURES
    | {"gpd", "gev", "chi_band", "conditional", "tail", "paper_tail", "scenarios"},
}
