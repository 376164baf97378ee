"""Chandrupatla's bracketing method, for many brackets at once.

SciPy's `find_root` is the same method, but it starts by evaluating both ends again and ends by
closing the bracket. Nested three deep, those evaluations would be most of the work.
"""

from collections.abc import Callable

import numpy as np

from wearout.model.arrays import Array, Index

_MAX_STEPS = 150
_PROOF = 1000  # tolerances to step past a root: enough to rise above rounding


@np.errstate(all="ignore")
def find_roots(
    function: Callable[[Index, Array], Array],
    ends: tuple[Array, Array],
    values: tuple[Array, Array],
    tolerance: Array | float,
    *,
    may_touch: bool = False,
) -> Array:
    """A sign change of `function(brackets, x)` between each pair of `ends`.

    Each answer is the last `x` at which its bracket was evaluated. If the function `may_touch` 0
    without changing sign, an answer stands only once the bracket has closed in on it.
    """
    (a, b), (fa, fb) = ends, values
    roots = np.empty(len(a))
    tolerance = np.broadcast_to(tolerance, roots.shape)
    active = np.arange(len(a))
    fraction = np.nan_to_num(fa / (fa - fb), nan=0.5).clip(0.05, 0.95)
    for _ in range(_MAX_STEPS):
        x = roots[active] = a + fraction * (b - a)
        fx = function(active, x)
        same = (fx > 0) == (fa > 0)
        c, fc = np.where(same, a, b), np.where(same, fa, fb)
        b, fb = np.where(same, b, a), np.where(same, fb, fa)
        a, fa = x, fx

        place, level = (a - b) / (c - b), (fa - fb) / (fc - fb)
        smooth = (level**2 < place) & ((1 - level) ** 2 < 1 - place)
        quadratic = fa / (fb - fa) * fc / (fb - fc)
        quadratic += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        fraction = np.where(smooth, quadratic, 0.5)

        least = tolerance[active] / np.abs(b - a)
        going = (fraction > least) & (np.abs(fx) > 0)
        if may_touch:
            unproven = ~going & (_PROOF * least < 0.1) & ~np.isnan(fx)
            fraction = np.where(unproven, _PROOF * least, fraction)
            going |= unproven
        if not going.all():
            if not going.any():
                break
            active, fraction = active[going], fraction[going]
            a, b, fa, fb = a[going], b[going], fa[going], fb[going]
    return roots
