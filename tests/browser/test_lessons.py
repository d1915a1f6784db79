"""Every widget of every lesson answers a control, in a real JupyterLab."""

from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect


def widget_cells(path):
    cells = nbformat.read(path, as_version=4).cells
    return sum("widget" in cell.metadata.get("tags", []) for cell in cells)


LESSONS = sorted(filter(widget_cells, (Path(__file__).parents[2] / "notebooks").glob("*.ipynb")))


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_control_changes_the_picture_with_no_error(lab, browser, path):
    with lab.open(browser, path) as notebook:
        widgets = notebook.widgets()
        assert widgets
        for widget in widgets:
            before = widget.reveal().pictures()
            expect(widget.notes("error")).to_have_count(0)
            widget.move_a_control()
            assert widget.pictures() != before
            expect(widget.notes("error")).to_have_count(0)
        assert not notebook.script_errors
        assert notebook.hosts == {"127.0.0.1"}
