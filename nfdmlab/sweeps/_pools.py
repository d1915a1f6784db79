"""What a sweep needs to know of particular executors."""

import asyncio
import reprlib
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from typing import Any


def as_executor(executor: Any) -> Executor:
    """Accept an executor, or a Dask client in its place."""
    if not isinstance(executor, type):
        if hasattr(executor, "get_executor"):
            return DaskExecutor(executor, {})
        if hasattr(getattr(executor, "_client", None), "get_executor"):
            return DaskExecutor(executor._client, getattr(executor, "_kwargs", {}))
        if hasattr(executor, "submit"):
            return executor
    raise ValueError(
        f"executor = {reprlib.repr(executor)} is not an executor; pass one such as "
        "concurrent.futures.ProcessPoolExecutor(4), or a Dask client"
    )


def worker_count(executor: Executor) -> int | None:
    """The size of one of the standard library's pools, which has no public name for it."""
    return getattr(executor, "_max_workers", None)


class DaskExecutor(Executor):
    """Stands in for Dask's own, whose futures never end if fetching a result fails."""

    def __init__(self, client: Any, options: dict[str, Any]) -> None:
        self._client, self._options = client, options | {"pure": False}

    @property
    def closed(self) -> bool:
        """A client that closes may leave its futures pending for ever."""
        return self._client.status in ("closing", "closed")

    @property
    def deserted(self) -> bool:
        """Whether the cluster has no workers, by the client's own regular enquiry."""
        return getattr(self._client, "_scheduler_identity", {}).get("n_workers") == 0

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        if self.closed:
            raise BrokenExecutor("the Dask client is closed")
        task = self._client.submit(fn, *args, **kwargs, **self._options)
        return asyncio.run_coroutine_threadsafe(self._fetch(task), self._client.loop.asyncio_loop)

    async def _fetch(self, task: Any) -> Any:
        try:
            return await task
        finally:
            task.release()  # which withdraws it, if it has yet to run


class SeparateWorkers(Executor):
    """Takes over from a process pool, all of which stops for good when one worker dies.

    Each worker is a pool to itself, so a death costs one task. Submit one task a worker at most.
    """

    def __init__(self, broken: Any) -> None:
        self._settings = broken._mp_context, broken._initializer, broken._initargs
        self._tasks: dict[ProcessPoolExecutor, Future[Any]] = {}
        self._proven = False

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        for pool in [pool for pool, task in self._tasks.items() if task.done()]:
            try:
                self._tasks[pool] = pool.submit(fn, *args, **kwargs)
                return self._tasks[pool]
            except BrokenExecutor:
                del self._tasks[pool]
                pool.shutdown()
        pool = ProcessPoolExecutor(1, *self._settings)
        if not self._proven:
            self._prove(pool)
        self._tasks[pool] = pool.submit(fn, *args, **kwargs)
        return self._tasks[pool]

    def _prove(self, pool: ProcessPoolExecutor) -> None:
        """Tell workers that cannot start from points that kill them."""
        if pool.submit(int).exception():
            pool.shutdown()
            raise BrokenExecutor(
                "its workers die as they start; check the pool's initializer, and in a script "
                'put the sweep under `if __name__ == "__main__":`'
            )
        self._proven = True

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        for pool, task in self._tasks.items():
            pool.shutdown(wait and task.done(), cancel_futures=cancel_futures)
