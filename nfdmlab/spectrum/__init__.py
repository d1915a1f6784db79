"""The nonlinear spectrum of a pulse: its solitons, its radiation, and both together."""

from ._continuous import ContinuousSpectrum
from ._discrete import DiscreteSpectrum
from ._whole import Spectrum

__all__ = ["ContinuousSpectrum", "DiscreteSpectrum", "Spectrum"]
