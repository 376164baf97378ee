"""The paper's claims, tried with the captions' inputs."""

import numpy as np

from wearout.papers.alpha_series.example import Example
from wearout.papers.checks import NOISE, Outcome, Sweep
from wearout.papers.solving import cost_rate, quantities


def slower_wear_allows_more_failures(example: Example) -> Outcome:
    sweep = Sweep(example, life_alpha=np.linspace(1, 0.05, 20))
    return sweep.rises("N*", quantities(sweep.example.scenario())["failures"], strictly=False)


def maintenance_pays(example: Example, life_shapes: list[float], intervals: list[float]) -> Outcome:
    sweep = Sweep(example, life_shape=life_shapes, interval=intervals)
    maintained = cost_rate(sweep.example.scenario())
    left = cost_rate(sweep.example.scenario(maintained=False))
    return sweep.always(
        maintained < left - NOISE * abs(left),
        lambda row: (
            f"the least cost is {maintained[row]:.4f} with maintenance and {left[row]:.4f} without"
        ),
    )
