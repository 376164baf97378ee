"""Distributions of lifetimes, damages and costs."""

from wearout.model.distributions.base import Constant, Distribution, Positive
from wearout.model.distributions.families import (
    FAMILIES,
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    Weibull,
)
from wearout.model.distributions.foreign import SciPy, as_distribution, parameters_of

__all__ = [
    "FAMILIES",
    "Constant",
    "Distribution",
    "Exponential",
    "Gamma",
    "Lognormal",
    "Normal",
    "Positive",
    "SciPy",
    "Weibull",
    "as_distribution",
    "parameters_of",
]
