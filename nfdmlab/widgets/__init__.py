"""Interactive views for Jupyter."""

from ._explorer import Explorer

__all__ = ["Explorer"]
