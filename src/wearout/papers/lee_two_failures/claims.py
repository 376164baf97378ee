"""The paper's claims. It offers its two shapes as experience, so they are tried more widely."""

from dataclasses import replace

import numpy as np

from wearout.papers.checks import Outcome, Sweep, together
from wearout.papers.lee_two_failures.equations import cost_and_availability
from wearout.papers.lee_two_failures.example import Example
from wearout.papers.solving import cost_rate, quantities

RANGE = {"shape": [1.5, 2, 3, 5], "fatal_share": [0.05, 0.2, 0.5]}


def equations_price_the_policy(example: Example) -> Outcome:
    sweep = Sweep(example, repairs=np.arange(1, 9), age=example.scale * np.array([0.5, 1, 2, 3]))
    model = quantities(sweep.example.scenario())
    cost, availability = np.transpose(
        [
            cost_and_availability(example, int(repairs), age)
            for repairs, age in zip(model["repairs"], model["age"], strict=True)
        ]
    )
    return together(
        sweep.equal("the cost", cost, model["cost_rate"]),
        sweep.equal("the availability", availability, model["availability"]),
    )


def one_dip_in_age(example: Example) -> Outcome:
    ages = example.scale * np.geomspace(0.1, 10, 60)
    sweep = Sweep(example, **RANGE, repairs=np.arange(1, 9), age=ages)
    return sweep.one_dip("the cost", cost_rate(sweep.example.scenario()))


def one_dip_in_repairs(example: Example) -> Outcome:
    sweep = Sweep(replace(example, min_availability=None), **RANGE, repairs=np.arange(1, 21))
    return sweep.one_dip("the least cost", cost_rate(sweep.example.scenario()))


def constant_hazard_needs_no_prevention(example: Example) -> Outcome:
    unconstrained = replace(example, min_availability=None)
    sweep = Sweep(unconstrained, shape=[1], fatal_share=[0.05, 0.2, 0.5, 0.9])
    best = quantities(sweep.example.scenario())
    return together(
        sweep.equal("the best age", np.inf, best["age"]),
        sweep.equal("the best k", np.inf, best["repairs"]),
    )
