"""The paper's claims, tried on the true optimum."""

import numpy as np
from numpy.typing import ArrayLike

from wearout.model import Array
from wearout.papers.checks import Outcome, Sweep, together
from wearout.papers.solving import cost_rate, quantities
from wearout.papers.yun import equations
from wearout.papers.yun.example import Example

TABLE: dict[str, list[float]] = {
    "minimal": [0.7, 0.8, 0.9],
    "repair_sd": [2, 4],
    "replacement_cost": [40, 60, 80],
    "shape": [2, 3, 4],
}
LIMITS = np.linspace(0, 100, 201)


def falls_with_minimal_repair(example: Example) -> Outcome:
    sweep = _along(example, minimal=np.linspace(0.05, 0.95, 19))
    return sweep.falls("L*", _best_limit(sweep))


def rises_with_replacement_cost(example: Example) -> Outcome:
    sweep = _along(example, replacement_cost=np.linspace(20, 200, 19))
    return sweep.rises("L*", _best_limit(sweep))


def no_trend_in(example: Example, name: str) -> Outcome:
    sweep = _along(example, **{name: TABLE[name]})
    return sweep.has_no_trend("L*", _best_limit(sweep))


def one_finite_optimum(example: Example) -> Outcome:
    """The cost is too flat to show its own shape, so this reads the first-order condition."""
    sweep = _along(example, repair_limit=LIMITS)
    limit = np.asarray(sweep.example.repair_limit, dtype=float)
    excess = equations.condition(sweep.example, limit, equations.right_weight)
    excess -= sweep.example.replacement_cost
    return together(
        sweep.rises("the sign of the cost's slope", np.sign(excess), strictly=False),
        sweep.always((excess > 0) | (limit < LIMITS[-1]), lambda _: "the cost is still falling"),
    )


def repair_bill_rises(example: Example) -> Outcome:
    sweep = Sweep(example, repair_sd=[1, 2, 4, 8], repair_limit=LIMITS)
    bill = equations.inspect(sweep.example, np.asarray(sweep.example.repair_limit)).paid
    return sweep.rises("A(L)", bill, strictly=False)


def perfect_repair_needs_no_limit(example: Example) -> Outcome:
    sweep = _along(example, minimal=[0])
    return sweep.equal("L*", 0, _best_limit(sweep))


def special_case(example: Example, **case: ArrayLike) -> Outcome:
    """Eq. (3), with the case's inputs, against the general model."""
    sweep = _along(example, **case, repair_limit=np.linspace(2, 18, 9))
    printed = equations.cost_rate(sweep.example, np.asarray(sweep.example.repair_limit))
    return sweep.equal("the cost", printed, cost_rate(sweep.example.scenario()))


def _along(example: Example, **axes: ArrayLike) -> Sweep[Example]:
    """The table's grid, with these axes last."""
    others = {name: values for name, values in TABLE.items() if name not in axes}
    return Sweep(example, **others, **axes)


def _best_limit(sweep: Sweep[Example]) -> Array:
    return quantities(sweep.example.scenario())["repair_limit"]
