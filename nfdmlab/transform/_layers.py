"""The trapezoid kernel, tuned for many λ at once.

A layer is u ← [[c, s], [−s*, c]]·diag(1, z)·u, where z = exp(2jλh), c = cos|qh| and
s = sin|qh|·q/|q|. The first and last samples count half. After all of them, u = (a, b·exp(2jλL)).
"""

import numpy as np

from .._checks import Complex, Real
from .._jit import jit

_LANES = 8


@jit
def rotations(q: Complex, h: float) -> tuple[Real, Complex]:
    """c and s for each sample."""
    cos, sin = np.empty(q.size), np.empty(q.size, np.complex128)
    for n in range(q.size):
        turn = q[n] * (h if 0 < n < q.size - 1 else h / 2)
        square = turn.real**2 + turn.imag**2
        if square < 1e-3:  # most of a window is tail, where a short series is exact and quicker
            c = 1 - square * (1 / 2 - square * (1 / 24 - square * (1 / 720)))
            sinc = 1 - square * (1 / 6 - square * (1 / 120 - square * (1 / 5040)))
        else:
            angle = np.sqrt(square)
            c, sinc = np.cos(angle), np.sin(angle) / angle
        cos[n], sin[n] = c, turn * sinc
    return cos, sin


@jit
def a_and_slope(cos: Real, sin: Complex, h: float, lam: Complex) -> Complex:
    """a and da/dλ, as two rows. Each λ takes one lane of the processor's vectors."""
    result = np.empty((2, lam.size), np.complex128)
    # One flat array with fixed offsets, so that the compiler can see that nothing overlaps.
    lanes = np.empty(10 * _LANES)
    u1, u2, d1, d2, z, im = 0, 2 * _LANES, 4 * _LANES, 6 * _LANES, 8 * _LANES, _LANES
    for first in range(0, lam.size, _LANES):
        used = min(_LANES, lam.size - first)
        for k in range(lanes.size):
            lanes[k] = 1.0 if k < _LANES else 0.0
        for k in range(used):
            phase = np.exp(2j * h * lam[first + k])
            lanes[z + k], lanes[z + im + k] = phase.real, phase.imag
        for n in range(cos.size):
            c, sx, sy = cos[n], sin[n].real, sin[n].imag
            for k in range(_LANES):
                zx, zy = lanes[z + k], lanes[z + im + k]
                x, y = lanes[u2 + k], lanes[u2 + im + k]
                wx, wy = zx * x - zy * y, zx * y + zy * x
                x, y = lanes[d2 + k], lanes[d2 + im + k]
                ex, ey = wx + zx * x - zy * y, wy + zx * y + zy * x  # d is z·du/dz
                x, y = lanes[u1 + k], lanes[u1 + im + k]
                lanes[u1 + k] = c * x + sx * wx - sy * wy
                lanes[u1 + im + k] = c * y + sx * wy + sy * wx
                lanes[u2 + k] = c * wx - (sx * x + sy * y)
                lanes[u2 + im + k] = c * wy - (sx * y - sy * x)
                x, y = lanes[d1 + k], lanes[d1 + im + k]
                lanes[d1 + k] = c * x + sx * ex - sy * ey
                lanes[d1 + im + k] = c * y + sx * ey + sy * ex
                lanes[d2 + k] = c * ex - (sx * x + sy * y)
                lanes[d2 + im + k] = c * ey - (sx * y - sy * x)
        for k in range(used):
            result[0, first + k] = complex(lanes[u1 + k], lanes[u1 + im + k])
            result[1, first + k] = 2j * h * complex(lanes[d1 + k], lanes[d1 + im + k])
    return result


@jit
def _turn(c: float, s: complex, u1: complex, u2: complex) -> tuple[complex, complex]:
    return (
        complex(c * u1.real, c * u1.imag) + s * u2,
        complex(c * u2.real, c * u2.imag) - s.conjugate() * u1,
    )


@jit
def solutions(cos: Real, sin: Complex, h: float, lam: Complex, nodes: int) -> Complex:
    """φᴺ·exp(jλτ) and φᴾ·exp(−jλτ), as [node, λ, (u₁, u₂, v₁, v₂)], at nodes + 1 even points."""
    result = np.empty((nodes + 1, lam.size, 4), np.complex128)
    last = cos.size - 1
    stride = last // nodes
    # A node lies half-way through its own sample's rotation. The two ends are halves already.
    half_cos, half_sin = np.empty(nodes + 1), np.empty(nodes + 1, np.complex128)
    for node in range(nodes + 1):
        c, s = cos[node * stride], sin[node * stride]
        if 0 < node < nodes:
            c = np.sqrt((1 + c) / 2)
            s *= 1 / (2 * c)
        half_cos[node], half_sin[node] = c, s
    for k in range(lam.size):
        z = np.exp(2j * h * lam[k])
        u1, u2, v1, v2 = 1 + 0j, 0j, 0j, 1 + 0j
        result[0, k, 0], result[0, k, 1] = u1, u2
        result[nodes, k, 2], result[nodes, k, 3] = v1, v2
        for node in range(1, nodes + 1):
            n, back = (node - 1) * stride, nodes - node
            for m in range(n, n + stride):
                u1, u2 = _turn(cos[m], sin[m], u1, u2)
                v1, v2 = _turn(cos[last - m], -sin[last - m], v1, v2)
                u2, v1 = z * u2, z * v1
            result[node, k, 0], result[node, k, 1] = _turn(half_cos[node], half_sin[node], u1, u2)
            result[back, k, 2], result[back, k, 3] = _turn(half_cos[back], -half_sin[back], v1, v2)
    return result
