"""The two bilogistic deviances in base R. evd finds their root too loosely for a long sample."""

# With y = −log F and signed parameters a and b, q solves (1 + a) y₁ q^a = (1 + b) y₂ (1 − q)^b.
# ``seen`` marks the amounts that enter by their density, and ``slope`` is |dy/dx| there.
_DEVIANCE = """\
a <- sign * p$alpha; b <- sign * p$beta
gap <- function(s, y) log((1 + a) * y[1] / ((1 + b) * y[2])) +
  a * plogis(s, log.p = TRUE) - b * plogis(-s, log.p = TRUE)
s <- apply(y, 1, function(y) uniroot(gap, c(-9, 9), y = y, extendInt = "yes", tol = 1e-13)$root)
q <- plogis(s); r <- plogis(-s)
l1 <- (sign > 0) - sign * q^(1 + a); l2 <- (sign > 0) - sign * r^(1 + b)
l12 <- -sign * (1 + a) * q^a / (y[, 2] * (a / q + b / r))
density <- l1^seen[, 1] * l2^seen[, 2] - l12 * seen[, 1] * seen[, 2]
-2 * (sum(log(density) - y[, 1] * l1 - y[, 2] * l2) + sum(log(slope[seen])))"""

_MARGINS = """\
scale <- c(p$scale1, p$scale2); shape <- c(p$shape1, p$shape2); z <- t({data})
"""
_MAXIMA = """\
w <- 1 + shape * (z - c(p$loc1, p$loc2)) / scale
y <- t(w^(-1 / shape)); slope <- y / t(w * scale); seen <- y > -1
"""
_THRESHOLD = """\
u <- {thresholds}; w <- 1 + shape * pmax(z - u, 0) / scale
above <- rowSums(z > u) / (ncol(z) + 1) * w^(-1 / shape)
y <- t(-log1p(-above)); slope <- t(above / (1 - above) / (w * scale)); seen <- t(z > u)
"""
_SIGNS = {"bilog": -1, "negbilog": 1}


def exact_deviance(model: str, data: str, thresholds: str | None = None) -> str | None:
    """Lines of R that need the parameters as a list ``p``. None for any other model."""
    if model not in _SIGNS:
        return None
    margins = _MAXIMA if thresholds is None else _THRESHOLD.format(thresholds=thresholds)
    return f"sign <- {_SIGNS[model]}\n{_MARGINS.format(data=data)}{margins}{_DEVIANCE}"
