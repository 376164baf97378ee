"""The inverse of a cumulative hazard, tabulated from the cumulative hazard alone.

SciPy's own inverses stop at a survival of 1e-308 at best, and many solve for one value at a time.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from wearout.errors import InputError
from wearout.model.arrays import Array, floats
from wearout.model.numerics.roots import find_roots

_LOWEST, _HIGHEST = 1e-18, 1e6  # cumulative hazards beyond these are extrapolated
_NODES = chebyshev.chebpts1(14)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1)).T
_TOLERANCE = 1e-10
_MAX_PIECES = 600
_FAR_OUT = np.log(100)


class Quantiles:
    """Chebyshev pieces in log u, of x stretched over the whole line. A rough piece is halved."""

    def __init__(
        self, cumulative_hazard: Callable[[Array], Array], low: float, high: float, median: float
    ) -> None:
        self._cumulative_hazard = cumulative_hazard
        self._low, self._high, self._median = low, high, median
        self._ladder, self._levels = self._bracketing_ladder()
        first, last = np.clip(self._levels[[1, -2]], np.log(_LOWEST), np.log(_HIGHEST))
        edges = np.unique(np.r_[-41:-8:4, -8:14:1].clip(first, last))
        while True:
            self._edges = edges
            halves = np.diff(edges)[:, None] / 2
            middles = edges[:-1, None] + halves
            stretched = self._solve(middles + halves * _NODES)
            self._series = stretched @ _TO_SERIES
            errors = self._errors(stretched, middles)
            rough = (errors > _TOLERANCE) & (halves[:, 0] > 1e-6)
            if not rough.any() or len(edges) > _MAX_PIECES:
                break
            # Far out, roughness is SciPy's density underflowing, and extrapolation does better.
            spoilt = rough & (middles[:, 0] > _FAR_OUT) & (halves[:, 0] < 0.1)
            end = edges[:-1][spoilt].min(initial=np.inf)
            edges = np.union1d(edges, middles[rough])
            edges = edges[edges <= end]
        if not (errors * halves[:, 0]).sum() < 1e-6:
            raise InputError("the SciPy distribution's cdf is too rough to integrate to six digits")

    def knots(self) -> Array:
        return floats(np.exp(self._edges[self._edges > np.log(1e-8)]))

    def __call__(self, hazard: Array) -> Array:
        level = np.log(hazard)
        inside = level.clip(self._edges[0], self._edges[-1])
        piece = np.searchsorted(self._edges[1:-1], inside)
        left, right = self._edges[piece], self._edges[piece + 1]
        local = (2 * inside - left - right) / (right - left)
        stretched = chebyshev.chebval(local, np.moveaxis(self._series[piece], -1, 0), tensor=False)
        if np.any(level != inside):
            stretched = stretched + self._beyond(level - inside)
        return self._unstretch(stretched)

    def _beyond(self, excess: Array) -> Array:
        """Going on as a power of u, which is exact for Weibull, lognormal and Pareto tails."""
        first, last = (chebyshev.chebder(self._series[piece]) for piece in (0, -1))
        widths = np.diff(self._edges)[[0, -1]]
        start = 2 * chebyshev.chebval(-1, first) / widths[0]
        before, end = 2 * chebyshev.chebval([-1, 1], last) / widths[1]
        power = np.nan_to_num(np.log(end / before) / widths[1]).clip(-1, 1)
        above = np.abs(end) * excess * special.exprel(power * excess)
        return floats(np.nan_to_num(np.where(excess > 0, above, np.abs(start) * excess)))

    def _unstretch(self, y: Array) -> Array:
        low, high, median = self._low, self._high, self._median
        if np.isfinite(low) and np.isfinite(high):
            return floats(low + (high - low) * special.expit(y))
        if np.isfinite(low):
            return floats(low + (median - low) * np.exp(y))
        if np.isfinite(high):
            return floats(high - (high - median) * np.exp(-y))
        return floats(median + (abs(median) or 1.0) * np.sinh(y))

    def _level(self, y: Array) -> Array:
        return np.log(self._cumulative_hazard(self._unstretch(y)))

    def _bracketing_ladder(self) -> tuple[Array, Array]:
        """Stretched values, and their log u, as far to each side as SciPy's answers still rise."""
        steps = np.geomspace(1e-6, 600, 250)
        ladder = np.r_[-steps[::-1], 0, steps]
        levels = self._level(ladder)
        sound = np.isfinite(levels[1:] + levels[:-1]) & (np.diff(levels) >= 0)
        lower, upper = np.split(sound, 2)
        down, up = lower[::-1].cumprod().sum(), upper.cumprod().sum()
        kept = slice(len(steps) - down, len(steps) + up + 1)
        return ladder[kept], levels[kept]

    def _solve(self, levels: Array) -> Array:
        wanted = levels.ravel()
        right = np.searchsorted(self._levels, wanted).clip(1, len(self._levels) - 1)
        roots = find_roots(
            lambda which, y: self._level(y) - wanted[which],
            (self._ladder[right - 1], self._ladder[right]),
            (self._levels[right - 1] - wanted, self._levels[right] - wanted),
            1e-14 * np.abs(self._ladder[right]).clip(1e-3),
        )
        return roots.reshape(levels.shape)

    def _errors(self, stretched: Array, levels: Array) -> Array:
        """Each piece's error relative to x. One of little probability may be less exact."""
        centre, miss = stretched.mean(axis=1), np.abs(self._series[:, -2:]).sum(axis=1)
        x = self._unstretch(centre)
        error = np.abs(self._unstretch(centre + miss) - x) / (np.abs(x) + abs(self._median))
        hazard = np.exp(levels[:, 0])
        return floats(error * np.minimum(1, np.minimum(1e3 * hazard, (5 / hazard) ** 2)))
