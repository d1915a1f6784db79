"""Interactive views for Jupyter."""

from ._distance import DistanceExplorer
from ._explorer import Explorer

__all__ = ["DistanceExplorer", "Explorer"]
