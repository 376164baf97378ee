"""What the model and the simulator ask of a distribution."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from wearout.model.arrays import Array, Number


class Distribution(ABC):
    """A distribution of lifetimes, damages or costs. Arguments broadcast against its parameters.

    It is described by its cumulative hazard H(x) = −log P(X > x), which keeps full precision in
    both tails, also where the survival probability itself is too small for a double.
    """

    name: ClassVar[str]

    @abstractmethod
    def cumulative_hazard(self, x: Number) -> Array: ...

    @abstractmethod
    def inverse_cumulative_hazard(self, hazard: Number) -> Array: ...

    @abstractmethod
    def log_density(self, x: Number) -> Array: ...

    @abstractmethod
    def expectation(self) -> Number: ...

    @abstractmethod
    def final_hazard(self) -> Number:
        """The limit of the hazard rate at the end of the support."""

    def hazard(self, x: Number) -> Array:
        return np.exp(self.log_density(x) + self.cumulative_hazard(x))

    def density(self, x: Number) -> Array:
        return np.exp(self.log_density(x))

    def cdf(self, x: Number) -> Array:
        return -np.expm1(-self.cumulative_hazard(x))

    def survival(self, x: Number) -> Array:
        return np.exp(-self.cumulative_hazard(x))

    def sample(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Array:
        return self.inverse_cumulative_hazard(rng.standard_exponential(size))

    def positive(self) -> "Distribution":
        """This distribution as a time or a damage, neither of which can be negative."""
        return self


@dataclass(frozen=True)
class Positive(Distribution):
    """`whole`, given that it is above zero."""

    whole: Distribution

    def _cut(self) -> Array:
        return self.whole.cumulative_hazard(0.0)

    def cumulative_hazard(self, x: Number) -> Array:
        return self.whole.cumulative_hazard(np.maximum(x, 0)) - self._cut()

    def inverse_cumulative_hazard(self, hazard: Number) -> Array:
        return np.maximum(self.whole.inverse_cumulative_hazard(hazard + self._cut()), 0)

    def log_density(self, x: Number) -> Array:
        return np.where(x >= 0, self.whole.log_density(x) + self._cut(), -np.inf)

    def hazard(self, x: Number) -> Array:
        return self.whole.hazard(x)

    def expectation(self) -> Number:
        raise NotImplementedError

    def final_hazard(self) -> Number:
        return self.whole.final_hazard()


def floats(value: Any) -> Array:
    return np.asarray(value, dtype=float)
