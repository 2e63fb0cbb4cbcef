"""Arithmetic on weights (see `convolution`), all of them log-concave sequences."""

import numpy as np

from analytic.jit import Floats, compiled
from analytic.queueing.convolution import add_scaled

_NEGLIGIBLE = 1e-30


@compiled
def mode_of(weights: Floats) -> int:
    mode = 0
    for n in range(1, len(weights)):
        if weights[n] > weights[mode]:
            mode = n
    return mode


@compiled
def mean_of(weights: Floats) -> float:
    total, moment = 0.0, 0.0
    for n in range(len(weights)):
        total += weights[n]
        moment += n * weights[n]
    return moment / total


@compiled
def _trimmed(weights: Floats) -> Floats:
    """Scaled to peak at 1, with negligible entries zeroed and the zeros at the end cut off."""
    peak, end = max(weights[mode_of(weights)], 1e-300), 1
    for n in range(len(weights)):
        weights[n] /= peak
        if weights[n] < _NEGLIGIBLE:
            weights[n] = 0.0
        else:
            end = n + 1
    return weights[:end]


@compiled
def from_rates(rates: Floats) -> Floats:
    """The weights of a station that passes rates[n] × the reference when it holds n pallets.

    Rates never fall as n grows. Building outward from the mode, nothing can overflow.
    """
    weights, mode = np.zeros(len(rates)), 0
    while mode + 1 < len(rates) and rates[mode + 1] < 1.0:
        mode += 1
    weights[mode] = 1.0
    for n in range(mode, 0, -1):
        weights[n - 1] = weights[n] * rates[n]
    for n in range(mode + 1, len(rates)):
        weights[n] = weights[n - 1] / rates[n]
    return _trimmed(weights)


@compiled
def to_rates(weights: Floats, rates: Floats) -> None:
    """The inverse of `from_rates`. A population beyond the weights is passed on at once."""
    for n in range(1, len(rates)):
        if n < len(weights):
            rates[n] = weights[n - 1] / weights[n] if weights[n] > 0.0 else 0.0
        else:
            rates[n] = np.inf if weights[-1] > 0.0 else 0.0


@compiled
def convolve(left: Floats, right: Floats, size: int) -> Floats:
    """The weights of two sets of stations together, up to n = size - 1."""
    together = np.zeros(min(size, len(left) + len(right) - 1))
    for n in range(min(len(left), len(together))):
        if left[n] > 0.0:
            add_scaled(together[n:], left[n], right)
    return _trimmed(together)


@compiled
def fewest_pallets(weights: Floats, ratio: float) -> int:
    """The least N with G(N-1) / G(N) >= ratio, a ratio just below 1; len(weights) if none is."""
    pallets = mode_of(weights) + 1
    while pallets > 1 and weights[pallets - 2] >= ratio * weights[pallets - 1] > 0.0:
        pallets -= 1
    return pallets


@compiled
def _joint(left: Floats, right: Floats, n: int) -> float:
    total = 0.0
    for k in range(max(0, n - len(right) + 1), min(n + 1, len(left))):
        total += left[k] * right[n - k]
    return total


@compiled
def fewest_together(left: Floats, right: Floats, ratio: float, size: int) -> int:
    """`fewest_pallets` of two sets of stations, by bisection; `size` if no smaller N will do."""
    middle = mode_of(left) + mode_of(right)
    too_few, enough = 0, size
    while enough - too_few > 1:
        pallets = (too_few + enough) // 2
        fewer, these = _joint(left, right, pallets - 1), _joint(left, right, pallets)
        # Far out in either tail the weights vanish, and only the side tells.
        if fewer >= ratio * these if max(fewer, these) > _NEGLIGIBLE**0.5 else pallets > middle:
            enough = pallets
        else:
            too_few = pallets
    return enough
