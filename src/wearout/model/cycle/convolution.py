"""The distribution of the total S_j of j damages, where there is no closed form.

One damage is spread over a lattice with Lagrange weights, which keeps its first seven moments
however singular or narrow its density is. Totals follow by FFT. The lattice is halved until the
answer stops changing.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial import polynomial
from scipy import fft

from wearout.errors import InputError
from wearout.model.arrays import Array, Index, floats
from wearout.model.distributions import Distribution

MAX_SHOCKS = 20_000
_TOLERANCE = 1e-7
_MAX_TABLE = 30_000_000
_MARGIN = 48  # cells kept beyond each end, into which the weights spill
_SPAN = 8  # a table on [0, top] answers for totals above top / _SPAN

_STENCIL = np.arange(-3, 5)
_BASIS = np.linalg.inv(np.vander(_STENCIL - 0.5, increasing=True))  # [power of (x − ½), node]
_CELL_AREAS = np.diff(polynomial.polyval([-0.5, 0.5], polynomial.polyint(_BASIS)))[:, 0]


def _stencil(position: Array, derivative: int = 0) -> tuple[Index, Array]:
    """For positions in cells: the cell, and the weights of the lattice points around it."""
    cell = np.floor(position)
    basis = polynomial.polyder(_BASIS, derivative)
    return cell.astype(np.intp) + _MARGIN, floats(polynomial.polyval(position - cell - 0.5, basis))


class _Table:
    """P(S_j ≤ x) at the points of one lattice on [0, top], for j = 1, 2, … while it matters."""

    def __init__(self, size: Distribution, top: float, cells: int) -> None:
        self.step = top / cells
        length = cells + 2 * _MARGIN
        padded = fft.next_fast_len(2 * length, real=True)
        masses = self._spread(size, cells + _MARGIN - len(_STENCIL), length)
        spectrum = fft.rfft(masses, padded)
        columns: list[Array] = []
        while len(columns) <= MAX_SHOCKS:
            areas = np.correlate(masses, _CELL_AREAS, "full")[_STENCIL[-1] - 1 :][:length]
            columns.append(areas.cumsum())
            if abs(columns[-1][cells + _MARGIN]) < 1e-17 + 1e-14 * (len(columns) > 3):
                break
            if len(columns) * length > _MAX_TABLE:
                raise InputError(
                    "damage.size: its totals cannot be computed to six digits; "
                    "give a nearly constant size as a plain number"
                )
            masses = fft.irfft(fft.rfft(masses, padded) * spectrum, padded)[_MARGIN:][:length]
        self.values = np.stack(columns, axis=1)

    def _spread(self, size: Distribution, cells: int, length: int) -> Array:
        x, weights = size.quadrature(self.step * np.arange(1.0, cells + 1))
        inside = x < self.step * cells
        cell, shares = _stencil(x[inside] / self.step)
        points = cell + _STENCIL[:, None]
        return floats(np.bincount(points.ravel(), (shares * weights[inside]).ravel(), length))

    def at(self, x: Array, count: int, derivative: int = 0) -> Array:
        cell, weights = _stencil(x / self.step, derivative)
        values = np.zeros((len(x), count))
        known = values[:, : self.values.shape[1]]
        for offset, weight in zip(_STENCIL, weights, strict=True):
            known += weight[:, None] * self.values[cell + offset, :count]
        return values / self.step**derivative


def _converged_table(size: Distribution, top: float) -> _Table:
    cells = 128
    coarse = _Table(size, top, cells)
    while True:
        cells *= 2
        fine = _Table(size, top, cells)
        probes = np.linspace(top / _SPAN, top, min(cells, 2048))
        count = fine.values.shape[1]
        # The total of one damage is never taken from a table.
        old, new = (table.at(probes, count)[:, 1:] for table in (coarse, fine))
        change = np.abs(new - old)
        # A rare failure may be very dear, so its chance needs digits of its own.
        rare_is_known = change[-1] <= 100 * _TOLERANCE * np.abs(1 - new[-1]) + 1e-11
        if np.all(change <= _TOLERANCE) and rare_is_known.all():
            return fine
        coarse = fine


class NumericalTotals:
    """P(S_j ≤ x) and its density, for x up to the threshold."""

    def __init__(self, size: Distribution, threshold: float) -> None:
        self._size, self._threshold = size, threshold
        self._tables: dict[int, _Table] = {}

    def _table(self, depth: int) -> _Table:
        if depth not in self._tables:
            self._tables[depth] = _converged_table(self._size, self._threshold / _SPAN**depth)
        return self._tables[depth]

    def needed(self) -> int:
        """The number of damages whose total is all but sure to pass the threshold."""
        return int(self._table(0).values.shape[1])

    def _read(self, x: Array, count: int, derivative: int) -> Array:
        values = np.zeros((len(x), count))
        possible = self._size.cdf(x) > 1e-8  # otherwise two damages below x are out of the question
        depths = np.floor(np.log(self._threshold / x) / np.log(_SPAN))
        for depth in np.unique(depths[possible]):
            here = possible & (depths == depth)
            values[here] = self._table(int(depth)).at(x[here], count, derivative)
        return values

    def cdf(self, x: Array, count: int) -> Array:
        """[x, j − 1] for j = 1 … count."""
        values = self._read(x, count, 0).clip(0, 1)
        values[:, 0] = self._size.cdf(x)
        return values

    def density(self, x: Array, count: int) -> Array:
        values = self._read(x, count, 1).clip(0)
        values[:, 0] = self._size.density(x)
        return values


numerical_totals = lru_cache(maxsize=16)(NumericalTotals)
