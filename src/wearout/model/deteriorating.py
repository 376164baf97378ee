"""Replacement at failure N of a unit whose working times shrink and whose repair times grow."""

from typing import NamedTuple

import numpy as np
from scipy import special

from wearout.model.arrays import (
    Array,
    Mask,
    Number,
    column,
    floats,
    map_arrays,
    row_count,
    side_by_side,
    take,
)
from wearout.model.checks import MAX_COUNT, require
from wearout.model.scenario.deteriorating import DeterioratingScenario, Series

_STAGES = (64, 2048, MAX_COUNT)
_CELLS_AT_ONCE = 500_000
_TIE = 1e-12


class Times(NamedTuple):
    """Expected times, by [row, failure]."""

    working: Array
    repair: Array
    maintenance: Array


class Choice(NamedTuple):
    failures: Array
    cost_rate: Array
    availability: Array


def best_failures(scenario: DeterioratingScenario) -> Choice:
    """The best N, or the given one. Where the floor cannot be met, the most available one."""
    if maintenance := scenario.maintenance:
        require(
            scenario.working.time.cdf(maintenance.interval) > 1e-100,
            "maintenance.interval: is so short that the unit never fails, so no cycle ends",
        )
    count = row_count(scenario)
    answers = np.empty((3, count))
    rows = np.arange(count)
    for stage in _STAGES:
        settled = np.zeros(count, bool)
        step = _CELLS_AT_ONCE // stage
        for block in (rows[start : start + step] for start in range(0, len(rows), step)):
            part = map_arrays(take(scenario, block), column)
            choose = _optimise if scenario.policy.free else _evaluate
            choice, settled[block] = choose(part, stage)
            answers[:, block] = choice
        rows = rows[~settled[rows]]
    return Choice(*answers)


def length_and_costs(scenario: DeterioratingScenario) -> tuple[float, dict[str, float]]:
    """For one scenario with its N: the mean cycle length, and costs per unit of working time."""
    failures = float(scenario.policy.value("failures"))
    if np.isinf(failures):
        length, per_working = np.inf, _limits(scenario)
    else:
        times = _cycles(scenario, _periods(scenario, int(failures)))
        length = sum(time[0, -1] for time in times) + float(scenario.replacement.time)
        per_working = _per_working(times)
    replacements, repair, maintenance = (part[0, -1] for part in per_working)
    return float(length), {
        "replacement": float(_times(scenario.replacement.cost, replacements)),
        "repair": float(_times(scenario.repair.cost_rate, repair)),
        "maintenance": float(_times(_maintenance_rate(scenario), maintenance)),
        "reward": -float(scenario.working.reward_rate),
    }


def _periods(scenario: DeterioratingScenario, count: int) -> Times:
    """The expected times that belong to failure 1, 2, … `count`."""
    n = np.arange(1.0, count + 1)[None]
    life, scale = scenario.working.time, scenario.working.scale(n)
    repair = _times(scenario.repair.time.expectation(), scenario.repair.scale(n))
    if scenario.maintenance is None:
        return Times(life.expectation() * scale, repair, np.zeros_like(n))
    # Each interval ends in a failure or in a maintenance, so their number is geometric.
    interval = scenario.maintenance.interval / scale
    failing, surviving = life.cdf(interval), life.survival(interval)
    working = scale * life.partial_mean(interval) + scenario.maintenance.interval * surviving
    each = _times(scenario.maintenance.time.expectation(), scenario.maintenance.scale(n))
    return Times(working / failing, repair, _times(surviving / failing, each))


def _cycles(scenario: DeterioratingScenario, periods: Times) -> Times:
    """The expected times in a whole cycle, for N = 1, 2, …"""
    working, repair, maintenance = (time.cumsum(axis=1) for time in periods)
    if not scenario.repair_last_failure:
        repair = np.pad(repair[:, :-1], ((0, 0), (1, 0)))
    return Times(working, repair, maintenance)


def _per_working(times: Times) -> tuple[Array, Array, Array]:
    """Replacements, repair time and maintenance time, each per unit of working time."""
    return 1 / times.working, times.repair / times.working, times.maintenance / times.working


