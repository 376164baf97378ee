"""Eq. (12) beside the policy that it is meant to price."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wearout.model import Array
from wearout.papers.figures import draw, draw_simulated, label
from wearout.papers.lai.example import Example
from wearout.papers.solving import cost_rate, quantities
from wearout.plotting import new_figure


def cost_curves(example: Example, printed_age: Array, printed_cost: Array) -> Figure:
    figure, [by_age, by_share] = new_figure(1, 2, width=8)
    best = quantities(example.described())
    ages = best["age"] * np.linspace(0.75, 1.35, 61)
    draw(by_age, "printed", printed_age, printed_cost, "printed optimum")
    draw(by_age, "optimum", best["age"], best["cost_rate"], "true optimum")
    _both(by_age, example, "age", ages, ages[::10])
    label(by_age, "replacement age T", "cost rate", f"p = {example.damaging:g}")

    shares = np.linspace(0.5, 0.9, 21)
    _both(by_share, example, "damaging", shares, shares[::5])
    label(by_share, "share of damaging shocks p", "least cost rate", "T optimised")
    return figure


def cost_of_refusals(example: Example, printed_cost: Array) -> Figure:
    """`example` has the table's δ."""
    figure, [panel] = new_figure()
    shares = np.asarray(example.refused)
    draw(panel, "printed", shares, printed_cost, "printed")
    _both(panel, example, "refused", np.linspace(0, 1.1 * shares.max(), 34), shares)
    label(panel, "share of repairs refused δ", "least cost rate")
    return figure


def _both(panel: Axes, example: Example, name: str, values: Array, simulated: Array) -> None:
    varied = example.varying(**{name: values})
    draw(panel, "paper", values, cost_rate(varied.as_printed()), "eq. (12)")
    draw(panel, "right", values, cost_rate(varied.described()), "the policy described")
    draw_simulated(panel, simulated, example.varying(**{name: simulated}).described())
