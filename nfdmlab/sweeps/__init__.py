"""Run a function over a grid of parameters, and keep the result."""

from ._storage import load_sweep, save_sweep
from ._sweep import sweep

__all__ = ["load_sweep", "save_sweep", "sweep"]
