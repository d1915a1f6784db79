import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook, new_output

from tools.notebook_outputs import tidy
from tools.refresh_notebooks import refresh

ROOT = Path(__file__).parents[2]
NOISY_CELLS = [
    "import warnings\nprint(6 * 7)\nwarnings.warn('too few samples')",
    "import tqdm.auto\nfor _ in tqdm.auto.trange(3): pass\nfor _ in tqdm.trange(3): pass",
    "object()",
    "1 + 1;",
]
SLIDER = "import ipywidgets, random\nipywidgets.FloatSlider(random.random())"


@pytest.mark.parametrize(
    ("raw", "lasting"),
    [
        ("/a/b.py:3: NFTWarning: cut off\n  f(x)\n", "NFTWarning: cut off\n"),
        ("C:\\a b\\c.py:3: UserWarning: one\ntwo\n  f(x)\n", "UserWarning: one\ntwo\n"),
        (
            "a.py:1: UserWarning: one\nb.py:2: UserWarning: two\n",
            "UserWarning: one\nUserWarning: two\n",
        ),
        (
            "\r  0%|  | 0/2 [00:00<?, ?it/s]/a/b.py:3: NFTWarning: cut off\n  f(x)\n"
            "\r100%|██| 2/2 [00:01<00:00,  1.9it/s]\n",
            "NFTWarning: cut off\n",
        ),
        ("\r7it [00:02, 3.1it/s]\r      \rdone\n", "done\n"),
        ("Matplotlib is building the font cache; this may take a moment.\n", ""),
        ("window [0:10, 3], 50% kept\n", "window [0:10, 3], 50% kept\n"),
    ],
)
def test_a_stream_loses_its_paths_and_progress_and_nothing_else(raw, lasting):
    tidied = tidy([new_output("stream", name="stderr", text=raw)], "")
    assert "".join(output.text for output in tidied) == lasting
    assert tidy(tidied, "") == tidied


def write_notebook(folder, cells):
    path = folder / "lesson.ipynb"
    nbformat.write(new_notebook(cells=cells), path)
    return path


def test_a_noisy_notebook_passes_nbval_until_a_number_or_a_warning_changes(tmp_path):
    cells = [*map(new_code_cell, NOISY_CELLS), new_code_cell(SLIDER, metadata={"tags": ["widget"]})]
    path = write_notebook(tmp_path, cells)
    refresh(path)
    first = path.read_text()
    refresh(path)
    assert path.read_text() == first
    assert "ipykernel_" not in first
    as_jupyter_saves_it = NotebookClient(nbformat.read(path, as_version=4)).execute()
    nbformat.write(as_jupyter_saves_it, tmp_path / "used.ipynb")
    (tmp_path / "number.ipynb").write_text(first.replace("6 * 7", "6 * 8"))
    (tmp_path / "warning.ipynb").write_text(first.replace("warn('too few", "warn('too many"))

    command = [sys.executable, "-m", "pytest", "-c", ROOT / "pyproject.toml", "--nbval", tmp_path]
    # Where CI is set, the short summary repeats each failure in full; -rN leaves it out.
    options = ["-p", "no:cacheprovider", "-rN"]
    report = subprocess.run([*command, *options], capture_output=True, text=True)
    assert "2 failed, 18 passed" in report.stdout
    assert report.stdout.count("Cell 0: Cell outputs differ") == 2


def test_an_untagged_widget_is_refused_and_the_file_is_unchanged(tmp_path):
    path = write_notebook(tmp_path, [new_code_cell(SLIDER)])
    before = path.read_bytes()
    with pytest.raises(ValueError, match="tag it 'widget'"):
        refresh(path)
    assert path.read_bytes() == before
