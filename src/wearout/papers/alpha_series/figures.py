"""The paper's graphs of D(N), redrawn."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from wearout.model import Array
from wearout.papers.alpha_series.example import Example
from wearout.papers.figures import draw, draw_simulated, label
from wearout.papers.solving import cost_rate, quantities
from wearout.plotting import new_figure


def cost_curves(example: Example, failures: Array, printed: Array) -> Figure:
    figure, [panel] = new_figure()
    table, best = replace(example, failures=failures), quantities(example.scenario())
    for style, inputs, source in (
        ("paper", table.with_betas_swapped(), "conclusions"),
        ("right", table, "caption"),
    ):
        name = f"β₁ = {inputs.repair_alpha:g}, as in the {source}".replace("-", "−")
        draw(panel, style, failures, cost_rate(inputs.scenario()), name)
    draw(panel, "printed", failures, printed, "printed")
    draw(panel, "optimum", best["failures"], best["cost_rate"], "true optimum")
    some = np.asarray(failures[::3], dtype=float)
    draw_simulated(panel, some, replace(example, failures=some).scenario())
    label(panel, "failures before replacement N", "cost per unit of working time D(N)")
    return figure
