"""The papers' estimators that evd lacks, in a few lines of base R from each paper's formula."""

from collections.abc import Iterator

import numpy as np

import cotail
from cotail import CotailError
from cotail.toolkit import Sample
from cotail_addin.validation.comparison import Comparison, R, compare_in_base_r

_EXACT = 1e-8
_MOST_ROWS = 20_000  # for the lines that take O(n²) in R

# (1.10), with Hill's margins. Inflating by ke/n on the Pareto scale multiplies x by (ke/n)^gamma.
# A negative amount is on no Pareto scale, and stays as it is.
_FAILURE_PROBABILITY = """\
top <- apply(x, 2, sort, decreasing = TRUE)
gamma <- colMeans(log(top[1:k, ])) - log(top[k + 1, ])
inflated <- pmax(x, 0) %*% (ke / nrow(x))^gamma + rowSums(pmin(x, 0))
count <- sum(inflated > retention)
c(gamma, count, count / ke)"""

# The L1 norm. The multiplier solves (4.5), and the weights are (4.6).
_SPECTRAL_MEASURES = """\
depth <- nrow(x) + 1 - apply(x, 2, rank)
extreme <- depth[rowSums(k / depth) >= 1 - 1e-14, , drop = FALSE]
angle <- atan(extreme[, 2] / extreme[, 1])
f <- (sin(angle) - cos(angle)) / (sin(angle) + cos(angle))
ends <- -(1 - 0.5 / length(f)) / c(max(f), min(f))
mu <- uniroot(function(mu) sum(f / (1 + mu * f)), ends, tol = 1e-14)$root
p <- 1 / (1 + mu * f)
below <- outer(angle, angles, "<=")
c(colSums(below) / k, 2 * colSums(p * below) / sum(p))"""

# (3.3), with g = 1 on the unit square. A row counts everywhere outside the box up to its corner.
_MOMENT_ESTIMATOR = """\
corner <- pmin((nrow(x) + 0.5 - apply(x, 2, rank)) / k, 1)
observed <- sum(1 - corner[, 1] * corner[, 2]) / k
l <- function(t, dep) (1 + t^(1 / dep))^dep
phi <- function(dep) 2 / 3 * integrate(l, 0, 1, dep = dep, rel.tol = 1e-12)$value
dep <- uniroot(function(dep) phi(dep) - observed, c(0.001, 1), tol = 1e-12)$root
c(sum(corner[, 1] < 1 | corner[, 2] < 1) / k, dep)"""

# Theorem 1 at x = y = 1, with Hill's alpha on the distances from the medians.
_ELLIPTICAL_TAIL = """\
radius <- sort(sqrt(rowSums(sweep(x, 2, apply(x, 2, median))^2)), decreasing = TRUE)
alpha <- 1 / mean(log(radius[1:k] / radius[k + 1]))
rho <- sin(pi / 2 * cor(x[, 1], x[, 2], method = "kendall"))
g <- atan((1 - rho) / sqrt(1 - rho^2))
area <- function(h, a, b) integrate(function(p) pmax(h(p), 0)^alpha, a, b, rel.tol = 1e-10)$value
turned <- function(p) rho * cos(p) + sqrt(1 - rho^2) * sin(p)
c(alpha, rho, (area(cos, g, pi / 2) + area(turned, -asin(rho), g)) / area(cos, -pi / 2, pi / 2))"""

# Section 2.2: the greatest convex minorant of their estimator. Then (2.1), at the upper quartiles.
_CONVEX_PICKANDS = """\
y <- -log(apply(x, 2, rank) / (nrow(x) + 1))
y <- sweep(y, 2, colMeans(y), "/")
knots <- sort(unique(y[, 2] / rowSums(y)))
a <- sapply(knots, function(t) 1 / mean(pmin(y[, 1] / (1 - t), y[, 2] / t)))
points <- rbind(c(0, 1), cbind(knots, a)[a < 1, , drop = FALSE], c(1, 1))
A <- approxfun(points[sort(chull(points)), ])
quartiles <- apply(x, 2, sort)[ceiling(0.75 * nrow(x)), ]
e <- -log(rowSums(t(x) <= quartiles) / (nrow(x) + 1))
c(A(c(0.25, 0.5, 0.75)), exp(-sum(e) * A(e[2] / sum(e))))"""


