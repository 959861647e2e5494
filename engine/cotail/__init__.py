"""Joint extreme losses: tail dependence, failure probabilities and reinsurance prices.

=========================  ====================================================================
To                         Start from
=========================  ====================================================================
Quote a programme          `quote_submission`
Price on a sample          `fit_joint_tail`, then `layer_loss` or `price_treaty`
Study one line's tail      `tail_index`, `fit_gpd`, `fit_gev`, `return_level`, `mean_excess`
Measure tail dependence    `tail_dependence`, `tail_eta`, `chi_plot`, `pickands`, `spectral_mele`
Fit a dependence model     `fit_moments`, `fit_threshold`, `fit_maxima`, `goodness_of_fit`
Get claims to try them on  `load_sample`
=========================  ====================================================================

Data have a row per claim and a column per line of business. Results print as short tables, and
their ``notes`` hold any cautions. Bad input raises `CotailError`. The names in ``__all__`` are the
public interface; its result classes are for reading and for annotations, and functions make them.
"""

from cotail.datasets import load_sample
from cotail.dependence.amse import AsymptoticError, elliptical_errors
from cotail.dependence.bands import pickands_band, spectral_band
from cotail.dependence.base import TailDependence
from cotail.dependence.chi import ChiPlot, chi_plot
from cotail.dependence.conditional import ConditionalFit, ConditionalLine, conditional_extremes
from cotail.dependence.distribution import maxima_cdf, quantile_curve
from cotail.dependence.eta import TailEta, tail_eta
from cotail.dependence.euclidean import SmoothSpectral, SpectralEuclid, spectral_euclid
from cotail.dependence.hull import ConvexPickands
from cotail.dependence.many_lines import DependenceMatrix, dependence_matrix, extremal_coefficient
from cotail.dependence.max_stability import extreme_value_test
from cotail.dependence.maxima import RawPickands
from cotail.dependence.pickands import pickands
from cotail.dependence.spectral import (
    SpectralAtoms,
    SpectralMele,
    spectral_empirical,
    spectral_mele,
)
from cotail.dependence.spline import SplinePickands
from cotail.dependence.stdf import EllipticalCoefficient, stdf, tail_dependence
from cotail.errors import CotailError, UndefinedError
from cotail.margins.gev import fit_gev
from cotail.margins.gpd import GpdFit, fit_gpd
from cotail.margins.index import TailIndex, tail_index
from cotail.margins.plots import MeanExcess, QuantilePlot, mean_excess
from cotail.margins.return_levels import ReturnLevel, return_level
from cotail.margins.tail import ParetoTail
from cotail.models import examples
from cotail.models.catalogue import tail_model
from cotail.models.family import Family, Parameter
from cotail.models.goodness import GoodnessOfFit, goodness_of_fit
from cotail.models.independence import independence_test
from cotail.models.joint_fits import JointFit, ThresholdFit, fit_maxima, fit_threshold
from cotail.models.moments import MomentFit, fit_moments
from cotail.models.weights import MomentWeight
from cotail.pricing.layer_loss import LayerLoss, layer_loss
from cotail.pricing.treaty import TreatyPrice, price_treaty
from cotail.quote.data_frames import SubmissionQuote, quote_submission
from cotail.results import (
    Band,
    CurveBand,
    Estimate,
    Interval,
    LikelihoodFit,
    Significance,
    TailEstimate,
)
from cotail.risk.allocation import TailAllocation
from cotail.risk.curve import LossCurve, Quantile
from cotail.risk.expectation import Expectation
from cotail.risk.joint_tail import JointTail, WeightedClaims, fit_joint_tail
from cotail.risk.probability import FailureProbability
from cotail.risk.quantile_plot import tail_qq
from cotail.risk.sets import (
    AboveCurve,
    AllExceed,
    AnyExceeds,
    AtLeastExceed,
    FailureSet,
    IncreasingSet,
    WeightedSum,
)

__version__ = "0.3.0"

__all__ = [
    "AboveCurve",
    "AllExceed",
    "AnyExceeds",
    "AsymptoticError",
    "AtLeastExceed",
    "Band",
    "ChiPlot",
    "ConditionalFit",
    "ConditionalLine",
    "ConvexPickands",
    "CotailError",
    "CurveBand",
    "DependenceMatrix",
    "EllipticalCoefficient",
    "Estimate",
    "Expectation",
    "FailureProbability",
    "FailureSet",
    "Family",
    "GoodnessOfFit",
    "GpdFit",
    "IncreasingSet",
    "Interval",
    "JointFit",
    "JointTail",
    "LayerLoss",
    "LikelihoodFit",
    "LossCurve",
    "MeanExcess",
    "MomentFit",
    "MomentWeight",
    "Parameter",
    "ParetoTail",
    "Quantile",
    "QuantilePlot",
    "RawPickands",
    "ReturnLevel",
    "Significance",
    "SmoothSpectral",
    "SpectralAtoms",
    "SpectralEuclid",
    "SpectralMele",
    "SplinePickands",
    "SubmissionQuote",
    "TailAllocation",
    "TailDependence",
    "TailEstimate",
    "TailEta",
    "TailIndex",
    "ThresholdFit",
    "TreatyPrice",
    "UndefinedError",
    "WeightedClaims",
    "WeightedSum",
    "chi_plot",
    "conditional_extremes",
    "dependence_matrix",
    "elliptical_errors",
    "examples",
    "extremal_coefficient",
    "extreme_value_test",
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
    "maxima_cdf",
    "mean_excess",
    "pickands",
    "pickands_band",
    "price_treaty",
    "quantile_curve",
    "quote_submission",
    "return_level",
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
