"""Lesson 06: the hints for likely mistakes, and the claims that no printed output shows."""

import numpy as np
import pytest
from oracles import assert_hint

import nfdmlab as nl


@pytest.mark.parametrize(
    ("exercise", "answer", "hint"),
    [
        ("06.1", np.pi / 2.6, "half a turn"),
        ("06.1", 2 * np.pi / 3.24, "one turn of one b"),
        ("06.1", np.pi, "square each height"),
        ("06.1", 2 * np.pi / 0.65, "4 periods"),
        ("06.1", 0, "gained 2π"),
        ("06.2", [-0.3 + 1.4j, 16.4], "peak is 2.8"),
        ("06.2", [-0.3, 16.4], "Im λ > 0"),
        ("06.2", [-0.3 + 0.7j, 0], "b = 0"),
        ("06.2", [-0.3 + 0.7j, np.exp(-2.8)], "starts at t = -2"),
        ("06.2", [0.3 + 0.7j, 16.4], "direction"),
        ("06.2", [-0.2 + 0.7j, 16.4], "arrives at t = -2"),
        ("06.3", 1.54, "lossless"),
        ("06.3", 0.0058, "watts"),
        ("06.3", 0.407, "wrong way"),
        ("06.3", 61.2, "span's end"),
        ("06.3", 1.453, "peak of 2·Im λ"),
        ("06.3", 4.55, "power ratio"),
    ],
)
def test_a_likely_mistake_gets_its_hint(exercise, answer, hint):
    assert_hint(exercise, answer, hint)


def test_the_right_answers_hold_in_the_fibre():
    t = np.linspace(-40, 40, 1024)
    breather = nl.darboux(nl.DiscreteSpectrum.from_norming([0.4j, 0.9j], [2, 1j]), t)
    assert nl.course.check("06.1", 2.417)
    assert np.abs(nl.propagate(breather, 2.4166).q) == pytest.approx(np.abs(breather.q), abs=1e-3)

    assert nl.course.check("06.2", [-0.3 + 0.7j, 16.44j])
    soliton = nl.darboux(nl.DiscreteSpectrum.from_norming([-0.3 + 0.7j], [16.44j]), t)
    expected = 1.4 / np.cosh(1.4 * (t + 4))
    assert np.abs(nl.propagate(soliton, 5).q) == pytest.approx(expected, abs=1e-3)


def test_the_printed_lax_pair_is_consistent_for_a_pulse_in_the_fibre():
    spectrum = nl.DiscreteSpectrum.from_norming([0.2 + 0.5j, -0.1 + 0.8j], [2, 1j])
    t, lam, step = np.linspace(-3, 3, 6001), 0.7 - 0.4j, 1e-5

    def lax_pair(z):
        q = nl.darboux(spectrum.evolve(z), t).q
        slope, level = np.gradient(q, t), np.full_like(q, 1j * lam)
        corner = 2j * lam**2 - 1j * np.abs(q) ** 2
        p = [[-level, q], [-q.conj(), level]]
        m = [[corner, -2 * lam * q - 1j * slope], [2 * lam * q.conj() - 1j * slope.conj(), -corner]]
        return np.moveaxis([p, m], -1, 1)

    p, m = lax_pair(0)
    p_z = (lax_pair(step)[0] - lax_pair(-step)[0]) / (2 * step)
    residue = p_z - np.gradient(m, t, axis=0) + p @ m - m @ p
    assert np.abs(residue[2:-2]).max() < 1e-4 * np.abs(p_z).max()


def test_each_soliton_leaves_a_collision_ahead_by_the_stated_jump():
    pair = nl.DiscreteSpectrum.from_norming([-0.3 + 0.5j, 0.3 + 0.7j], [1, 1])
    t = np.linspace(-20, 20, 8001)
    before, after = (np.abs(nl.darboux(pair.evolve(z), t).q) for z in (-8, 8))
    for way, jump in ((-1, 1.5), (1, 1.1)):
        moved = t[np.argmax(after * (way * t > 0))] - t[np.argmax(before * (way * t < 0))]
        assert way * moved - 4 * 0.3 * 16 == pytest.approx(jump, abs=0.05)


def test_turning_an_amplitude_moves_the_fringes_and_not_the_tracks():
    explorer = nl.widgets.DistanceExplorer(preset="Collision")
    explorer.z = 2.4
    spectrum, t = explorer.spectrum, explorer.pulse.t
    turned = nl.DiscreteSpectrum.from_norming(spectrum.eigenvalues, spectrum.norming * [1, -1])

    def change(z):
        one, other = (np.abs(nl.darboux(each.evolve(z), t).q) for each in (spectrum, turned))
        return np.abs(one - other).max()

    assert change(0) > 1
    assert max(change(-2.4), change(1.6)) < 0.1


def test_the_breather_is_tallest_when_its_amplitudes_line_up():
    explorer = nl.widgets.DistanceExplorer(preset="Breather")
    for z, ratio, peak in ((0, -1, 2), (np.pi / 8, 1, 4)):
        explorer.z = z
        first, second = explorer.spectrum.norming
        assert first / second == pytest.approx(ratio)
        assert np.abs(explorer.pulse.q).max() == pytest.approx(peak, rel=0.01)
