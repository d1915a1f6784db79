import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from oracles import EXAMPLE_2, gap

import nfdmlab as nl
from nfdmlab.exact import ChirpedSech, Sech

T = np.linspace(-30, 33, 800)


def new_axis():
    return Figure().subplots()


def test_a_spectrum_at_a_glance_shows_its_numbers():
    figure = Figure()
    assert nl.plot.spectrum(nl.nft(Sech(2.2).pulse(T)), figure.subplots(2, 2)) is figure
    plane, amplitudes, radiation, shares = figure.axes
    assert gap(plane.collections[0].get_offsets(), [[0, 1.7], [0, 0.7]]) < 1e-9
    assert (
        gap(amplitudes.collections[0].get_offsets()[:, 1], abs(Sech(2.2).discrete.amplitudes))
        < 1e-8
    )
    assert radiation.lines[0].get_ydata().max() == pytest.approx(np.tan(0.2 * np.pi))
    assert [bar.get_width() for bar in shares.patches] == pytest.approx(
        np.array([680, 280, 8]) / 9.68
    )


@pytest.mark.parametrize(("height", "bars"), [(0, 1), (0.3, 1), (1, 2), (12.3, 2)])
def test_none_or_many_eigenvalues(height, bars):
    figure = nl.plot.spectrum(nl.nft(Sech(height).pulse(T)))
    figure.canvas.draw()
    plt.close(figure)
    assert len(figure.axes[3].patches) == bars


def test_the_half_plane_shows_a():
    family, x, y = ChirpedSech(2.7, 1), np.linspace(-2, 2, 8), np.linspace(0, 3, 6)
    ax = nl.plot.half_plane(family.pulse(T), new_axis(), real=x, imag=y)
    assert gap(10 ** ax.collections[0].get_array(), abs(family.a(x + 1j * y[:, None]))) < 2e-3


def test_curves_show_the_part_asked_for():
    pulse = nl.darboux(EXAMPLE_2, T)
    assert (
        gap(nl.plot.pulse(pulse, new_axis(), part="imag").lines[0].get_ydata(), pulse.q.imag) == 0
    )
    path = nl.trajectory(pulse, 1j)
    drawn = nl.plot.trajectory(path, "dpsi1", new_axis()).lines[0].get_ydata()
    assert gap(drawn, abs(path.dpsi[:, 0])) == 0
    with pytest.raises(ValueError, match="part = 'phase'"):
        nl.plot.pulse(pulse, part="phase")
