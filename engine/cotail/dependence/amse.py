"""Second-order bias, asymptotic mean squared error and the best k, for elliptical laws.

Corollary 6 of Klüppelberg, Kuhn and Peng. Our estimator centres on the medians, so the case
μ = 0 applies (Remark 1(iii)).
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between, positive
from cotail.dependence.elliptical import EllipticalTail, cosine_integral, cosine_share
from cotail.dependence.stdf import huang_variance
from cotail.numerics import Array, floats


@dataclass(frozen=True)
class AsymptoticError:
    """How an estimator's error depends on k, as `elliptical_errors` gives.

    Attributes
    ----------
    variance : float
        The estimator's variance is this over k.
    bias_factor, decay : float
        Its bias is bias_factor · (k/n)^decay.

    Examples
    --------
    >>> import cotail
    >>> error = cotail.AsymptoticError(variance=0.2, bias_factor=0.5, decay=1)
    >>> round(error.optimal_k(1000))
    74
    """

    variance: float
    bias_factor: float
    decay: float

    def bias(self, k: ArrayLike, n: int) -> Array:
        """The bias.

        Parameters
        ----------
        k : array_like
            Numbers of largest claims.
        n : int
            The number of claims in all.
        """
        return floats(self.bias_factor * (floats(k) / n) ** self.decay)

    def amse(self, k: ArrayLike, n: int) -> Array:
        """The asymptotic mean squared error: the variance plus the squared bias.

        Parameters
        ----------
        k : array_like
            Numbers of largest claims.
        n : int
            The number of claims in all.
        """
        return self.variance / floats(k) + self.bias(k, n) ** 2

    def optimal_k(self, n: int) -> float:
        """The k with the least `amse`. It is infinite if there is no bias.

        Parameters
        ----------
        n : int
            The number of claims in all.
        """
        if not self.bias_factor:
            return math.inf
        balance = self.variance / (2 * self.decay * self.bias_factor**2 * n)
        return float(n * balance ** (1 / (1 + 2 * self.decay)))


def elliptical_errors(
    *,
    alpha: float,
    rho: float,
    beta: float,
    b0: float,
    x: float = 1,
    y: float = 1,
    scale_ratio: float = 1,
) -> dict[str, AsymptoticError]:
    """The asymptotic errors of two estimators of λ(x, y), for a known elliptical law.

    Parameters
    ----------
    alpha : float
        The law's tail index, above 0.
    rho : float
        Its correlation parameter, strictly between −1 and 1.
    beta : float
        Its second-order parameter, below 0. The nearer to 0, the more slowly bias fades.
    b0 : float
        The size of the second-order term, A(F⁻¹(1 − t)) ≈ b0 · t^(−β/α), with the second column on
        unit scale.
    x, y : float, default 1
        The point at which λ is estimated.
    scale_ratio : float, default 1
        The first column's scale over the second's: σ/v in [1]_.

    Returns
    -------
    dict of str to AsymptoticError
        For the methods ``"huang"`` and ``"elliptical"`` of `tail_dependence`.

    Notes
    -----
    This is Corollary 6 of [1]_, for a law that is centred at 0.

    References
    ----------
    .. [1] Klüppelberg, C., Kuhn, G. and Peng, L. (2007). Estimating the tail dependence function of
       an elliptical distribution.

    Examples
    --------
    >>> import cotail
    >>> errors = cotail.elliptical_errors(alpha=2, rho=0.5, beta=-2, b0=1)
    >>> {method: round(error.variance, 3) for method, error in errors.items()}
    {'huang': 0.192, 'elliptical': 0.033}
    """
    between("rho", rho, -1 + 1e-12, 1 - 1e-12)
    decay = positive("minus beta", -beta) / positive("alpha", alpha)
    model, point = EllipticalTail(alpha, rho), np.array([positive("x", x), positive("y", y)])
    cuts = np.array(model.cuts(np.log(floats(y / x))))
    partials = cosine_share(alpha, cuts)  # (11) and (12)
    # (7), whose terms collapse to one difference for each coordinate.
    changes = point ** (1 + decay) @ (cosine_share(alpha - beta, cuts) - partials)
    huang_bias = changes * cosine_integral(alpha - beta) / cosine_integral(alpha) / beta
    huang = huang_variance(x, y, model.joint(x, y), *partials)

    # (5) and (14). The integrands are periodic, so equal steps are very accurate.
    angle = np.linspace(-np.pi, np.pi, 4096, endpoint=False)
    lengths = np.hypot(scale_ratio * np.cos(angle), np.sin(angle + math.asin(rho)))
    first, second = (2 * np.pi * (lengths**power).mean() for power in (alpha, alpha - beta))
    b14 = second / first * (first / cosine_integral(alpha)) ** -decay / (alpha * (alpha - beta))
    variance = model.variance(x, y)
    # λ falls as α rises, so B₁₅ = −√variance / α.
    elliptical_bias = alpha * b14 * math.sqrt(variance)
    return {
        "huang": AsymptoticError(float(huang), float(b0 * huang_bias), decay),
        "elliptical": AsymptoticError(variance, float(b0 * elliptical_bias), decay),
    }
