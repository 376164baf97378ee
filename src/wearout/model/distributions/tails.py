"""The far upper tail, where a survival probability underflows but a log density does not.

A thousand repairs in a cycle means a cumulative hazard of a thousand, or a survival of 1e-435.
"""

from collections.abc import Callable

import numpy as np

from wearout.model.arrays import Array

# Up to this cumulative hazard, survival functions and their inverses are trusted.
FAR = 30.0

_NODES, _WEIGHTS = np.polynomial.laguerre.laggauss(12)
_STEP = 1e-6


def far_hazard(log_density: Callable[[Array], Array], x: Array) -> Array:
    """1 / ∫ f(s)/f(x) ds from x on, by Gauss–Laguerre quadrature in log s."""
    here = log_density(x)
    decay = (here - log_density(x * np.exp(_STEP))) / _STEP - 1
    total = np.zeros_like(here)
    for node, weight in zip(_NODES, _WEIGHTS, strict=True):
        stretch = node / decay
        total += weight * np.exp(log_density(x * np.exp(stretch)) - here + stretch + node)
    return np.asarray(decay / (x * total))


def far_inverse(
    log_density: Callable[[Array], Array], hazard: Callable[[Array], Array], start: Array, to: Array
) -> Array:
    """Where the cumulative hazard reaches `to`, by Newton's method on log–log axes from `start`."""
    x = start
    for _ in range(50):
        rate = hazard(x)
        reached = np.log(rate) - log_density(x)
        step = np.log(to / reached) * reached / (rate * x)
        x = np.where(np.isfinite(step), x * np.exp(step), np.inf)
        if not np.any(np.abs(step) > 1e-9):
            break
    return x
