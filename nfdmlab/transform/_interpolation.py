"""Values between the points of a lattice, exact to rounding at OVERSAMPLING times Nyquist."""

from math import comb

import numpy as np

from .._checks import Complex, Real
from .._jit import jit

OVERSAMPLING = 4
MARGIN = 16  # lattice points used on each side
_BARYCENTRIC = np.array([(-1.0) ** k * comb(2 * MARGIN - 1, k) for k in range(2 * MARGIN)])


def interpolate(values: Complex, positions: Real) -> Complex:
    """values[position] for fractional positions, with the first axis taken as periodic."""
    columns = np.ascontiguousarray(values).reshape(len(values), -1).view(float)
    found = _lagrange(columns, np.array(positions, float), _BARYCENTRIC)
    return found.view(complex).reshape(len(positions), *values.shape[1:])


@jit
def _lagrange(columns: Real, positions: Real, barycentric: Real) -> Real:
    count, width = columns.shape
    found = np.empty((positions.size, width))
    weights, rows = np.empty(2 * MARGIN), np.empty(2 * MARGIN, np.uintp)
    for n in range(positions.size):
        below = int(np.floor(positions[n]))
        fraction = min(max(positions[n] - below, 1e-200), 1 - 1e-16)
        first = below - MARGIN + 1
        for k in range(2 * MARGIN):
            weights[k] = barycentric[k] / (fraction + (MARGIN - 1 - k))
            rows[k] = first + k
        if first < 0 or first + 2 * MARGIN > count:
            for k in range(2 * MARGIN):
                rows[k] = (first + k) % count
        total = 0.0
        for k in range(2 * MARGIN):
            total += weights[k]
        for column in range(0, width, 2):
            x = y = 0.0
            for k in range(2 * MARGIN):
                x += weights[k] * columns[rows[k], column]
                y += weights[k] * columns[rows[k], column + 1]
            found[n, column], found[n, column + 1] = x / total, y / total
    return found
