"""The best age in closed form, for Weibull events when nothing is counted and nothing takes time.

The cycle then survives as exp(−v), with v the cumulative hazard times the share of events that end
it. Classic age replacement and periodic replacement with minimal repair are both of this kind.
"""

import numpy as np
from scipy import special

from wearout.model.arrays import Array, Mask, Number, floats
from wearout.model.cycle.horizon import ENDLESS
from wearout.model.cycle.streams import Streams
from wearout.model.distributions import Weibull
from wearout.model.search.points import TIE

_LOG_LATEST = np.log(40.0)  # a cycle survives to this v with a chance of 4e-18


def best_weibull_age(events: Weibull, streams: Streams) -> tuple[Mask, Array, Array]:
    """Which rows are of this kind, and for those the best age and its cost rate."""
    bill, planned = streams.bill, streams.preventive_cost
    share = np.maximum(streams.sudden, ENDLESS)
    per_repairable = bill.paid + planned * bill.refused
    unplanned = (streams.fatal * streams.failure_cost + streams.repairable * per_repairable) / share
    instant = (streams.preventive_time == 0) & (streams.failure_time == 0)
    applies = instant & (events.shape > 1.001) & (planned > 0) & (unplanned > planned)

    power = np.where(applies, 1 / events.shape, 0.5)[()]
    v = _root(power, np.where(applies, planned / (unplanned - planned), 1.0)[()])
    unit = events.scale * share**-power
    life = unit * special.gamma(1 + power)
    cost_rate = (planned - (unplanned - planned) * np.expm1(-v)) / life / special.gammainc(power, v)
    never = unplanned / life
    pays = cost_rate < never * (1 - TIE)
    return applies, np.where(pays, unit * v**power, np.inf), np.where(pays, cost_rate, never)


def _root(power: Number, ratio: Number) -> Array:
    """Solve hazard · uptime − P(unplanned end) = ratio, by Newton's method on log–log axes.

    There the left side is concave, and the start lies below the root, so no step overshoots.
    """
    gamma, log_ratio = special.gamma(power), np.log(ratio)
    log_v = np.minimum(log_ratio + np.log(power / (1 - power)), _LOG_LATEST)
    for _ in range(60):
        v = np.exp(log_v)
        exposure = gamma * v ** (1 - power) * special.gammainc(power, v)
        excess = exposure + np.expm1(-v)
        step = (log_ratio - np.log(excess)) * excess / ((1 - power) * exposure)
        log_v, before = np.minimum(log_v + step, _LOG_LATEST), log_v
        if np.abs(log_v - before).max() < 1e-7:
            break
    return floats(np.exp(log_v))
