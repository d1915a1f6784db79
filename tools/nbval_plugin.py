"""A pytest plugin that makes nbval compare only the lasting part of a cell's outputs."""

from typing import Any


def pytest_itemcollected(item: Any) -> None:
    if item.path.suffix != ".ipynb":
        return
    from tools.notebook_outputs import WIDGET_TAG, tidy

    if WIDGET_TAG in item.cell.metadata.get("tags", []):
        item.options["check"] = False
    compare, source = item.compare_outputs, item.cell.source
    # The stored outputs are untidy too once `make lab` has saved the notebook.
    item.compare_outputs = lambda fresh, stored: compare(tidy(fresh, source), tidy(stored, source))
