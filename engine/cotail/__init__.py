"""Joint extreme losses: tail dependence, failure probabilities and reinsurance prices.

The names below are the public interface. Results are frozen objects, documented where defined.
"""

from cotail.datasets import load_sample
from cotail.dependence.amse import elliptical_errors
from cotail.dependence.bands import pickands_band, spectral_band
from cotail.dependence.chi import chi_plot
from cotail.dependence.conditional import conditional_extremes
from cotail.dependence.eta import tail_eta
from cotail.dependence.euclidean import spectral_euclid
from cotail.dependence.many_lines import dependence_matrix, extremal_coefficient
from cotail.dependence.pickands import pickands
from cotail.dependence.quantile_curve import quantile_curve
from cotail.dependence.spectral import spectral_empirical, spectral_mele
from cotail.dependence.stdf import stdf, tail_dependence
from cotail.errors import CotailError, UndefinedError
from cotail.margins.gev import fit_gev
from cotail.margins.gpd import fit_gpd
from cotail.margins.index import tail_index
from cotail.margins.plots import mean_excess
from cotail.margins.tail import ParetoTail
from cotail.models import examples
from cotail.models.catalogue import tail_model
from cotail.models.family import Family, Parameter
from cotail.models.goodness import goodness_of_fit
from cotail.models.independence import independence_test
from cotail.models.joint_fits import fit_maxima, fit_threshold
from cotail.models.moments import fit_moments
from cotail.models.weights import MomentWeight
from cotail.pricing.layer_loss import layer_loss
from cotail.pricing.treaty import price_treaty
from cotail.risk.joint_tail import fit_joint_tail
from cotail.risk.quantile_plot import tail_qq
from cotail.risk.sets import AboveCurve, AllExceed, AnyExceeds, IncreasingSet, WeightedSum
from cotail.submission.data_frames import quote_submission

__version__ = "0.2.0"

__all__ = [
    "AboveCurve",
    "AllExceed",
    "AnyExceeds",
    "CotailError",
    "Family",
    "IncreasingSet",
    "MomentWeight",
    "Parameter",
    "ParetoTail",
    "UndefinedError",
    "WeightedSum",
    "chi_plot",
    "conditional_extremes",
    "dependence_matrix",
    "elliptical_errors",
    "examples",
    "extremal_coefficient",
    "fit_gev",
    "fit_gpd",
    "fit_joint_tail",
    "fit_maxima",
    "fit_moments",
    "fit_threshold",
    "goodness_of_fit",
    "independence_test",
    "layer_loss",
    "load_sample",
    "mean_excess",
    "pickands",
    "pickands_band",
    "price_treaty",
    "quantile_curve",
    "quote_submission",
    "spectral_band",
    "spectral_empirical",
    "spectral_euclid",
    "spectral_mele",
    "stdf",
    "tail_dependence",
    "tail_eta",
    "tail_index",
    "tail_model",
    "tail_qq",
]
