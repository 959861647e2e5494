"""Fewer scenarios that give nearly the same figures, for a sheet to hold."""

import heapq
import itertools

import numpy as np

from cotail.numerics import Array, Indices, floats

_PRICED = 12.0  # the hazard beyond which detail matters less and less


def merge(amounts: Array, weights: Array, size: int) -> tuple[Array, Array]:
    """At most ``size`` weighted means of neighbours among ``amounts`` [line, scenario].

    Boxes on the scale of hazards are halved, the widest first, so rare claims keep their detail.
    """
    if weights.size <= size:
        return amounts, weights
    hazards = np.array([_hazards(line, weights) for line in amounts])
    of_total = _hazards(amounts.sum(axis=0), weights)
    # Many lines cannot all keep their detail, so the total's comes first.
    places = np.vstack(
        [
            hazards / (1 + (hazards.max(axis=0) / _PRICED) ** 4),
            2 * len(amounts) * _PRICED * np.arctan(of_total / _PRICED),
        ]
    )
    turns = itertools.count()

    def box(members: Indices) -> tuple[float, int, Indices]:
        return -float(np.ptp(places[:, members], axis=1).max()), next(turns), members

    boxes = [box(np.arange(weights.size))]
    while len(boxes) < size and boxes[0][0] < -1e-9:
        members = heapq.heappop(boxes)[2]
        widest = places[np.ptp(places[:, members], axis=1).argmax(), members]
        upper = widest > (widest.min() + widest.max()) / 2
        for part in (members[upper], members[~upper]):
            heapq.heappush(boxes, box(part))
    groups = np.empty(weights.size, np.intp)
    for number, (_, _, members) in enumerate(boxes):
        groups[members] = number
    totals = floats(np.bincount(groups, weights))
    # Measured from one member, so that equal amounts, such as a cap, stay exact.
    firsts = amounts[:, [members[weights[members].argmax()] for _, _, members in boxes]]
    shifts = [np.bincount(groups, weights * line) for line in amounts - firsts[:, groups]]
    return firsts + np.array(shifts) / totals, totals


def _hazards(line: Array, weights: Array) -> Array:
    """Equal amounts get the same."""
    _, places = np.unique(-line, return_inverse=True)
    masses = np.bincount(places, weights)
    return floats(-np.log(masses.cumsum() - masses / 2)[places])
