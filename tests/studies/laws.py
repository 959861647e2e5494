"""Claim laws with known answers, built from their definitions and not from the engine."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special, stats


class Gumbel:
    def __init__(self, r):
        self.r, self.name = r, "Gumbel" if r == 1.6 else f"Gumbel r = {r}"

    def draw(self, n, rng):
        """Upper-tail probabilities, by mixing over a positive stable law (Kanter's formula)."""
        if self.r == 1:
            return rng.random((2, n))
        a, angle = 1 / self.r, rng.uniform(0, np.pi, n)
        stable = np.sin(a * angle) / np.sin(angle) ** self.r
        stable *= (np.sin((1 - a) * angle) / rng.exponential(size=n)) ** (self.r - 1)
        return -np.expm1(-((rng.exponential(size=(2, n)) / stable) ** a))

    def beyond(self, q, p):
        """P(the second tail probability is below q, given that the first is p)."""
        x, y = -np.log1p(-p), -np.log1p(-q)
        growth = np.log1p((y / x) ** self.r) / self.r
        return -np.expm1(-x * np.expm1(growth) - (self.r - 1) * growth)


class Student:
    """The t copula; Gaussian when ``df`` is None."""

    def __init__(self, rho, df=None):
        self.rho, self.df = rho, df
        self.name = (f"t{df}" if df else "Gaussian") + ("" if rho == 0.5 else f" ρ = {rho}")

    def draw(self, n, rng):
        first, other = rng.standard_normal((2, n))
        pair = np.array([first, self.rho * first + np.sqrt(1 - self.rho**2) * other])
        if self.df is None:
            return special.ndtr(pair)
        return special.stdtr(self.df, pair / np.sqrt(rng.chisquare(self.df, n) / self.df))

    def beyond(self, q, p):
        width = np.sqrt(1 - self.rho**2)
        if self.df is None:
            return special.ndtr((special.ndtri(q) - self.rho * special.ndtri(p)) / width)
        x, y = special.stdtrit(self.df, p), special.stdtrit(self.df, q)
        spread = width * np.sqrt((self.df + x**2) / (self.df + 1))
        return special.stdtr(self.df + 1, (y - self.rho * x) / spread)


class Clayton:
    """Dependent in the small claims, independent in the large."""

    name = "Clayton"

    def draw(self, n, rng):
        return 1 - 1 / (1 + rng.exponential(size=(2, n)) / rng.exponential(size=n))

    def beyond(self, q, p):
        return 1 - (1 + (1 - p) * q / (1 - q)) ** -2


def elliptical_rows(radius, alpha, rho, n, rng):
    """G · (cos φ, sin(φ + arcsin ρ)) for a Fréchet, Pareto or Cauchy generating variable G."""
    tail, angle = rng.random(n), rng.uniform(-np.pi, np.pi, n)
    lengths = {
        "Fréchet": (-np.log1p(-tail)) ** (-1 / alpha),
        "Pareto": tail ** (-1 / alpha) - 1,
        "Cauchy": np.sqrt(tail**-2 - 1),
    }[radius]
    return lengths[:, None] * np.column_stack([np.cos(angle), np.sin(angle + np.arcsin(rho))])


SHAPES = (0.57, 0.72)
MARGINS = {
    "Pareto": [stats.pareto(1 / g) for g in SHAPES],
    "Fréchet": [stats.invweibull(1 / g) for g in SHAPES],
    "Lomax": [stats.lomax(1 / g) for g in SHAPES],
    "lognormal": [stats.lognorm(s) for s in (1.2, 1.5)],
    "lognormal 1.0, 1.8": [stats.lognorm(1.0, scale=5), stats.lognorm(1.8)],
    "Burr": [stats.burr12(3, 0.6), stats.burr12(0.8, 2.5)],
    "log-logistic": [stats.burr12(2.5, 1), stats.burr12(1.6, 1)],
    "Weibull": [stats.weibull_min(0.6), stats.weibull_min(0.8, scale=3)],
    "gamma": [stats.gamma(2), stats.gamma(0.7, scale=3)],
    "Lomax 0.25, 0.4": [stats.lomax(4, scale=3), stats.lomax(2.5)],
    "Pareto, lognormal": [stats.pareto(2), stats.lognorm(1.3)],
}


@dataclass(frozen=True)
class Law:
    copula: object
    margins: str
    weights: tuple = (1, 0.5)
    n: int = 2000

    @property
    def name(self):
        return f"{self.copula.name}, {self.margins}"

    def draw(self, rng, n=None):
        tails = self.copula.draw(n or self.n, rng)
        return np.column_stack([m.isf(p) for m, p in zip(MARGINS[self.margins], tails)])

    def survival(self, retention):
        """P(weighted loss > retention), integrating over the first line's tail probability."""
        (first, second), (a, b) = MARGINS[self.margins], self.weights
        alone = first.sf(retention / a)
        p, weights = _rule(alone, 1)
        q = np.clip(second.sf((retention - a * first.isf(p)) / b), 1e-300, 1 - 1e-15)
        return alone + weights @ self.copula.beyond(q, p)

    def quantile(self, prob):
        high = sum(w * m.isf(prob / 2) for w, m in zip(self.weights, MARGINS[self.margins]))
        return optimize.brentq(lambda x: self.survival(x) - prob, high / 10, high)

    def layer(self, retention, limit):
        nodes, weights = np.polynomial.legendre.leggauss(12)
        return weights @ [self.survival(retention + limit * (1 + x) / 2) for x in nodes] * limit / 2

    def both_beyond(self, tail):
        """P(each line passes its own quantile of upper-tail probability ``tail``)."""
        p, weights = _rule(tail * 1e-12, tail)
        return weights @ self.copula.beyond(tail, p)


def _rule(low, high):
    """Trapezoids in log p, crowded toward both ends."""
    z = np.linspace(-25, 25, 1001)
    span = np.log(high / max(low, 1e-40))
    p = np.minimum(high * np.exp(-span * special.expit(-z)), 1 - 1e-15)
    return p, p * span * special.expit(z) * special.expit(-z) * (z[1] - z[0])
