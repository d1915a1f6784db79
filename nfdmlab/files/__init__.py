"""Read pulses from files, and save and export pulses and spectra."""

from ._reading import load_pulse
from ._saving import load, save

__all__ = ["load", "load_pulse", "save"]
