"""Other readings of the ``layers`` table."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from cotail.pricing.cautions import percentage_notes
from cotail.pricing.layer import Expenses, Layer
from cotail.submission.layers import EXPENSES, LOADING, RATE, REINSTATEMENTS
from cotail.submission.other_readings.reading import OtherReading
from cotail.submission.submission import Submission
from cotail.tables.values import Percent
from cotail.wording import plain_number

_OUT_OF_SCALE = 100  # how far a layer lies from every claim before its unit is in doubt
_LOWEST_USUAL_RATE = 0.2  # of a paid reinstatement; premium rates are lower
_UNITS = {1e3: "thousands", 1e6: "millions"}


def other_readings(submission: Submission) -> Iterator[OtherReading]:
    checks = [_small_terms, _small_corridors, _exhaustion_points, _percentages]
    checks += [_loadings_as_factors, _low_rates, _free_by_default, _empty_in_a_frame]
    if submission.optional_record:
        checks = [_unit, *checks, _expenses]
    for check in checks:
        yield from check(submission)


def _with(submission: Submission, layers: Sequence[Layer]) -> Submission:
    return replace(submission, layers=tuple(layers))


def _with_rates(layer: Layer, rates: Sequence[float]) -> Layer:
    return replace(layer, terms=replace(layer.terms, rates=tuple(rates)))


def _unit(submission: Submission) -> Iterator[OtherReading]:
    sizes = submission.record.experience.sizes
    if not (sizes > 0).any():
        return
    typical, large, largest = np.quantile(sizes[sizes > 0], [0.5, 0.95, 1])
    factors = []
    for layer in submission.layers:
        reach = layer.retention or layer.terms.limit
        too_small = _OUT_OF_SCALE * reach < typical
        too_large = layer.retention > max(10 * largest, 5 * _OUT_OF_SCALE * typical)
        options = [scale ** (1 if too_small else -1) for scale in _UNITS]
        nearest = min(options, key=lambda factor: abs(math.log(factor * reach / large)))
        factors.append(nearest if too_small or too_large else 1)
    if (odd := next((row for row, factor in enumerate(factors) if factor != 1), None)) is None:
        return
    factor = factors[odd]
    unit = (
        f"layers are in {_UNITS[factor]}"
        if factor > 1
        else f"claims are in {_UNITS[round(1 / factor)]}"
    )
    yield OtherReading(
        f"Check Retention and Limit: {submission.layers[odd].cover[:50]} is far from claims that "
        f"are typically {plain_number(typical)}.",
        f"If the {unit}",
        partial(_with, submission, list(map(Layer.scaled, submission.layers, factors))),
    )


def _small_terms(submission: Submission) -> Iterator[OtherReading]:
    """An amount that is tiny beside its layer's others, as an AAD of 2 is beside 1m xs 1m."""
    for name, title in (("limit", "Limit"), ("aad", "AAD"), ("aal", "AAL")):
        layers, seen = list(submission.layers), ""
        for row, layer in enumerate(layers):
            amount, terms = getattr(layer.terms, name), layer.terms
            usual = layer.retention if name == "limit" else min(layer.retention, terms.limit)
            if 0 < _OUT_OF_SCALE * amount < usual:
                factor = min(_UNITS, key=lambda each: abs(math.log(each * amount / usual)))
                layers[row] = replace(layer, terms=replace(terms, **{name: factor * amount}))
                seen = f"{plain_number(amount, 10)} is tiny beside {plain_number(usual, 10)}"
                unit = _UNITS[factor]
        if seen:
            reread = partial(_with, submission, layers)
            yield OtherReading(f"Check {title}: {seen}.", f"If it is in {unit}", reread)


def _small_corridors(submission: Submission) -> Iterator[OtherReading]:
    """Corridors are often stated as loss ratios."""
    for layer in submission.layers:
        corridor = layer.as_written.terms.corridor
        if corridor and _OUT_OF_SCALE * corridor.end < min(layer.retention, layer.terms.limit):
            end = plain_number(corridor.end, 10)
            yield OtherReading(
                f"Check Corridor to: {end} is tiny beside {layer.cover[:50]}. A corridor's ends "
                "are amounts, so multiply a loss ratio by the premium."
            )
            return


def _loadings_as_factors(submission: Submission) -> Iterator[OtherReading]:
    cells = submission.tables["layers"].cells(LOADING)
    layers = list(submission.layers)
    seen = None
    for row, (cell, layer) in enumerate(zip(cells, layers)):
        rule = layer.premium_rule
        if 1 <= rule.loading < 2 and not (isinstance(cell, Percent) or "%" in str(cell)):
            layers[row] = replace(layer, premium_rule=replace(rule, loading=rule.loading - 1))
            seen = rule.loading
    if seen:
        yield OtherReading(
            f"Check Loading: {seen:g} adds {seen:.0%} to the expected loss.",
            "As a factor on it",
            partial(_with, submission, layers),
        )


