"""Feed points to an executor in batches, and recover from the loss of workers."""

import math
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
)
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from .._checks import warn
from ._batches import Parcel, Reply, run_batch
from ._points import Outcome, explain
from ._pools import DaskExecutor, SeparateWorkers, worker_count

# Long enough to hide the cost of a task, short enough for smooth progress.
_BATCH_S = 0.1
# How many tasks an executor of unknown size holds: this many at first, and as many again each
# second, so that a short sweep takes few tasks and a long one fills a large or growing cluster.
_FIRST_TASKS, _MOST_TASKS = 32, 8192
# How long a cluster may return nothing before its lack of workers is mentioned.
_PATIENCE_S = 30.0


class _Task(NamedTuple):
    indices: list[int]
    points: Parcel
    executor: Executor
    last_chance: bool


class Dispatcher:
    """Runs `function` on `arguments(index)` for each index, and gives each outcome to `record`.

    The points of a lost batch run again one to a task. A point that is lost on its own runs once
    more at the end, with nothing beside it, and only then counts as failed.
    """

    def __init__(
        self,
        executor: Executor,
        function: Callable[..., Any],
        arguments: Callable[[int], Any],
        record: Callable[[int, Outcome], None],
    ) -> None:
        self._executor, self._function = executor, Parcel(function)
        self._arguments, self._record = arguments, record
        self._workers, self._start = worker_count(executor), time.monotonic()
        self._complain_at = self._start + _PATIENCE_S
        self._waiting: deque[int] = deque()
        self._singles: deque[int] = deque()
        self._suspects: deque[int] = deque()
        self._running: dict[Future[Reply], _Task] = {}
        self._finished: SimpleQueue[Future[Reply]] = SimpleQueue()
        self._batch_size, self._largest_batch, self._began = 1, 1, False
        self._doubts: dict[str, None] = {}

    def run(self, indices: list[int]) -> list[str]:
        """Run the points, and return whatever the caller should be warned of."""
        self._waiting.extend(indices)
        self._largest_batch = max(1, len(indices) // (4 * self._capacity()))
        try:
            while self._running or self._waiting or self._singles or self._suspects:
                while self._finished.empty() and self._submit_next():
                    pass
                if self._running:
                    self._wait()
        finally:
            self._stop()
        return list(self._doubts)

    def _capacity(self) -> int:
        if not self._workers:
            return min(_MOST_TASKS, int(_FIRST_TASKS * (1 + time.monotonic() - self._start)))
        return self._workers * (1 if isinstance(self._executor, SeparateWorkers) else 2)

    def _submit_next(self) -> bool:
        """Submit one task, if there is room and need."""
        if len(self._running) >= self._capacity():
            return False
        source = self._singles or self._waiting or self._suspects
        last_chance = source is self._suspects
        if not source or (last_chance and self._running):
            return False
        size = min(self._batch_size, len(source)) if source is self._waiting else 1
        indices = [source.popleft() for _ in range(size)]
        points = Parcel(list(map(self._arguments, indices)))
        try:
            future = self._executor.submit(run_batch, self._function, points)
        except Exception as error:
            self._refuse_if_unsendable(self._function.problem or points.problem)
            source.extendleft(reversed(indices))
            if not self._replace(self._executor, error):
                self._give_up(error)
        else:
            self._began = True
            self._running[future] = _Task(indices, points, self._executor, last_chance)
            future.add_done_callback(self._finished.put)
        return True

    def _wait(self) -> None:
        try:
            future = self._finished.get(timeout=0.5)
        except Empty:
            if isinstance(self._executor, DaskExecutor):
                self._check_on(self._executor)
        else:
            self._complain_at = time.monotonic() + _PATIENCE_S
            self._collect(future)

    def _check_on(self, cluster: DaskExecutor) -> None:
        if cluster.closed:
            while self._running:
                self._waiting.extend(self._running.popitem()[1].indices)
            self._give_up(BrokenExecutor("the Dask client is closed"))
        elif time.monotonic() > self._complain_at and cluster.deserted:
            self._complain_at = math.inf
            warn(
                "The Dask cluster has no workers, and the sweep is waiting for some. Add workers, "
                "or interrupt it; a checkpoint keeps the finished points."
            )

    def _collect(self, future: Future[Reply]) -> None:
        task = self._running.pop(future)
        error = CancelledError() if future.cancelled() else future.exception()
        if error is not None:
            self._recover(task, error)
            return
        reply = future.result()
        self._refuse_if_unsendable(reply.problem)
        for index, outcome in zip(task.indices, reply.outcomes, strict=False):
            self._record(index, outcome)
        done = len(reply.outcomes)
        self._waiting.extendleft(reversed(task.indices[done:]))
        fitting = int(_BATCH_S * done / max(reply.seconds, 1e-9))
        self._batch_size = max(1, min(fitting, self._largest_batch))
        if reply.used_global_generator:
            self._doubt(
                "The function used NumPy's global random generator, which workers may share or "
                "repeat. Give the function an argument `rng`, and draw from that."
            )

    def _recover(self, task: _Task, error: BaseException) -> None:
        if isinstance(error, KeyboardInterrupt):
            raise error
        self._refuse_if_unsendable(self._function.problem or task.points.problem)
        if self._replace(task.executor, error):
            self._waiting.extendleft(reversed(task.indices))
        elif len(task.indices) > 1:
            self._singles.extend(task.indices)
        elif not task.last_chance:
            self._suspects.extend(task.indices)
        else:
            failure = f"its worker was lost each time it ran ({explain(error)})"
            self._record(task.indices[0], Outcome({}, failure))

    def _replace(self, executor: Executor, error: BaseException) -> bool:
        """If a process pool has broken, go on without it."""
        if not (isinstance(executor, ProcessPoolExecutor) and isinstance(error, BrokenExecutor)):
            return False
        if executor is self._executor:
            self._executor = SeparateWorkers(executor)
            self._doubt(
                "A worker died, which breaks a process pool for good, so the sweep started "
                "workers of its own. Make a new pool for further work."
            )
        return True

    def _give_up(self, error: BaseException) -> None:
        if not self._began:
            raise ValueError(
                f"executor takes no work ({explain(error)}); pass one that is running"
            ) from error
        outcome = Outcome({}, f"not run, because the executor stopped ({explain(error)})")
        for source in (self._waiting, self._singles, self._suspects):
            while source:
                self._record(source.popleft(), outcome)

    def _refuse_if_unsendable(self, problem: str) -> None:
        if problem:
            raise ValueError(
                f"the function or an axis value cannot be sent to the workers ({problem}); open "
                "files, locks and widgets inside the function, and install on the workers every "
                "module that it uses"
            ) from None

    def _doubt(self, message: str) -> None:
        self._doubts[message] = None

    def _stop(self) -> None:
        """After an interruption, withdraw what has not started and keep what has finished."""
        for future in self._running:
            future.cancel()
        for future, task in self._running.items():
            if future.done() and not future.cancelled() and future.exception() is None:
                for index, outcome in zip(task.indices, future.result().outcomes, strict=False):
                    self._record(index, outcome)
        if isinstance(self._executor, SeparateWorkers):
            self._executor.shutdown()
