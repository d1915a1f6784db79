import pickle
import subprocess
import sys

import numpy as np
import pytest

import nfdmlab as nl


def test_energy_counts_nothing_outside_the_window():
    assert nl.Pulse(np.linspace(-1, 1, 256), np.full(256, 2j)).energy == pytest.approx(8)


def test_a_pulse_neither_aliases_nor_freezes_the_callers_arrays():
    t, q = np.linspace(0, 1, 5), np.ones(5, complex)
    pulse = nl.Pulse(t, q)
    t[0], q[0] = -1, 7
    assert (pulse.t[0], pulse.q[0]) == (0, 1)


def test_a_pulse_is_immutable_even_after_pickling():
    original = nl.Pulse([0, 1, 2], [1, 2j, 3])
    pulse = pickle.loads(pickle.dumps(original))
    assert pulse == original != nl.Pulse([0, 1, 2], [1, 2j, 4])
    with pytest.raises(ValueError, match="read-only"):
        pulse.q[0] = 0
    with pytest.raises(AttributeError, match="build a new one"):
        pulse.q = np.zeros(3)


@pytest.mark.parametrize(
    "t", [np.linspace(-7, 9, 5000, dtype=np.float32), np.round(np.linspace(-7, 9, 5000), 8)]
)
def test_rounded_times_become_an_exact_grid(t):
    assert np.array_equal(nl.Pulse(t, np.ones(5000)).t, np.linspace(-7, 9, 5000))


@pytest.mark.parametrize(
    ("t", "q", "message"),
    [
        ([0, 1, 2, 4, 5], [1] * 5, r"t\[3\] - t\[2\] = 2"),
        ([0, 1, 2], [1, np.nan, 1], r"q\[1\] is \(nan"),
        ([0, 1, 2], [1, 1], "t has 3 samples and q has 2"),
        ([2, 1, 0], [1, 1, 1], "rising order"),
        ([0], [1], "at least 2"),
        ([0, 1j], [1, 1], "t is complex"),
        ([0, 1], ["1", "2"], "not an array of numbers"),
        ([0, 1], np.ones((2, 2)), "shape"),
        ([0, 1], np.ma.array([1, 2], mask=[0, 1]), "masked"),
        (np.broadcast_to(0.0, 2**25), [1], "past the limit"),
    ],
)
def test_bad_samples_are_named(t, q, message):
    with pytest.raises(ValueError, match=message):
        nl.Pulse(t, q)


def test_a_pulse_shows_itself_briefly():
    pulse = nl.Pulse(np.linspace(-1, 1, 100_000), np.full(100_000, 2))
    assert repr(pulse) == "Pulse of 100000 samples on [-1, 1], peak 2, energy 8"
    assert len(pulse._repr_html_()) < 3000


def test_importing_loads_no_heavy_library():
    heavy = "{'matplotlib', 'ipywidgets', 'anywidget', 'xarray', 'h5py', 'pandas'}"
    code = f"import sys, nfdmlab; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
