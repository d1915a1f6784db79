"""Figures in matplotlib. Each function draws on the axis given, or a new one, and returns it."""

from ._fibre import propagation
from ._link import constellation, constellations, error_rates, received_eigenvalues
from ._pulses import pulse, trajectory
from ._spectra import eigenvalues
from ._sweeps import sweep

__all__ = [
    "constellation",
    "constellations",
    "eigenvalues",
    "error_rates",
    "propagation",
    "pulse",
    "received_eigenvalues",
    "sweep",
    "trajectory",
]
