"""The paper's example. Its eq. (3) is the general model's cost rate for this scenario."""

from dataclasses import dataclass
from typing import ClassVar

from wearout.model import Normal, Number, Policy, Repair, Replacement, Scenario, Weibull
from wearout.model.scenario.policy import Setting
from wearout.papers.checks import Inputs


@dataclass(frozen=True)
class Example(Inputs):
    """A share p of repairs is `minimal`, and the rest make the unit new."""

    SYMBOLS: ClassVar = {
        "minimal": "p",
        "repair_sd": "σ₁",
        "estimate_sd": "σ₂",
        "replacement_cost": "c₀",
        "shape": "β",
        "repair_limit": "L",
    }
    minimal: Number
    repair_sd: Number
    replacement_cost: Number
    shape: Number
    scale: float
    repair_mean: float
    estimate_sd: float
    repair_limit: Setting = "optimize"

    def scenario(self) -> Scenario:
        return Scenario(
            events=Weibull(self.shape, self.scale),
            repair=Repair(
                cost=Normal(self.repair_mean, self.repair_sd),
                estimate_sd=self.estimate_sd,
                renews=1 - self.minimal,
            ),
            replacement=Replacement(preventive_cost=self.replacement_cost),
            policy=Policy(repair_limit=self.repair_limit),
        )
