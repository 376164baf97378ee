"""The paper's claims. Its trends are tried on the policy that it describes, not on eq. (12)."""

from dataclasses import replace

import numpy as np

from wearout.model import Array
from wearout.papers.checks import Outcome, Sweep, together
from wearout.papers.lai.equations import SHOCKS, Equations
from wearout.papers.lai.example import Example
from wearout.papers.solving import cost_rate, quantities

INTENSITIES = [1.0, 1.5, 2.0, 2.5, 3.0]
SHARES = [0.9, 0.8, 0.7, 0.6, 0.5]


def trend_in_intensity(example: Example) -> Outcome:
    sweep = Sweep(example, damaging=SHARES, intensity=np.geomspace(0.1, 10, 21))
    best = quantities(sweep.example.described())
    return together(sweep.falls("T*", best["age"]), sweep.rises("the cost", best["cost_rate"]))


def age_rises_as_share_falls(example: Example) -> Outcome:
    sweep = Sweep(example, intensity=INTENSITIES, damaging=np.linspace(0.9, 0.5, 17))
    return sweep.rises("T*", quantities(sweep.example.described())["age"])


def cost_dips_as_share_falls(example: Example) -> Outcome:
    sweep = Sweep(example, intensity=INTENSITIES, damaging=SHARES)
    return sweep.turns("the least cost", cost_rate(sweep.example.described()))


def cost_dips_somewhere(example: Example) -> Outcome:
    sweep = Sweep(example, intensity=INTENSITIES, damaging=np.linspace(0.9, 0.1, 17))
    return sweep.turns("the least cost", cost_rate(sweep.example.described()))


def trend_in_refusals(example: Example) -> Outcome:
    sweep = Sweep(example, damaging=SHARES, refused=np.linspace(0.02, 0.5, 25))
    best = quantities(sweep.example.described())
    return together(sweep.rises("T*", best["age"]), sweep.rises("the cost", best["cost_rate"]))


def one_finite_optimum(example: Example) -> Outcome:
    sweep = Sweep(example, damaging=SHARES, refused=[0.1, 0.2, 0.3], age=np.geomspace(0.1, 30, 120))
    cost = cost_rate(sweep.example.as_printed())
    return together(sweep.one_dip("the cost", cost), sweep.turns("the cost", cost))


def old_units_survive_shocks(example: Example) -> Outcome:
    """D(∞) = 1 needs D to end near 1."""
    sweep = Sweep(example, age=[100, 30, 10])
    chance = np.array([Equations(example).survives_next_shock(age) for age in _ages(sweep)])
    return sweep.always(chance > 0.5, lambda row: f"D(T) is {chance[row]:.3g}, and it falls with T")


def least_cost_is_the_condition(example: Example) -> Outcome:
    sweep = Sweep(example, damaging=SHARES)
    best = quantities(sweep.example.as_printed())
    conditions = [
        Equations(replace(example, damaging=share)).condition(age)
        for share, age in zip(SHARES, best["age"], strict=True)
    ]
    return sweep.equal("the least cost", conditions, best["cost_rate"])


def no_limit_case(example: Example) -> Outcome:
    """Case 1 is eq. (12) with δ = 1."""
    sweep = Sweep(example, age=[3, 2, 4, 6])
    printed = [Equations(replace(example, refused=1)).cost_rate(age) for age in _ages(sweep)]
    unlimited = replace(sweep.example, refused=0).described()
    return sweep.equal("the cost with no limit", printed, cost_rate(unlimited))


def only_damage_case(example: Example) -> Outcome:
    sweep = Sweep(replace(example, damaging=1), age=np.linspace(0.5, 8, 16))
    equations = Equations(replace(example, damaging=1, refused=1))
    printed = [equations.cost_rate(age) for age in _ages(sweep)]
    return sweep.equal("the cost", printed, cost_rate(sweep.example.described()))


def closed_form_of_the_sum(example: Example) -> Outcome:
    sweep = Sweep(example, damaging=SHARES, refused=[0.1, 0.2, 0.3])
    share = np.asarray(sweep.example.damaging)
    refusals = sweep.example.refused * (1 - share)
    series = (share / (refusals + share))[:, None] ** SHOCKS @ Equations(example).intact
    mean_shocks = example.threshold / example.mean_damage
    closed = 1 - share / refusals * np.expm1(-mean_shocks * refusals / (refusals + share))
    return sweep.equal("the sum", closed, series)


def _ages(sweep: Sweep[Example]) -> Array:
    return np.asarray(sweep.example.age, dtype=float)
