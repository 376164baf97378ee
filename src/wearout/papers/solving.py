"""The model's answers, under the names that the printed tables use."""

from collections.abc import Callable, Iterable

from wearout.model import AnyScenario, Array, rows, solve

Quantities = dict[str, Array]


def quantities(scenario: AnyScenario) -> Quantities:
    """Each setting of the best policy, its `cost_rate` and its `availability`."""
    best = solve(scenario)
    return {**best.policy, "cost_rate": best.cost_rate, "availability": best.availability}


def cost_rate(scenario: AnyScenario) -> Array:
    return solve(scenario).cost_rate


def curve(scenario: AnyScenario, setting: str) -> Callable[[Array], Quantities]:
    """The quantities as a function of one setting."""
    return lambda values: quantities(scenario.with_policy(**{setting: values}))


def policies(scenario: AnyScenario) -> Iterable[AnyScenario]:
    """One scenario for each row, with its best policy filled in."""
    best = solve(scenario).policy
    return rows(scenario.with_policy(**{name: best[name] for name in scenario.policy.free}))
