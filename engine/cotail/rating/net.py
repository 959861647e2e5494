"""The cedant's own terms, applied once: each line's cap and share, and the sums that layers see."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from cotail.numerics import Array, floats
from cotail.pricing.counts import Counts
from cotail.pricing.loss_model import ClaimScenarios, GuardedClaims, LossModel, level_passed
from cotail.rating.gross import GrossClaims
from cotail.rating.lines import Line, kept, loss_and_expenses
from cotail.risk.minor_lines import MinorLines

# Pro-rata expenses have no limit and may have no variance. They stop at the level that is passed
# this often a year.
_RAREST_EXPENSES = 1e-6


def net_model(gross: GrossClaims, count_size: float, far_amounts: Array) -> LossModel:
    """``far_amounts`` show which of the listing's lines are minor. Only those lines are in the
    model's ``line_amounts``: a profile may add expenses after them."""
    lines = gross.lines
    listed = far_amounts.size
    counts = Counts(float(gross.frequencies.sum()), count_size)
    weights = gross.frequencies / counts.mean
    amounts = kept(lines, gross.amounts)
    minor = _minor_lines(lines, np.pad(far_amounts, (0, len(lines) - listed)))
    estimate = _claims(lines, minor, _sums(lines, minor, amounts), weights, counts)
    if any(line.is_expense for line in lines):
        most = level_passed(estimate.expenses, weights, _RAREST_EXPENSES / counts.mean)
        estimate = replace(estimate, most_expenses=most)
    is_expense = tuple(line.is_expense for line in lines[:listed])
    return LossModel(
        estimate, amounts[:listed], is_expense, partial(_draws, gross, minor, estimate)
    )


def _draws(
    gross: GrossClaims, minor: MinorLines | None, estimate: ClaimScenarios
) -> ClaimScenarios:
    def sums(amounts: Array) -> Array:
        return _sums(gross.lines, minor, kept(gross.lines, amounts)).swapaxes(0, 1)

    values, frequencies = gross.draws(sums)
    counts = estimate.counts
    draws = _claims(gross.lines, minor, values.swapaxes(0, 1), frequencies / counts.mean, counts)
    return replace(draws, most_expenses=estimate.most_expenses)


def _minor_lines(lines: tuple[Line, ...], far_amounts: Array) -> MinorLines | None:
    sizes = kept(lines, far_amounts)
    is_loss = [not line.is_expense for line in lines]
    return MinorLines.among(sizes, float(sizes[is_loss].max()))


def _sums(lines: tuple[Line, ...], minor: MinorLines | None, amounts: Array) -> Array:
    """The loss and the expenses or, with minor lines, the amounts of ``GuardedClaims``."""
    if minor is None:
        return loss_and_expenses(lines, amounts)
    main_lines = [line for line, is_minor in zip(lines, minor.is_minor) if not is_minor]
    main_sums = loss_and_expenses(main_lines, amounts[~minor.is_minor])
    return floats([*main_sums, *amounts[minor.is_minor]])


def _claims(
    lines: tuple[Line, ...], minor: MinorLines | None, sums: Array, weights: Array, counts: Counts
) -> ClaimScenarios:
    if minor is None:
        return ClaimScenarios(sums[0], sums[1], weights, counts)
    is_expense = np.array([line.is_expense for line in lines])[minor.is_minor]
    guarded = GuardedClaims(minor, sums, is_expense)
    loss, expenses = guarded.loss_and_expenses(retention=math.inf)
    return ClaimScenarios(loss, expenses, weights, counts, guarded=guarded)