def _exhaustion_points(submission: Submission) -> Iterator[OtherReading]:
    layers = submission.layers
    tops = [layer.as_written.terms.limit for layer in layers]
    stacked = len(layers) > 1 and tops[:-1] == [layer.as_written.retention for layer in layers[1:]]
    if stacked and all(0 < layer.retention < layer.terms.limit for layer in layers):
        narrowed = [
            replace(layer, terms=replace(layer.terms, limit=layer.terms.limit - layer.retention))
            for layer in layers
        ]
        yield OtherReading(
            "Check Limit: each is the next layer's retention, so it looks like the top of the "
            "layer and not its width.",
            "As tops",
            partial(_with, submission, narrowed),
        )


def _percentages(submission: Submission) -> Iterator[OtherReading]:
    layers = submission.layers
    for note in percentage_notes(rate=[rate for layer in layers for rate in layer.terms.rates]):
        rescaled = [_with_rates(each, [rate / 100 for rate in each.terms.rates]) for each in layers]
        yield OtherReading(note, "As percentages", partial(_with, submission, rescaled))
    for name in ("loading", "sd_loading"):
        loadings = [getattr(layer.premium_rule, name) for layer in layers]
        for note in percentage_notes(loading=loadings):
            rescaled = [
                replace(layer, premium_rule=replace(layer.premium_rule, **{name: loading / 100}))
                for layer, loading in zip(layers, loadings)
            ]
            yield OtherReading(note, "As percentages", partial(_with, submission, rescaled))


def _low_rates(submission: Submission) -> Iterator[OtherReading]:
    entries, layers = submission.tables["layers"], list(submission.layers)
    for row, (cell, layer) in enumerate(zip(entries.cells(RATE), submission.layers)):
        text = str(cell).strip()
        if re.fullmatch("[01],1|1,0", text) and layer.terms.reinstatements == 2:
            layers[row] = _with_rates(layer, list(map(float, text.split(","))))
            yield OtherReading(
                f'Check Rate: "{text}" was read as {layer.terms.rates[0]:.0%} for each '
                "reinstatement.",
                f"As the list {text.replace(',', ';')}",
                partial(_with, submission, layers),
            )
            return
    low = [
        given and 0 < max(layer.terms.rates) < _LOWEST_USUAL_RATE
        for given, layer in zip(entries.given(RATE), layers)
    ]
    if any(low):
        rate = plain_number(100 * max(layers[low.index(True)].terms.rates), 4)
        paid = [_with_rates(layer, [1]) if is_low else layer for layer, is_low in zip(layers, low)]
        yield OtherReading(
            f"Check Rate: {rate}% was read as the reinstatement rate. If it is the slip's premium "
            "rate, head it Quoted rate.",
            "With reinstatements at 100%",
            partial(_with, submission, paid),
        )


def _free_by_default(submission: Submission) -> Iterator[OtherReading]:
    entries = submission.tables["layers"]
    unstated = [
        0 < worded.count < math.inf and worded.rates is None and not has_rate
        for worded, has_rate in zip(entries[REINSTATEMENTS], entries.given(RATE))
    ]
    if any(unstated):
        pairs = zip(submission.layers, unstated)
        paid = [_with_rates(layer, [1]) if is_free else layer for layer, is_free in pairs]
        yield OtherReading(
            "Check Rate: it is not given, so the reinstatements are free.",
            "At 100%",
            partial(_with, submission, paid),
            only_if_material=True,
        )


def _empty_in_a_frame(submission: Submission) -> Iterator[OtherReading]:
    """pandas reads "n/a" and "None" as empty cells."""
    entries = submission.tables["layers"]
    is_empty = REINSTATEMENTS in entries.columns and REINSTATEMENTS not in entries
    if is_empty and entries.table.grid.is_frame and RATE not in entries:
        yield OtherReading(
            "Check Reinstatements: it is empty, which means unlimited and free. Write 0 for none."
        )


def _expenses(submission: Submission) -> Iterator[OtherReading]:
    stated = submission.tables["layers"].given(EXPENSES)
    if any(line.is_expense for line in submission.record.lines) and not stated.all():
        pairs = zip(submission.layers, stated)
        pro_rata = [
            layer if given else replace(layer, expenses=Expenses.PRO_RATA) for layer, given in pairs
        ]
        yield OtherReading(
            "Check Expenses: it is not given, so they are included in the loss.",
            "Pro rata in addition",
            partial(_with, submission, pro_rata),
            only_if_material=True,
        )
