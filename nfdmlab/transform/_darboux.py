"""From a discrete spectrum to its pulse."""

import numpy as np
from numpy.typing import ArrayLike

from .._checks import EPS, Complex, Real, instance_of, one_of, uniform_grid, warn
from ..pulse import Pulse
from ..spectrum import DiscreteSpectrum
from ._darboux_loops import add_by_ratios, add_by_vectors

_CHUNK = 2**20  # array entries held at once


def darboux(spectrum: DiscreteSpectrum, t: ArrayLike, *, algorithm: int | str = 2) -> Pulse:
    """Build the pulse that has a given discrete spectrum.

    Parameters
    ----------
    spectrum : DiscreteSpectrum
        The eigenvalues, in any order, and their b.
    t : array_like
        A uniform grid of times.
    algorithm : {2, 1, "riemann-hilbert"}
        The paper's Algorithm 2, on ratios; its Algorithm 1, on vectors; or a linear solve at each
        sample, which is slow and suits a few eigenvalues, as an independent check.
    """
    instance_of(
        "spectrum",
        spectrum,
        DiscreteSpectrum,
        "pass DiscreteSpectrum(eigenvalues, amplitudes), or use inft for one with radiation",
    )
    one_of("algorithm", algorithm, (1, 2, "riemann-hilbert"))
    times = uniform_grid("t", t)
    if not len(spectrum):
        return Pulse._of(t=times, q=np.zeros(times.size, complex))
    lam, log_b = in_safe_order(spectrum)
    if algorithm == 2:
        q = _by_ratios(times, lam, log_b)
    elif algorithm == 1:
        q = _by_vectors(times, lam, log_b)
    else:
        q = _by_linear_solve(times, lam, log_b)
    return Pulse._of(t=times, q=q)


def in_safe_order(spectrum: DiscreteSpectrum) -> tuple[Complex, Complex]:
    """λ and ln b by descending Im λ. In ascending order, 32 eigenvalues lose every digit."""
    lam = spectrum.eigenvalues
    order = np.lexsort((lam.real, -lam.imag))
    return lam[order], np.log(spectrum.norming[order])


def _by_ratios(t: Real, lam: Complex, log_b: Complex) -> Complex:
    q = add_by_ratios(t[0], (t[-1] - t[0]) / (t.size - 1), t.size, lam, log_b)
    if not np.isfinite(q.view(float)).all():
        # A ratio has poles, on which a sample can land. Vectors have none.
        lost = ~np.isfinite(q)
        q[lost] = _by_vectors(t[lost], lam, log_b)
    return q


def _free_solutions(t: Real, lam: Complex, log_b: Complex) -> Complex:
    """(exp(−jλt), −b·exp(jλt)) for each sample and eigenvalue, scaled so that neither overflows."""
    log_rho = log_b + 2j * lam * t[:, None]
    scale = np.maximum(log_rho.real, 0)
    return np.stack([np.exp(-scale), -np.exp(log_rho - scale)], axis=-1)


def _by_vectors(t: Real, lam: Complex, log_b: Complex) -> Complex:
    q = np.zeros(t.size, complex)
    length = _CHUNK // lam.size
    for first in range(0, t.size, length):
        part = slice(first, first + length)
        add_by_vectors(q[part], lam, _free_solutions(t[part], lam, log_b))
    return q


def _by_linear_solve(t: Real, lam: Complex, log_b: Complex) -> Complex:
    """The reflectionless Riemann-Hilbert problem: one linear system for each sample."""
    q = np.empty(t.size, complex)
    length, condition = _CHUNK // lam.size**2, 1.0
    for first in range(0, t.size, length):
        v = _free_solutions(t[first : first + length], lam, log_b)
        gram = v.conj() @ v.transpose(0, 2, 1) / (lam - lam.conj()[:, None])
        condition = max(condition, float(np.linalg.cond(gram).max()))
        if condition * EPS > 1:
            raise ValueError(
                f"algorithm = 'riemann-hilbert' is singular for these {lam.size} eigenvalues; "
                "use algorithm=2"
            )
        weights = np.linalg.solve(gram, v[:, :, 1:].conj())[:, :, 0]
        q[first : first + length] = -2j * (v[:, :, 0] * weights).sum(axis=1)
    if condition * EPS > 1e-8:
        warn(
            "The Riemann-Hilbert system is ill-conditioned, and the pulse may be wrong by "
            f"{condition * EPS:.0e} of its peak; use algorithm=2."
        )
    return q
