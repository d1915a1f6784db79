"""Carry a batch of points to a worker, and run it there."""

import functools
import pickle
import time
import uuid
from typing import Any, NamedTuple

import numpy as np

from ._listening import listening
from ._points import Outcome, evaluate, explain

# A worker hands back what it has after this long, so that little is lost if it dies.
_LONGEST_BATCH_S = 0.25


class Parcel:
    """Holds anything, and packs it with cloudpickle only if an executor sends it elsewhere.

    The standard pickle sends a function by name, which means nothing to a worker if the function
    was defined in a notebook.
    """

    def __init__(self, content: Any, packed: bytes | None = None, token: str = "") -> None:
        self._content, self._packed = content, packed
        # A worker must not hand one sweep's unpacked function, and its state, to the next.
        self._token = token or uuid.uuid4().hex
        self.problem = ""

    def __reduce__(self) -> tuple[Any, ...]:
        if self._packed is None:
            import cloudpickle

            try:
                self._packed = cloudpickle.dumps(self._content)
            except Exception as error:
                self.problem = explain(error)
                raise
        return Parcel, (None, self._packed, self._token)

    def open(self) -> Any:
        return _unpack(self._packed, self._token) if self._content is None else self._content


@functools.lru_cache(maxsize=2)  # the function stays unpacked while batches come and go
def _unpack(packed: bytes, token: str) -> Any:
    import cloudpickle

    return cloudpickle.loads(packed)


class Reply(NamedTuple):
    outcomes: list[Outcome]  # of the batch's first points, and perhaps not all of them
    seconds: float = 0.0
    used_global_generator: bool = False
    problem: str = ""  # why the parcels would not open


def run_batch(function_parcel: Parcel, points_parcel: Parcel) -> Reply:
    try:
        function, points = function_parcel.open(), points_parcel.open()
    except Exception as error:
        return Reply([], problem=explain(error))
    outcomes, state, start = [], _global_random_state(), time.perf_counter()
    with listening() as heard:
        for point, stream in points:
            outcomes.append(evaluate(function, point, stream, heard))
            if time.perf_counter() - start > _LONGEST_BATCH_S:
                break
    return Reply(outcomes, time.perf_counter() - start, _global_random_state() != state)


def _global_random_state() -> bytes:
    return pickle.dumps(np.random.get_state(legacy=False))  # noqa: NPY002
