"""The radiation of a pulse."""

from typing import Self

import numpy as np

from .._checks import Complex, Real, finite_number
from .._value import Value


class ContinuousSpectrum(Value):
    """a(ξ) and b(ξ) on the real axis, from `continuous_spectrum` or as part of a `Spectrum`.

    Attributes
    ----------
    xi, a, b : ndarray
    errors : ndarray
        An estimate of the absolute error of a and of b at each ξ; zero unless they were measured.
    energy : float
        (1/π)∫ln(1 + |Q_c|²)dξ over the range of ξ; from `nft`, over the whole axis.
    """

    xi: Real
    a: Complex
    b: Complex
    errors: Real
    energy: float
    # b turns as exp(−2jξ·centre − 4jξ²·distance), perhaps faster than the ξ grid can follow.
    # The inverse takes that factor out before it interpolates.
    _centre: float
    _distance: float

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("build a spectrum with Spectrum.from_b or Spectrum.from_reflection")

    @property
    def reflection(self) -> Complex:
        """Q_c = b/a, which is infinite where a has a zero."""
        return np.divide(self.b, self.a, out=np.full(self.b.shape, np.inf + 0j), where=self.a != 0)

    def evolve(self, z: float) -> Self:
        """The spectrum a normalised distance z along the fibre: b times exp(−4jξ²z)."""
        z = finite_number("z", z)
        turned = self.b * np.exp(-4j * z * self.xi**2)
        return self._with(b=turned, _distance=self._distance + z)

    def _turn(self, xi: Real) -> Complex:
        return np.exp(-2j * xi * (self._centre + 2 * self._distance * xi))

    def __repr__(self) -> str:
        if not self.xi.size:
            return "ContinuousSpectrum on no points"
        return (
            f"ContinuousSpectrum on {self.xi.size} points in [{self.xi.min():.4g}, "
            f"{self.xi.max():.4g}], largest |b| {np.abs(self.b).max():.4g}, "
            f"energy {self.energy:.6g}"
        )


def energy_density(a: Complex | Real, b: Complex | Real) -> Real:
    """ln(1 + |Q_c|²)/π, with all its digits whether a or b is small."""
    return np.log1p(np.abs(b) ** 2 / np.maximum(np.abs(a) ** 2, 1e-32)) / np.pi
