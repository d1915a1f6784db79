"""What nbval cannot see: that committed notebooks are clean, and have outputs to compare."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest

from tools.notebook_outputs import WIDGET_TAG, WIDGET_VIEW, tidy
from tools.refresh_notebooks import CELL_METADATA, METADATA

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
MACHINE_PATH = re.compile(
    r"(?<![\w.:/<)\]}])/[\w.-]+/[\w.-]+|\b[A-Z]:\\\\|site-packages|ipykernel_"
)
REMEDY = "run `make notebooks`"

pytestmark = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)


def committed_bytes(path):
    """The file, or git's copy if JupyterLab has saved over it, as it does during `make lab`."""
    content = path.read_bytes()
    if "version" in json.loads(content)["metadata"].get("language_info", {}) and shutil.which(
        "git"
    ):
        staged = subprocess.run(
            ["git", "show", f":./{path.name}"], cwd=path.parent, capture_output=True
        )
        return staged.stdout or content
    return content


def read(path):
    return nbformat.reads(committed_bytes(path).decode(), as_version=4)


def code_cells(path):
    return [cell for cell in read(path).cells if cell.cell_type == "code"]


def is_widget(cell):
    return WIDGET_TAG in cell.metadata.get("tags", [])


def stored_text(path):
    """Every stored output, without the images."""
    for output in (output for cell in code_cells(path) for output in cell.outputs):
        data = {k: v for k, v in output.get("data", {}).items() if not k.startswith("image/")}
        yield json.dumps({**output, "data": data}, ensure_ascii=False).replace("\\n", " ")


def test_it_is_valid_and_small(path):
    nbformat.validate(read(path))
    assert len(committed_bytes(path)) < 600_000


def test_it_stores_no_widget_state_timings_or_versions(path):
    notebook = read(path)
    assert notebook.metadata == METADATA, REMEDY
    assert all(set(cell.metadata) <= CELL_METADATA for cell in notebook.cells), REMEDY
    assert not any(WIDGET_VIEW in text for text in stored_text(path)), REMEDY


def test_widget_cells_are_cleared_and_the_others_were_run_in_order(path):
    for count, cell in enumerate((c for c in code_cells(path) if c.source.strip()), start=1):
        if is_widget(cell):
            assert (cell.outputs, cell.execution_count) == ([], None), REMEDY
        else:
            assert cell.execution_count == count, REMEDY
            assert cell.outputs == tidy(cell.outputs, cell.source), REMEDY


def test_its_outputs_name_no_path(path):
    assert [match for text in stored_text(path) for match in MACHINE_PATH.findall(text)] == []


def test_nbval_has_numbers_to_compare_and_is_never_turned_off(path):
    assert any(re.search(r"\d\.\d", text) for text in stored_text(path))
    for cell in code_cells(path):
        markers = " ".join([cell.source, *cell.metadata.get("tags", [])])
        assert not re.search(r"nbval[-_](skip|ignore)", markers, re.IGNORECASE)


def test_its_links_work_in_a_folder_that_holds_only_the_notebooks(path):
    prose = "\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")
    targets = set(re.findall(r"\]\(([\w./-]+\.\w+)[#)]", prose))
    assert targets <= {lesson.name for lesson in NOTEBOOKS}, "name other files in backticks"
