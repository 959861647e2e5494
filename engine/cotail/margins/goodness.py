"""The Anderson–Darling test of a GPD or a GEV whose parameters were estimated."""

import math
from functools import cache

import numpy as np
from scipy import special

from cotail.numerics import Array, floats

_POOR_FIT = 0.01  # the p-value below which a fit gets a caution
_TERMS = 40
_LOG_ODDS = np.linspace(-45, 45, 721)
_FREQUENCIES = np.arange(0.2, 120, 0.4)


def anderson_darling(descending_hazards: Array) -> float:
    """A² of values that should be standard exponential."""
    hazards = np.clip(descending_hazards, 1e-12, 700)
    weights = 2 * np.arange(hazards.size) + 1
    return float(-hazards.size - (weights * (np.log(-np.expm1(-hazards[::-1])) - hazards)).mean())


def untied(descending: Array, lowest: float) -> Array:
    """Equal values spread evenly, halfway to their neighbours, so that rounding is no misfit.

    The smallest reach down to ``lowest``.
    """
    starts = np.flatnonzero(np.append(True, descending[1:] != descending[:-1]))
    if starts.size == descending.size:
        return descending
    values, counts = descending[starts], np.diff(starts, append=descending.size)
    below = (values - np.append(values[1:], lowest)) / 2
    above, below[-1] = np.append(below[0], below[:-1]), 2 * below[-1]
    place = (np.arange(descending.size) - starts.repeat(counts) + 0.5) / counts.repeat(counts)
    shifts = above.repeat(counts) - place * (above + below).repeat(counts)
    return floats(descending + shifts * (counts > 1).repeat(counts))


def fit_p_value(statistic: float, shape: float, *, located: bool) -> float:
    """From the limit law of A², a weighted sum of χ² variables, by Imhof's formula."""
    largest, angles, sizes = _imhof_terms(round(shape, 2), located)
    # Further out the quadrature repeats itself, and the tail is that of the largest term.
    near = min(statistic, 20 * largest)
    chance = 0.5 + float(np.sin(angles - near * _FREQUENCIES / 2) @ sizes)
    return min(max(chance, 1e-6), 1) * math.exp((near - statistic) / (2 * largest))


def poor_fit_notes(p_value: float | None, column: int, law: str, advice: str) -> tuple[str, ...]:
    if p_value is None or p_value >= _POOR_FIT:
        return ()
    return (f"Poor fit: column {column} does not follow a {law} (p = {p_value:.1g}). {advice}",)


@cache
def _imhof_terms(shape: float, located: bool) -> tuple[float, Array, Array]:
    weights = _limit_weights(shape, located)
    scaled = np.outer(_FREQUENCIES, weights)
    left_out = 1 / (_TERMS + 1)  # the mean of the remaining terms, which hardly vary
    angles = (np.arctan(scaled).sum(axis=1) + left_out * _FREQUENCIES) / 2
    step = _FREQUENCIES[1] - _FREQUENCIES[0]
    return weights[0], angles, step / (np.pi * _FREQUENCIES * (1 + scaled**2).prod(axis=1) ** 0.25)


def _limit_weights(shape: float, located: bool) -> Array:
    """A² is Σ Zⱼ² / (j(j + 1)), where Zⱼ belongs to the j-th Legendre polynomial. Estimation
    removes the part of Z that the scores explain (Durbin, 1973)."""
    uniform, shape = special.expit(_LOG_ODDS), shape or 1e-4
    mass = uniform * special.expit(-_LOG_ODDS) * (_LOG_ODDS[1] - _LOG_ODDS[0])
    # v is the reduced variate, and the log density is (1 + ξ)v − log σ, less e^v for a GEV.
    v = np.log(np.logaddexp(0, -_LOG_ODDS)) if located else -np.logaddexp(0, _LOG_ODDS)
    by_v, by_scale = 1 + shape - located * np.exp(v), -np.expm1(shape * v) / shape
    scores = [by_v * by_scale - 1, v - by_v * (v + by_scale) / shape, by_v * np.exp(shape * v)]
    basis = np.linalg.qr(np.transpose(scores[: 2 + located]) * np.sqrt(mass)[:, None])[0]
    j = np.arange(1, _TERMS + 1)
    legendre = np.polynomial.legendre.legvander(2 * uniform - 1, _TERMS)[:, 1:] * np.sqrt(2 * j + 1)
    explained = (legendre * np.sqrt(mass)[:, None]).T @ basis
    root = 1 / np.sqrt(j * (j + 1))
    covariance = (np.eye(_TERMS) - explained @ explained.T) * np.outer(root, root)
    return floats(np.linalg.eigvalsh(covariance)[::-1])
