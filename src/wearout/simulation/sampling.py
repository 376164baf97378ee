"""Random values and event times, from NumPy and SciPy rather than from the model's own code."""

from collections.abc import Callable
from typing import Any

import numpy as np

from wearout.model import (
    Array,
    Constant,
    Distribution,
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    Weibull,
)
from wearout.model.distributions import Positive, SciPy

Sampler = Callable[[int], Array]

# Beyond this many expected events SciPy's survival probabilities underflow.
_SCIPY_REACH = 600.0


def sampler(distribution: Distribution, rng: np.random.Generator) -> Sampler:
    """A function that draws so many independent values."""
    match distribution:
        case Constant(value):
            return lambda count: np.full(count, value, dtype=float)
        case Exponential(mean):
            return lambda count: mean * rng.standard_exponential(count)
        case Weibull(shape, scale):
            return lambda count: scale * rng.weibull(shape, count)
        case Gamma(shape, scale):
            return lambda count: rng.gamma(shape, scale, count)
        case Normal(mean, sd):
            return lambda count: rng.normal(mean, sd, count)
        case Lognormal(mu, sigma):
            return lambda count: rng.lognormal(mu, sigma, count)
        case SciPy(frozen):
            return lambda count: frozen.rvs(size=count, random_state=rng)
    clock = Clock(distribution)  # a lifetime is the age at the first event
    return lambda count: clock.age_at(rng.standard_exponential(count))


class Clock:
    """Converts between age and exposure, the number of events expected by that age.

    Counted in exposure, the gaps between events are standard exponential at any age.
    """

    def __init__(self, lifetime: Distribution) -> None:
        self._lifetime = lifetime

    @np.errstate(divide="ignore", over="ignore")
    def exposure_at(self, age: float) -> float:
        match self._lifetime:
            case Exponential(mean):
                return float(age / mean)
            case Weibull(shape, scale):
                return float(np.power(age / scale, shape))
        frozen = _frozen(self._lifetime)
        exposure = float(-frozen.logsf(age))
        if exposure > _SCIPY_REACH and age < frozen.support()[1]:
            return float(self._lifetime.cumulative_hazard(age))
        return exposure + float(frozen.logsf(0))

    def age_at(self, exposure: Array) -> Array:
        match self._lifetime:
            case Exponential(mean):
                return mean * exposure
            case Weibull(shape, scale):
                return np.asarray(scale * exposure ** (1 / shape))
        frozen = _frozen(self._lifetime)
        from_minus_infinity = exposure - frozen.logsf(0)
        ages = np.maximum(frozen.isf(np.exp(-np.minimum(from_minus_infinity, _SCIPY_REACH))), 0.0)
        far = from_minus_infinity > _SCIPY_REACH
        if far.any():
            ages[far] = self._lifetime.inverse_cumulative_hazard(exposure[far])
        return np.asarray(ages)


def _frozen(distribution: Distribution) -> Any:
    from scipy import stats  # slow to import, and the papers' scenarios do without it

    match distribution:
        case Gamma(shape, scale):
            return stats.gamma(shape, scale=scale)
        case Normal(mean, sd):
            return stats.norm(mean, sd)
        case Lognormal(mu, sigma):
            return stats.lognorm(sigma, scale=np.exp(mu))
        case Positive(whole):
            return _frozen(whole)
        case SciPy(frozen):
            return frozen
    raise TypeError(f"the simulator does not know {type(distribution).__name__}")
