"""The marks that the papers' figures share, so that each means the same everywhere."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from wearout.model import AnyScenario
from wearout.papers.solving import policies
from wearout.plotting import COLOURS
from wearout.simulation import simulate

CYCLES = 40_000
STYLES: dict[str, dict[str, Any]] = {
    "right": {"color": COLOURS["blue"]},
    "paper": {"color": COLOURS["vermilion"], "linestyle": "--"},
    "printed": {"color": COLOURS["vermilion"], "marker": "x", "linestyle": "", "mew": 1.6},
    "optimum": {"color": COLOURS["blue"], "marker": "o", "linestyle": "", "markersize": 8},
}


def draw(panel: Axes, style: str, x: ArrayLike, y: ArrayLike, label: str) -> None:
    panel.plot(x, y, label=label, **STYLES[style])


def draw_simulated(panel: Axes, x: ArrayLike, scenario: AnyScenario) -> None:
    """Error bars for a scenario that has one row for each of `x`."""
    runs = [simulate(policy, CYCLES, seed) for seed, policy in enumerate(policies(scenario))]
    panel.errorbar(
        np.asarray(x),
        [run.cost_rate for run in runs],
        yerr=[2 * run.cost_rate_se for run in runs],
        label="simulated, ± 2 s.e.",
        color=COLOURS["black"],
        fmt=".",
        markersize=4,
        capsize=2.5,
        linewidth=0.9,
    )


def label(panel: Axes, x: str, y: str, title: str = "") -> None:
    panel.set(xlabel=x, ylabel=y)
    panel.set_title(title, fontsize=10)
    panel.legend(frameon=False, fontsize=8)
