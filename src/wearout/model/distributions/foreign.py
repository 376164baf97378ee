"""SciPy's continuous distributions, and plain numbers, where a distribution is expected."""

import math
import reprlib
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from wearout.errors import InputError
from wearout.model.arrays import Array, Number, floats
from wearout.model.checks import NOT_NEGATIVE, checked, placed
from wearout.model.distributions.base import Constant, Distribution, Positive
from wearout.model.distributions.families import (
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    Weibull,
)
from wearout.model.distributions.quantiles import Quantiles

# Beyond this cumulative hazard, a survival function computed as 1 − cdf has lost its digits.
_FAR = 12.0
_LATE_HAZARDS = np.array([1e5, 1e6])
_NODES, _WEIGHTS = np.polynomial.laguerre.laggauss(24)


@dataclass(frozen=True)
class SciPy(Distribution):
    """A frozen continuous distribution of `scipy.stats`, the same for every row."""

    frozen: Any

    @np.errstate(all="ignore")
    def cumulative_hazard(self, x: Number) -> Array:
        x = floats(x)
        below = np.maximum(self.frozen.cdf(x), 0)
        hazard = np.where(below < 0.5, -np.log1p(-below), -self.frozen.logsf(x))
        far = ~(hazard < _FAR) & (x > 0) & np.isfinite(x) & np.isinf(self.frozen.support()[1])
        if far.any():
            exact = np.log(self._far_hazard(x[far])) - self.log_density(x[far])
            hazard[far] = np.where(np.isfinite(exact), exact, hazard[far])
        return floats(hazard)

    def _far_hazard(self, x: Array) -> Array:
        """1 / ∫ f(s)/f(x) ds from x on, by Gauss–Laguerre quadrature in log s."""
        here = self.log_density(x)
        decay = (here - self.log_density(x * np.exp(1e-7))) / 1e-7 - 1
        stretch = _NODES[:, None] / decay
        logs = self.log_density(x * np.exp(stretch)) - here + stretch + _NODES[:, None]
        return floats(decay / (x * (_WEIGHTS @ np.nan_to_num(np.exp(logs)))))

    @np.errstate(all="ignore")
    def inverse_cumulative_hazard(self, hazard: Number) -> Array:
        return _quantiles(self)(floats(hazard))

    def knots(self) -> Array:
        return _quantiles(self).knots()

    @np.errstate(all="ignore")
    def log_density(self, x: Number) -> Array:
        return floats(self.frozen.logpdf(x))

    def expectation(self) -> Number:
        return float(self.frozen.mean())

    def final_hazard(self) -> Number:
        early, late = ages = self.inverse_cumulative_hazard(_LATE_HAZARDS)
        growth = np.log(late / early) / np.log(_LATE_HAZARDS[1] / _LATE_HAZARDS[0])
        if abs(growth - 1) < 1e-3:
            return float(self._far_hazard(ages)[1])
        return np.inf if growth < 1 else 0.0

    def sample(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Array:
        return floats(self.frozen.rvs(size=size, random_state=rng))

    def positive(self) -> Distribution:
        return self if self.frozen.support()[0] >= 0 else Positive(self)


@lru_cache(maxsize=64)
@np.errstate(all="ignore")
def _quantiles(distribution: SciPy) -> Quantiles:
    low, high = distribution.frozen.support()
    return Quantiles(distribution.cumulative_hazard, low, high, distribution.frozen.median())


def as_distribution(key: str, value: Any) -> Distribution:
    if isinstance(value, Distribution):
        return value
    if not hasattr(value, "dist"):
        return Constant(checked(key, value, NOT_NEGATIVE))
    if not hasattr(value, "logpdf"):
        raise InputError(f"{key}: the distribution must be continuous")
    low, high = value.support()
    if np.ndim(low) or not high > max(low, 0):
        given = reprlib.repr(parameters_of(value))
        raise InputError(
            f"{key}: {value.dist.name} with {given} is not a distribution of positive values"
        )
    with placed(f"{key}."):
        return _own_family(value) or SciPy(value)


def parameters_of(frozen: Any) -> dict[str, Any]:
    names = [*(frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    return dict(zip(names, frozen.args, strict=False)) | dict(frozen.kwds)


def _own_family(frozen: Any) -> Distribution | None:
    """The same distribution as one of ours, which have closed forms."""
    given = {"loc": 0, "scale": 1} | parameters_of(frozen)
    match type(frozen.dist).__name__, given["loc"]:
        case "norm_gen", mean:
            return Normal(mean, given["scale"])
        case "weibull_min_gen", 0:
            return Weibull(given["c"], given["scale"])
        case "expon_gen", 0:
            return Exponential(given["scale"])
        case "gamma_gen", 0:
            return Gamma(given["a"], given["scale"])
        case "lognorm_gen", 0:
            return Lognormal(math.log(given["scale"]), given["s"])
    return None
