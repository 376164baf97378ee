"""The paper's example, once as the policy that it describes and once as its eq. (12)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import ndtri

from wearout.model import (
    Damage,
    Exponential,
    Normal,
    Number,
    Policy,
    Repair,
    Replacement,
    Scenario,
    Weibull,
)
from wearout.model.scenario.policy import Setting
from wearout.papers.checks import Inputs


@dataclass(frozen=True)
class Example(Inputs):
    """Shocks come at the rate λt. A share p does damage; δ of the rest are too dear to mend."""

    SYMBOLS: ClassVar = {"intensity": "λ", "damaging": "p", "refused": "δ", "age": "T"}
    intensity: Number
    damaging: Number
    refused: Number
    preventive_cost: float
    failure_cost: float
    threshold: float
    mean_damage: float
    repair_mean: float
    repair_sd: float
    age: Setting = "optimize"

    @property
    def repair_limit(self) -> Number:
        return self._limit(self.repair_mean)

    def refused_at(self, limit: float) -> Number:
        """δ = P(Y > L)."""
        return Normal(self.repair_mean, self.repair_sd).survival(np.asarray(limit))

    def described(self) -> Scenario:
        return self._scenario(self.repair_mean)

    def as_printed(self) -> Scenario:
        """Eq. (12), which charges the mean μ for every minor failure, repaired or not.

        The policy pays E[Y; Y ≤ L] = μ(1 − δ) − σφ(z) for each. So eq. (12) is the same policy on
        dearer repairs: those whose mean makes that bill equal to μ.
        """
        density = np.exp(-(ndtri(self.refused) ** 2) / 2) / np.sqrt(2 * np.pi)
        return self._scenario((self.repair_mean + self.repair_sd * density) / (1 - self.refused))

    def _limit(self, repair_mean: Number) -> Number:
        limit: Number = repair_mean - self.repair_sd * ndtri(self.refused)
        return limit

    def _scenario(self, repair_mean: Number) -> Scenario:
        return Scenario(
            events=Weibull(shape=2, scale=np.sqrt(2 / self.intensity)),
            damage=Damage(self.damaging, Exponential(self.mean_damage), self.threshold),
            repair=Repair(cost=Normal(repair_mean, self.repair_sd)),
            replacement=Replacement(self.preventive_cost, self.failure_cost),
            policy=Policy(age=self.age, repair_limit=self._limit(repair_mean)),
        )
