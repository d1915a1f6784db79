"""Pictures of a spectrum."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..spectrum import DiscreteSpectrum
from ._style import EIGENVALUE_COLOURS, axis


def _colours(count: int) -> list[str]:
    return [EIGENVALUE_COLOURS[k % len(EIGENVALUE_COLOURS)] for k in range(count)]


def eigenvalues(spectrum: DiscreteSpectrum, ax: Axes | None = None, **points: Any) -> Axes:
    """Mark the eigenvalues in the upper half-plane. Other keywords go to `Axes.scatter`."""
    ax, lam = axis(ax), spectrum.eigenvalues
    if len(lam) and not points.keys() & {"c", "color", "facecolor", "facecolors"}:
        points["c"] = _colours(len(lam))
    ax.scatter(lam.real, lam.imag, zorder=3, **points)
    # Rounding noise in Re λ must not set the scale.
    height = float(np.max(lam.imag)) if len(lam) else 1.0
    left, right = (lam.real.min(), lam.real.max()) if len(lam) else (0, 0)
    ax.update_datalim([(left - height / 2, 0), (right + height / 2, 1.1 * height)])
    ax.autoscale()
    ax.set_ylim(bottom=0)
    ax.set(xlabel=r"Re $\lambda$", ylabel=r"Im $\lambda$")
    return ax
