"""The paper's claims, tried with exponential damage."""

import numpy as np

from wearout.papers.checks import NOISE, Outcome, Sweep, together
from wearout.papers.lee_shocks.example import Example
from wearout.papers.solving import cost_rate, quantities

# The lowest threshold and failure cost reach the theorem's second case.
RANGE: dict[str, list[float]] = {
    "threshold": [0.5, 2, 5, 10, 30],
    "failure_cost": [125, 300, 1000, 10_000],
}


def one_dip_in_shocks(example: Example) -> Outcome:
    sweep = Sweep(example, **RANGE, shocks=np.arange(1, 61))
    return sweep.one_dip("C(n)", cost_rate(sweep.example.counted()))


def monitoring_never_costs_more(example: Example) -> Outcome:
    sweep = Sweep(example, **RANGE)
    monitored, counted = cost_rate(sweep.example.monitored()), cost_rate(sweep.example.counted())
    return sweep.always(
        monitored <= counted * (1 + NOISE),
        lambda row: f"C(k*) is {monitored[row]:.6g} and C(n*) is {counted[row]:.6g}",
    )


def theorem_gives_the_best_level(example: Example) -> Outcome:
    sweep = Sweep(example, **RANGE)
    level, best = sweep.example.level_by_theorem(), quantities(sweep.example.monitored())
    return together(
        sweep.equal("k*", level, np.minimum(best["damage"], sweep.example.threshold)),
        sweep.equal("C(k*)", sweep.example.cost_by_theorem(level), best["cost_rate"]),
    )
