"""The distance explorer's slider and handles in a real JupyterLab."""

import numpy as np
import pytest

from browser.harness import centre

START = "import nfdmlab as nl\nexplorer = nl.widgets.DistanceExplorer(preset='Breather')\nexplorer"


def test_the_slider_turns_the_amplitudes_and_leaves_the_eigenvalues(lab, browser):
    with lab.open(browser, [START]) as notebook:
        (widget,) = notebook.widgets()
        pictures = widget.reveal().pictures()
        planes = ("eigenvalues", "amplitudes")
        before = np.array([centre(widget.handle(plane, 2)) for plane in planes])
        for _ in range(10):
            widget.move_a_control()
        after = np.array([centre(widget.handle(plane, 2)) for plane in planes])
        assert float(notebook.run("print(explorer.z)")) == pytest.approx(0.08)
        assert widget.table()[1][3] == "41°"  # 4 × 1.5² × 0.08 radians
        assert widget.pictures()[0] != pictures[0]
        assert after[0] == pytest.approx(before[0], abs=0.5)
        assert after[1, 1] > before[1, 1] + 10

        the_map = widget.pictures()[1]
        widget.drag(widget.handle("eigenvalues", 1), 30, 0)
        assert widget.pictures()[1] != the_map
        assert not notebook.script_errors
