"""SciPy's continuous distributions, and plain numbers, where a distribution is expected."""

import math
import reprlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from wearout.errors import InputError
from wearout.model.arrays import Array, Number
from wearout.model.checks import NOT_NEGATIVE, checked
from wearout.model.distributions.base import Distribution, Positive, floats
from wearout.model.distributions.families import (
    Constant,
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    Weibull,
)
from wearout.model.distributions.tails import FAR, far_hazard, far_inverse


@dataclass(frozen=True)
class SciPy(Distribution):
    """A frozen continuous distribution of `scipy.stats`, the same for every row."""

    frozen: Any

    def _is_far(self, hazard: Array) -> Any:
        return (hazard > FAR) & (self.frozen.support()[1] == np.inf)

    def _far_hazard(self, x: Array) -> Array:
        return far_hazard(self.log_density, x)

    @np.errstate(all="ignore")
    def cumulative_hazard(self, x: Number) -> Array:
        x = floats(x)
        below = self.frozen.cdf(x)
        hazard = np.where(below < 0.5, -np.log1p(-below), -self.frozen.logsf(x))
        far = self._is_far(hazard) & np.isfinite(x)
        if far.any():
            exact = np.log(self._far_hazard(x[far])) - self.log_density(x[far])
            hazard[far] = np.where(np.isfinite(exact), exact, hazard[far])
        return floats(hazard)

    @np.errstate(all="ignore")
    def inverse_cumulative_hazard(self, hazard: Number) -> Array:
        hazard = floats(hazard)
        low, far = hazard < 0.7, self._is_far(hazard)
        x = np.empty(hazard.shape)
        x[low] = self.frozen.ppf(-np.expm1(-hazard[low]))
        x[~low] = self.frozen.isf(np.exp(-np.where(far, FAR, hazard)[~low]))
        if far.any():
            x[far] = far_inverse(self.log_density, self._far_hazard, x[far], hazard[far])
        return x

    @np.errstate(all="ignore")
    def log_density(self, x: Number) -> Array:
        return floats(self.frozen.logpdf(x))

    def expectation(self) -> Number:
        return float(self.frozen.mean())

    def final_hazard(self) -> Number:
        raise NotImplementedError

    def sample(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Array:
        return floats(self.frozen.rvs(size=size, random_state=rng))

    def positive(self) -> Distribution:
        return self if self.frozen.support()[0] >= 0 else Positive(self)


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
        raise InputError(f"{key}: {value.dist.name} with {given} has no positive values")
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
