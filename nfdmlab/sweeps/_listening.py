"""Catch each point's warnings, even while other threads run other points."""

import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from .._checks import NFTWarning

# The warnings that cast doubt on a number, narrowest first. Others take their usual course.
CATEGORIES = {kind.__name__: kind for kind in (NFTWarning, UserWarning, RuntimeWarning)}
Notice = tuple[str, str]  # a key of CATEGORIES, and the message


class _Listener:
    """Python's warning settings belong to the process, so all its threads share one hook."""

    def __init__(self) -> None:
        self._thread, self._restore = threading.local(), ExitStack()
        self._lock, self._users = threading.Lock(), 0
        if hasattr(os, "register_at_fork"):  # another thread may hold the lock at a fork
            os.register_at_fork(after_in_child=lambda: setattr(self, "_lock", threading.Lock()))

    @contextmanager
    def __call__(self) -> Iterator[list[Notice]]:
        """Divert this thread's warnings into a list."""
        outer = getattr(self._thread, "heard", None)
        with self._lock:
            if not self._users:
                self._install()
            self._users += 1
        try:
            self._thread.heard = []
            yield self._thread.heard
        finally:
            self._thread.heard = outer
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._restore.close()

    def _install(self) -> None:
        self._restore.enter_context(warnings.catch_warnings())
        show_as_usual = warnings.showwarning

        def show(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
            heard = getattr(self._thread, "heard", None)
            name = next((n for n, kind in CATEGORIES.items() if issubclass(category, kind)), None)
            if heard is None or name is None:
                show_as_usual(message, category, *place, **more)
            else:
                heard.append((name, str(message)))

        for kind in CATEGORIES.values():
            warnings.simplefilter("always", kind)
        warnings.showwarning = show  # type: ignore[assignment]


listening = _Listener()
