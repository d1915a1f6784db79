"""a and b far outside the pulse's band, from their series in 1/ξ; no grid could follow them."""

import numpy as np

from .._checks import Complex, Real
from ._ladder import Grids
from ._signal import Signal


def _pace(signal: Signal) -> float:
    return max(signal.peak, 2 * signal.bandwidth)


def far_field_start(signal: Signal) -> float:
    """The offset from the carrier past which the series is used."""
    affordable = 2**19 / signal.length
    return max(min(400 * _pace(signal), affordable), 1.5 * signal.reach, 2 * signal.peak)


def far_field(signal: Signal, offsets: Real) -> tuple[Complex, Real]:
    """Columns a and b, with t measured from the window's middle, and their errors."""
    grids = Grids.reaching(signal, 0)
    steps = grids.steps[:6][-1]
    fine, coarse = _series(signal, offsets, steps), _series(signal, offsets, steps // 2)
    left_out = (1 + signal.area) * (_pace(signal) / offsets) ** 4
    return fine + (fine - coarse) / 3, np.abs(fine - coarse).max(axis=1) / 3 + left_out


def _series(signal: Signal, offsets: Real, steps: int) -> Complex:
    # r = v₂/v₁ obeys r = (q* + r′ + q·r²)/(2jξ), and one solution follows q without oscillating.
    q, h, s = signal.samples(steps), signal.length / steps, -0.5j / offsets
    slope = np.gradient(q.conj(), h, edge_order=2)
    terms = (q.conj(), slope, np.gradient(slope, h, edge_order=2) + np.abs(q) ** 2 * q.conj())
    ends_and_integrals = np.array([[r[0], r[-1], np.trapezoid(q * r, dx=h)] for r in terms])
    first, last, exponent = ends_and_integrals.T @ np.array([s, s**2, s**3])
    turn, delay = np.exp(1j * exponent.imag), np.exp(1j * signal.length * offsets)
    a = turn + first * last.conj() * delay**2 / turn
    b = last * turn / delay - first * delay / turn
    return (np.array([a, b]) / np.sqrt((1 + np.abs(first) ** 2) * (1 + np.abs(last) ** 2))).T
