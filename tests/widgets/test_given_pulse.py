"""The explorer on samples that the user gives it."""

import numpy as np
import pytest

import nfdmlab as nl
from nfdmlab.widgets import Explorer

T = np.linspace(-23, 27, 701)


def sech(height):
    """Its eigenvalues are 0.3 + j(height − 1/2), and every j below that."""
    return nl.Pulse(T, height / np.cosh(T - 1) * np.exp(-0.6j * T))


def test_a_given_pulse_is_shown_as_it_is_with_its_eigenvalues(shown, gesture):
    explorer, pulse = Explorer(), sech(2.2)
    explorer.pulse = pulse
    gesture(explorer, "select", index=1)
    assert explorer.pulse is pulse
    assert sorted(explorer.spectrum.eigenvalues, key=abs) == pytest.approx([0.3 + 0.7j, 0.3 + 1.7j])
    scene = shown(explorer)
    line = scene["panels"][2]["curves"][0]
    assert line["y"] == pytest.approx(2.2 / np.cosh(line["x"] - 1), abs=1e-4)
    assert "on these samples" in scene["rows"][1]["legend"][0]["label"]
    assert "0.8% of the energy is radiation" in scene["text"]  # 1 − 9.6/9.68
    assert all(float(row[6].rstrip("%")) < 2 for row in scene["table"]["rows"])


def test_a_drag_keeps_only_the_solitons_and_reset_brings_the_pulse_back(gesture):
    pulse = sech(1.3)
    explorer = Explorer(pulse=pulse)
    gesture(explorer, "move", x=0, y=0.6)
    assert explorer.pulse.t == pytest.approx(T)
    assert explorer.pulse.energy == pytest.approx(2.4)
    assert not explorer._controls.steps.disabled
    explorer._controls.reset.click()
    assert explorer.pulse is pulse


@pytest.mark.parametrize("height", [0, 0.4])
def test_a_pulse_with_no_eigenvalue_is_still_shown(shown, height):
    scene = shown(Explorer(pulse=sech(height)))
    assert scene["panels"][2]["curves"][0]["y"].max() == pytest.approx(height, abs=1e-3)
    assert {note["level"] for note in scene["notes"]} == {"info"}


def test_doubts_about_a_pulse_reach_both_the_caller_and_the_widget(shown):
    t = np.linspace(-2, 1.5, 200)
    with pytest.warns(nl.NFTWarning) as caught:
        explorer = Explorer(pulse=nl.Pulse(t, 2 / np.cosh(t)))
    assert str(caught[0].message) in shown(explorer)["text"]