def drees_de_haan(r: R, sample: Sample, k: int) -> Iterator[Comparison]:
    """At twice the largest total, which no claim has reached."""
    retention = float(f"{2 * sample.columns.sum(axis=0).max():.3g}")
    title = f"FAILPROB paper, hill, above {retention:g}"
    names = [f"{title}: {label}" for label in ("gamma1", "gamma2", "count", "estimate")]
    try:
        tail = cotail.fit_joint_tail(sample, k=k, margins="hill", method="paper")
        ke = max(float(f"{tail.curve().probability(retention).ke:.3g}"), sample.n)
    except CotailError as error:
        yield Comparison.declined(names[0], _FAILURE_PROBABILITY, error)
        return

    def ours() -> list[float]:
        found = tail.curve().probability(retention, ke=ke)
        return [*(margin.shape for margin in tail.margins), found.count, found.estimate]

    settings = {"k": k, "ke": ke, "retention": retention}
    yield from compare_in_base_r(r, names, ours, settings, _FAILURE_PROBABILITY, _EXACT)


def einmahl_segers(r: R, sample: Sample, k: int) -> Iterator[Comparison]:
    angles = 0.3, 0.8, 1.2
    estimators = {"EMP": cotail.spectral_empirical, "MELE": cotail.spectral_mele}
    names = [f"SPECTRAL_{name}, k = {k}: up to {angle}" for name in estimators for angle in angles]

    def ours() -> list[float]:
        return [x for fit in estimators.values() for x in fit(sample, k=k).cumulative(angles)]

    settings = {"k": k, "angles": f"c{angles}"}
    yield from compare_in_base_r(r, names, ours, settings, _SPECTRAL_MEASURES, _EXACT)


def einmahl_krajina_segers(r: R, sample: Sample, k: int) -> Iterator[Comparison]:
    def ours() -> list[float]:
        fit = cotail.fit_moments(sample, "log", k=k)
        if fit.covariance is None:
            raise CotailError("The fit is on a boundary.")
        return [float(cotail.stdf(sample, 1, 1, k=k)), fit["dep"]]

    names = [f"STDF, k = {k}: l(1, 1)", f"TAILFIT_MOM log, k = {k}: dep"]
    yield from compare_in_base_r(r, names, ours, {"k": k}, _MOMENT_ESTIMATOR, 1e-6)


def kluppelberg_kuhn_peng(r: R, sample: Sample, k: int) -> Iterator[Comparison]:
    def ours() -> list[float]:
        _check_size(sample)
        found = cotail.tail_dependence(sample, k=k, method="elliptical")
        assert isinstance(found, cotail.EllipticalCoefficient)
        return [found.alpha, found.rho, found.estimate]

    names = [f"TAILDEP elliptical, k = {k}: {label}" for label in ("alpha", "rho", "estimate")]
    yield from compare_in_base_r(r, names, ours, {"k": k}, _ELLIPTICAL_TAIL, 1e-6)


def hall_tajvidi(r: R, sample: Sample) -> Iterator[Comparison]:
    """evd has their raw estimator, but takes its hull on a grid."""
    t = 0.25, 0.5, 0.75

    def ours() -> list[float]:
        _check_size(sample)
        x, y = sample.ascending[:, int(np.ceil(0.75 * sample.n)) - 1]
        chance = cotail.maxima_cdf(sample, x, y, method="hall-tajvidi")
        return [*cotail.pickands(sample, method="hall-tajvidi").pickands(t), float(chance)]

    names = [f"PICKANDS hall-tajvidi, convex: A({each})" for each in t]
    names.append("MAXIMA_CDF hall-tajvidi, at the upper quartiles")
    yield from compare_in_base_r(r, names, ours, {}, _CONVEX_PICKANDS, _EXACT)


def _check_size(sample: Sample) -> None:
    if sample.n > _MOST_ROWS:
        raise CotailError(f"These lines of R are too slow on over {_MOST_ROWS:,} rows.")
