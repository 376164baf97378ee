"""Every table entry, against the papers' definitions in 30-digit arithmetic."""

from functools import cache

import mpmath as mp
import pytest
from mpmath import mpf


@pytest.fixture(autouse=True)
def thirty_digits():
    with mp.workdps(30):
        yield


def close(value, exact):
    return abs(value / exact - 1) < 1e-9


def brackets_minimum(slope, value, tolerance):
    return slope(mpf(value) * (1 - mpf(tolerance))) < 0 < slope(mpf(value) * (1 + mpf(tolerance)))


class Cycle:
    """A renewal cycle, given the rates at which cost and time accrue at each age."""

    def __init__(self, first_cost, first_time, rates):
        self.first, self.rates = (first_cost, first_time, 0), cache(rates)

    def total(self, part, age):
        integral = mp.quad(lambda t: self.rates(t)[part], [0, age], method="gauss-legendre")
        return self.first[part] + integral

    def cost_rate(self, age):
        return self.total(0, age) / self.total(1, age)

    def slope(self, age):
        return self.rates(age)[0] / self.rates(age)[1] - self.cost_rate(age)


def poisson(mean, terms):
    chances = [mp.exp(-mean)]
    for count in range(1, terms):
        chances.append(chances[-1] * mean / count)
    return chances


@cache
def intact(level):
    """The chance that j exponential damages of mean 1 stay below `level`."""
    return [mpf(1)] + [mp.gammainc(j, 0, level, regularized=True) for j in range(1, 61)]


def lai(intensity, p, delta, bill):
    below = intact(mpf(100) / 12)

    def rates(t):
        mean = intensity * t**2 / 2
        shocks, unrefused = poisson(p * mean, 60), mp.exp(-delta * (1 - p) * mean)
        running, next_too = (mp.fdot(shocks, below[i : i + 60]) * unrefused for i in (0, 1))
        return intensity * t * (500 * p * (running - next_too) + bill * (1 - p) * running), running

    return Cycle(1000, 0, rates)


@pytest.mark.parametrize("column", ["recomputed", "corrected"])
@pytest.mark.parametrize("table", ["table1", "table2"])
def test_lai(cells, table, column):
    for keys, rows in cells("lai", table):
        inputs = {"lambda": "2", "p": "0.7", "delta": "0.1"} | keys
        intensity, p, delta = map(mpf, inputs.values())
        z = mp.sqrt(2) * mp.erfinv(1 - 2 * delta)
        bill = 50 if column == "recomputed" else 50 * mp.ncdf(z) - 10 * mp.npdf(z)
        cycle, age = lai(intensity, p, delta, bill), getattr(rows["age"], column)
        assert brackets_minimum(cycle.slope, age, "1e-8"), keys
        assert close(getattr(rows["cost_rate"], column), cycle.cost_rate(mpf(age))), keys


def yun(limit, p, sigma1, c0, beta):
    spread = mp.sqrt(sigma1**2 + 1)
    z = (limit - 10) / spread
    paid = 10 * mp.ncdf(z) - sigma1**2 / spread * mp.npdf(z)
    ending = 1 - p * mp.ncdf(z)
    return (c0 * mp.ncdf(-z) + paid) / (mp.gamma(1 + 1 / beta) * ending ** (1 - 1 / beta))


def test_yun(cells):
    """The cost itself is minimised, with enough digits to see through its flat tail."""
    with mp.workdps(400):
        for keys, rows in cells("yun", "table1"):
            inputs, row = list(map(mpf, keys.values())), rows["repair_limit"]
            steps = (1 - mpf("2e-9"), 1, 1 + mpf("2e-9"))
            below, at, above = (yun(row.recomputed * mpf(step), *inputs) for step in steps)
            assert at < min(below, above), keys
            assert close(row.corrected_cost, at), keys
            assert close(row.printed_cost, yun(mpf(row.printed), *inputs)), keys


@pytest.mark.parametrize(("table", "alpha"), [("table4_1", "0.75"), ("table4_2", "0.65")])
def test_alpha_series(cells, table, alpha):
    for keys, rows in cells("alpha_series", table):
        periods = range(1, int(keys["N"]) + 1)
        repairing = mp.fsum(30 * n ** mpf("0.85") for n in periods)
        working = mp.fsum(10 * n ** -mpf(alpha) for n in periods)
        assert close(rows["cost_rate"].recomputed, (5000 + 5 * repairing) / working - 50), keys


def test_lee_shocks(cells):
    below = intact(10)
    for keys, rows in cells("lee_shocks", "table1"):
        n = int(keys["n"])
        assert close(rows["cost_rate"].recomputed, 2 * (1000 - 900 * below[n]) / mp.fsum(below[:n]))

    _, (_, monitored) = cells("lee_shocks", "text")
    level = mp.findroot(lambda k: k * mp.exp(k - 10) - mpf(1) / 9, 6)
    assert close(monitored["damage"].recomputed, level)
    assert close(monitored["cost_rate"].recomputed, 1800 * mp.exp(level - 10))


def two_failures(k):
    def rates(t):
        hazard, mean = 3 * t**2 / mpf(1350) ** 3, (t / 1350) ** 3
        counts = [chance * mp.exp(-mean / 5) for chance in poisson(mean * 4 / 5, k)]
        running = mp.fsum(counts)
        fatal, repaired = hazard * running / 5, hazard * (running - counts[-1]) * 4 / 5
        return 12_500 * fatal + 1000 * repaired, running + 16 * fatal, running

    return Cycle(25_000, 16, rates)


def test_lee_two_failures(cells):
    for keys, rows in cells("lee_two_failures", "table1"):
        cycle, age = two_failures(int(keys["k"])), mpf(rows["age"].recomputed)
        assert brackets_minimum(cycle.slope, age, "1e-8"), keys
        assert close(rows["cost_rate"].recomputed, cycle.cost_rate(age)), keys
        assert close(rows["availability"].recomputed, cycle.total(2, age) / cycle.total(1, age))
