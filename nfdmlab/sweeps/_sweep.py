"""Run a function at every point of a grid."""

import numbers
import os
import reprlib
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Any

from ._checkpoint import Checkpoint
from ._dataset import assemble
from ._grid import Grid
from ._listening import listening
from ._points import Outcome, evaluate, takes_rng
from ._report import report
from ._storage import as_path

if TYPE_CHECKING:
    import xarray as xr


def sweep(
    function: Callable[..., Any],
    axes: Mapping[str, Iterable[Any]],
    executor: Executor | None = None,
    *,
    checkpoint: str | os.PathLike[str] | None = None,
    seed: int | None = None,
    progress: bool = True,
) -> "xr.Dataset":
    """Call ``function(**point)`` for every combination of the axes' values.

    Parameters
    ----------
    function : callable
        Returns a number or an array, or a dict of them. If it has an argument ``rng``, it gets a
        `numpy.random.Generator` that depends only on `seed` and on the point's values.
    axes : dict
        The values of each argument, which are passed as given. A dict of values is labelled by
        its keys.
    executor : concurrent.futures.Executor or distributed.Client, optional
        Where to run the points. It is left running. By default they run here, in order.
    checkpoint : path, optional
        A file that takes each point as it finishes. The same call resumes from it.
    seed : int, optional
        Chooses the random numbers of ``rng``, as 0 does by default.
    progress : bool
        Whether to show a progress bar.

    Returns
    -------
    xarray.Dataset
        One variable for each key of the function's dict, or one named ``value``, with the axes as
        its first dimensions. Arrays are padded with NaN to the longest. The coordinates
        ``failure`` and ``warning`` hold each point's error and warnings, or "".

    Warns
    -----
    NFTWarning
        At the end: once if any points failed, and once for each kind of warning that they gave.

    Examples
    --------
    >>> def area(width, height):
    ...     return width * height
    >>> result = sweep(area, {"width": [1, 2], "height": [10, 20, 30]}, progress=False)
    >>> result.value.sel(width=2, height=30).item()
    60
    """
    grid = Grid(axes)
    if seed is not None and not isinstance(seed, numbers.Integral):
        raise ValueError(f"seed = {reprlib.repr(seed)}; pass an integer")
    seed = int(seed or 0) if takes_rng(function, grid.names, seed is not None) else None
    if executor is not None:
        from ._dispatch import Dispatcher
        from ._pools import as_executor

        executor = as_executor(executor)

    def arguments(index: int) -> tuple[dict[str, Any], str | None]:
        return grid.point(index), None if seed is None else f"{seed}\n{grid.random_key(index)}"

    doubts: list[str] = []
    with ExitStack() as stack:
        journal = None
        if checkpoint is not None:
            journal = Checkpoint(as_path("checkpoint", checkpoint), grid, function, seed)
            stack.enter_context(closing(journal))
        tally = stack.enter_context(closing(_Tally(grid.size, journal, progress)))
        pending = [index for index in range(grid.size) if index not in tally.outcomes]
        if executor is None:
            with listening() as heard:
                for index in pending:
                    tally.record(index, evaluate(function, *arguments(index), heard))
        else:
            doubts += Dispatcher(executor, function, arguments, tally.record).run(pending)
    outcomes = [tally.outcomes[index] for index in range(grid.size)]
    result, renamings = assemble(grid, outcomes)
    if seed is not None:
        result.attrs["seed"] = seed
    report(grid, outcomes, doubts + (journal.doubts if journal else []) + renamings)
    return result


class _Tally:
    """Takes each outcome to memory, to the checkpoint and to the progress bar."""

    def __init__(self, total: int, journal: Checkpoint | None, progress: bool) -> None:
        self.outcomes = journal.finished if journal else {}
        self._journal, self._failed, self._bar = journal, 0, None
        if progress:
            from tqdm.auto import tqdm

            # Left to itself, tqdm learns to skip updates from quick points, and stalls on slow.
            self._bar = tqdm(
                total=total, initial=len(self.outcomes), unit="point", miniters=1, smoothing=0.1
            )

    def record(self, index: int, outcome: Outcome) -> None:
        self.outcomes[index] = outcome
        if self._journal and not outcome.failure:
            self._journal.add(index, outcome)
        if self._bar is not None:
            if outcome.failure:
                self._failed += 1
                self._bar.set_postfix_str(f"{self._failed} failed", refresh=self._failed == 1)
            self._bar.update()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
