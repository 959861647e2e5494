"""How many of the largest rows to use for dependence."""

import numpy as np

from cotail.sample import Sample

_AGREEMENT = 1.5  # in standard errors of the difference between two estimates


def chance_bias(k: float, n: int, joint: float, x: float = 1, y: float = 1) -> float:
    """Roughly what a count for λ(x, y) gains from unrelated extremes that share a row by chance."""
    return k / n * (x - joint) * (y - joint)


def dependence_k(sample: Sample, k: float | None) -> int:
    """``k`` checked, or else chosen from the data.

    The choice is the largest k from √n to 4√n whose estimate of λ(1, 1) agrees with that of every
    smaller k (Lepski's principle): as much data as the stable stretch allows. It also stops
    before coincidences would bias that estimate by half its standard error.
    """
    if k is not None:
        return sample.tail_size(k)
    root = sample.n**0.5
    deepest = max(min(4 * root, (sample.clear_of_floor + 1) / 4), 2)
    sizes = np.unique(np.geomspace(min(root, deepest), deepest, 9).round())
    joint_depths = np.sort(sample.tail_depths(sizes[-1]).max(axis=0))
    shares = np.minimum((joint_depths.searchsorted(sizes + 0.5) + 0.5) / (sizes + 1), 0.99)
    variances = shares * (1 - shares) * (1 - shares / 2)
    chosen = sizes[0]
    for i in range(1, sizes.size):
        if chance_bias(sizes[i], sample.n, shares[i]) > np.sqrt(variances[i] / sizes[i]) / 2:
            break
        noise = np.sqrt(variances[i] * (1 / sizes[:i] - 1 / sizes[i]))
        if (np.abs(shares[:i] - shares[i]) > _AGREEMENT * noise + 1 / sizes[:i]).any():
            break
        chosen = sizes[i]
    return sample.tail_size(chosen)
