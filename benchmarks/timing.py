"""Time calls side by side."""

import time
from collections.abc import Callable


def best_seconds(*calls: Callable[[], object], budget: float = 1.0, rounds: int = 4) -> list[float]:
    """The least time of each call after a warm-up, taking turns so that all meet the same load."""
    best = [float("inf")] * len(calls)
    for call in calls:
        call()
    for _ in range(rounds):
        for k, call in enumerate(calls):
            stop = time.perf_counter() + budget / rounds
            while (start := time.perf_counter()) < stop:
                call()
                best[k] = min(best[k], time.perf_counter() - start)
    return best
