"""The paper's example. Its eqs. (21) and (22) are the general model's for this scenario."""

from dataclasses import dataclass
from typing import ClassVar

from wearout.model import Fatal, Number, Policy, Repair, Replacement, Scenario, Weibull
from wearout.model.scenario.policy import Setting
from wearout.papers.checks import Inputs


@dataclass(frozen=True)
class Example(Inputs):
    """A share p₂ of failures is fatal. Replace at the k-th of the others, or at age t_p."""

    SYMBOLS: ClassVar = {"shape": "α", "fatal_share": "p₂", "repairs": "k", "age": "tₚ"}
    shape: Number
    scale: float
    fatal_share: Number
    repair_cost: float
    preventive_cost: float
    failure_cost: float
    preventive_time: float
    failure_time: float
    min_availability: float | None
    repairs: Setting = "optimize"
    age: Setting = "optimize"

    def scenario(self) -> Scenario:
        return Scenario(
            events=Weibull(self.shape, self.scale),
            fatal=Fatal(self.fatal_share),
            repair=Repair(self.repair_cost),
            replacement=Replacement(
                self.preventive_cost, self.failure_cost, self.preventive_time, self.failure_time
            ),
            policy=Policy(age=self.age, repairs=self.repairs),
            min_availability=self.min_availability,
        )
