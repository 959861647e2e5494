"""Claim laws with known answers, built from their definitions and not from the engine."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, special, stats


class Gumbel:
    def __init__(self, r):
        self.r, self.name = r, "Gumbel" if r == 1.6 else f"Gumbel r = {r}"

    def draw(self, n, rng, width=2):
        """Upper-tail probabilities, by mixing over a positive stable law (Kanter's formula)."""
        if self.r == 1:
            return rng.random((width, n))
        a, angle = 1 / self.r, rng.uniform(0, np.pi, n)
        stable = np.sin(a * angle) / np.sin(angle) ** self.r
        stable *= (np.sin((1 - a) * angle) / rng.exponential(size=n)) ** (self.r - 1)
        return -np.expm1(-((rng.exponential(size=(width, n)) / stable) ** a))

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
PANEL_MARGINS = ("Pareto", "Fréchet", "Lomax", "lognormal")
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
    nils: tuple = (0, 0)  # each line is nil with this chance, whatever its amount would be

    @property
    def name(self):
        nil = ", {:.0%} and {:.0%} nil".format(*self.nils) if any(self.nils) else ""
        return f"{self.copula.name}, {self.margins}{nil}"

    def draw(self, rng, n=None):
        tails = self.copula.draw(n or self.n, rng)
        rows = np.column_stack([m.isf(p) for m, p in zip(MARGINS[self.margins], tails)])
        return rows * (rng.random(rows.shape) >= self.nils) if any(self.nils) else rows

    def survival(self, retention):
        """P(weighted loss > retention), integrating over the first line's tail probability."""
        (first, second), (a, b) = MARGINS[self.margins], self.weights
        alone = first.sf(retention / a)
        p, weights = _rule(alone, 1)
        q = np.clip(second.sf((retention - a * first.isf(p)) / b), 1e-300, 1 - 1e-15)
        both, (u, v) = alone + weights @ self.copula.beyond(q, p), self.nils
        return (1 - u) * ((1 - v) * both + v * alone) + u * (1 - v) * second.sf(retention / b)

    def quantile(self, prob):
        high = sum(w * m.isf(prob / 2) for w, m in zip(self.weights, MARGINS[self.margins]))
        return optimize.brentq(lambda x: self.survival(x) - prob, high / 100, high)

    def layer(self, retention, limit):
        nodes, weights = np.polynomial.legendre.leggauss(12)
        return weights @ [self.survival(retention + limit * (1 + x) / 2) for x in nodes] * limit / 2

    def both_beyond(self, tail):
        """P(each line passes its own quantile of upper-tail probability ``tail``)."""
        p, weights = _rule(tail * 1e-12, tail)
        return np.prod(np.subtract(1, self.nils)) * weights @ self.copula.beyond(tail, p)


@dataclass(frozen=True)
class FiveLines:
    """Summed with equal weights. Its answers come from ten million simulated claims."""

    copula: Gumbel
    margins: tuple
    nils: tuple = (0,) * 5
    n: int = 2000
    weights = (1,) * 5

    @property
    def name(self):
        nil = f", up to {max(self.nils):.0%} nil" if any(self.nils) else ""
        return f"{self.copula.name}, five lines of {' and '.join(self.margins)}{nil}"

    def draw(self, rng, n=None):
        margins = [each for name in self.margins for each in MARGINS[name]] * 3
        tails = self.copula.draw(n or self.n, rng, 5)
        rows = np.column_stack([m.isf(p) for m, p in zip(margins, tails)])
        return rows * (rng.random(rows.shape) >= self.nils)

    def quantile(self, prob):
        return self._largest[-round(prob * 1e7)]

    def layer(self, retention, limit):
        return np.clip(self._largest - retention, 0, limit).sum() / 1e7

    @cached_property
    def _largest(self):
        streams = np.random.default_rng(5).spawn(10)
        return np.sort(np.concatenate([self.draw(s, 10**6).sum(axis=1) for s in streams]))[-20_000:]


def _rule(low, high):
    """Trapezoids in log p, crowded toward both ends."""
    z = np.linspace(-25, 25, 1001)
    span = np.log(high / max(low, 1e-40))
    p = np.minimum(high * np.exp(-span * special.expit(-z)), 1 - 1e-15)
    return p, p * span * special.expit(z) * special.expit(-z) * (z[1] - z[0])
