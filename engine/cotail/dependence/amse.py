"""Second-order bias, asymptotic mean squared error and the best k, for elliptical laws.

Corollary 6 of Klüppelberg, Kuhn and Peng. Our estimator centres on the medians, so the case
μ = 0 applies (Remark 1(iii)).
"""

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
    """An estimator with variance ``variance``/k and bias ``bias_factor`` · (k/n)^``decay``."""

    variance: float
    bias_factor: float
    decay: float

    def bias(self, k: ArrayLike, n: int) -> Array:
        return floats(self.bias_factor * (floats(k) / n) ** self.decay)

    def amse(self, k: ArrayLike, n: int) -> Array:
        return self.variance / floats(k) + self.bias(k, n) ** 2

    def optimal_k(self, n: int) -> float:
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
    """The asymptotic errors of the ``huang`` and ``elliptical`` estimators of λ(x, y).

    ``beta`` < 0 is the second-order parameter and A(F⁻¹(1 − t)) ≈ ``b0`` · t^(−β/α), with the
    second column on unit scale. ``scale_ratio`` is σ/v.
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
