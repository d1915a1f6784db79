"""Compile an inner loop with numba."""

from collections.abc import Callable
from typing import Any

import numba


def jit(function: Callable[..., Any], *, any_order: bool = False) -> Callable[..., Any]:
    """Compile on first use, and keep the code on disk wherever there is a place to write.

    numba's cache watches one file, so compiled functions call only their own module's.
    `any_order` lets sums be reordered, so that they vectorise.
    """
    # The rest of fastmath would hide NaN.
    liberties = {"contract", "reassoc"} if any_order else {"contract"}
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": liberties}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither the install nor the home folder is writable
        return numba.njit(**options)(function)
