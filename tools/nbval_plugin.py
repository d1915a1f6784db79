"""A pytest plugin that makes nbval tidy a cell's fresh outputs as its stored ones were tidied."""

from typing import Any


def pytest_itemcollected(item: Any) -> None:
    if item.path.suffix == ".ipynb":
        _tidy_before_comparing(item)


def _tidy_before_comparing(item: Any) -> None:
    from tools.notebook_outputs import tidy

    compare = item.compare_outputs
    item.compare_outputs = lambda fresh, stored: compare(tidy(fresh, item.cell.source), stored)
