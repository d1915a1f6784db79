"""Compile an inner loop with numba."""

from collections.abc import Callable
from typing import Any

import numba


def jit(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, and keep the code on disk wherever there is a place to write.

    numba's cache watches one file, so compiled functions call only their own module's.
    """
    # Fused multiply-adds only: the rest of fastmath would hide NaN and reorder sums.
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither the install nor the home folder is writable
        return numba.njit(**options)(function)
