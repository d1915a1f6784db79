"""Figures in matplotlib. Each function draws on the axis given, or a new one, and returns it."""

from ._pulses import pulse, trajectory
from ._spectra import eigenvalues

__all__ = ["eigenvalues", "pulse", "trajectory"]