def _limits(scenario: DeterioratingScenario) -> tuple[Array, Array, Array]:
    """`_per_working` as N grows without end."""
    working, first = scenario.working, _periods(scenario, 1)
    _, repair, maintenance = _per_working(first)
    steady = _steady(working)
    repair = _times(repair, np.where(steady & _steady(scenario.repair), 1, np.inf))
    if scenario.maintenance:
        maintenance = _times(maintenance, np.where(_steady(scenario.maintenance), 1, np.inf))
    if np.all(steady):
        return np.zeros_like(repair), repair, maintenance

    # Maintenance dies out as lives get shorter than its interval, and working time may too.
    periods = _periods(scenario, MAX_COUNT)
    power_tail = special.zeta(working.alpha, MAX_COUNT + 1) * MAX_COUNT**working.alpha
    power_tail = np.where(working.alpha > 1, power_tail, np.inf)
    tail = np.minimum(power_tail, np.divide(working.factor, 1 - working.factor))
    total = periods.working.sum(axis=1, keepdims=True) + periods.working[:, -1:] * tail
    maintained = periods.maintenance.sum(axis=1, keepdims=True)
    return 1 / total, repair, np.where(steady, maintenance, _times(1 / total, maintained))


def _rates(
    scenario: DeterioratingScenario, replacements: Array, repair: Array, maintenance: Array
) -> tuple[Array, Array]:
    """The cost rate before the reward, and the availability."""
    cost = _times(scenario.replacement.cost, replacements)
    cost = cost + _times(scenario.repair.cost_rate, repair)
    cost = cost + _times(_maintenance_rate(scenario), maintenance)
    downtime = _times(scenario.replacement.time, replacements) + repair + maintenance
    return cost, 1 / (1 + downtime)


def _evaluate(scenario: DeterioratingScenario, stage: int) -> tuple[Array, Mask]:
    failures = np.reshape(scenario.policy.value("failures"), (-1, 1))
    never = np.isinf(failures)
    costs, availabilities = _rates(
        scenario, *_per_working(_cycles(scenario, _periods(scenario, stage)))
    )
    chosen = np.arange(1, stage + 1) == failures
    cost, availability = (
        np.where(chosen, values, 0).sum(axis=1, keepdims=True) for values in (costs, availabilities)
    )
    last = stage == MAX_COUNT
    if last and never.any():
        limits = _rates(scenario, *_limits(scenario))
        cost, availability = (
            np.where(never, limits[0], cost),
            np.where(never, limits[1], availability),
        )
    return _choice(scenario, failures, cost, availability), ((failures <= stage) | last)[:, 0]


def _optimise(scenario: DeterioratingScenario, stage: int) -> tuple[Array, Mask]:
    floor = 0.0 if scenario.min_availability is None else scenario.min_availability
    periods = _periods(scenario, stage)
    costs, availabilities = _rates(scenario, *_per_working(_cycles(scenario, periods)))
    failures = np.arange(1.0, stage + 1)
    last = stage == MAX_COUNT
    if last:
        limits = _rates(scenario, *_limits(scenario))
        costs, availabilities = (
            side_by_side(costs, limits[0]),
            side_by_side(availabilities, limits[1]),
        )
        failures = np.r_[failures, np.inf]
    costs, availabilities, floors = np.broadcast_arrays(costs, availabilities, floor)
    scores = np.where(
        availabilities >= floors, costs.clip(max=1e250), 1e280 * (floors - availabilities)
    )
    best = (scores * np.where(np.isinf(failures), 1 - _TIE, 1)).argmin(axis=1)[:, None]
    cost, availability = (np.take_along_axis(a, best, axis=1) for a in (costs, availabilities))

    # Later periods only get worse, so their repairs alone bound what a larger N can do.
    repair = periods.repair[:, -1:] / periods.working[:, -1:]
    if not scenario.repair_last_failure:
        repair = periods.repair[:, -2:-1] / periods.working[:, -1:]
    dearer = np.minimum(costs[:, -1:], _times(scenario.repair.cost_rate, repair)) > cost
    later = np.maximum(availabilities[:, -1:], 1 / (1 + repair))
    settled = np.where(availability >= floor, dearer | (later < floor), later < availability)
    return _choice(scenario, failures[best], cost, availability), (settled | last)[:, 0]


def _choice(
    scenario: DeterioratingScenario, failures: Array, cost: Array, availability: Array
) -> Array:
    return side_by_side(failures, cost - scenario.working.reward_rate, availability).T


def _steady(series: Series) -> Mask:
    return np.asarray((series.alpha == 0) & (series.factor == 1))


def _maintenance_rate(scenario: DeterioratingScenario) -> Number:
    return scenario.maintenance.cost_rate if scenario.maintenance else 0.0


def _times(factor: Number, amount: Number) -> Array:
    """A product in which 0 beats infinity: what is free stays free, however much there is."""
    return floats(np.where(factor == 0, 0, factor * amount))
