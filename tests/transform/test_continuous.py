import numpy as np
import pytest
from oracles import bump, gap, moved, ode_solution, sampled

import nfdmlab as nl
from nfdmlab.exact import ChirpedSech, Rectangle, Sech

WIDE = np.linspace(-30, 33, 1000)


def test_b_of_a_weak_sech():
    assert nl.continuous_spectrum(Sech(0.9).pulse(WIDE), 0).b == pytest.approx(
        [-0.309017], abs=1e-6
    )


@pytest.mark.parametrize("stretch", [1, 1e-12])
def test_any_xi_in_any_order_matches_the_closed_form(stretch):
    family, xi = ChirpedSech(2.7, -1.5), np.array([3.1, -0.2, 40, 1.7, 1.7, -900, 2e4, 0.05])
    found = nl.continuous_spectrum(moved(family.pulse(WIDE), 7, 1.5, 1, stretch), xi / stretch)
    b = family.b(xi - 1.5) * np.exp(-14j * xi - 1j)
    assert np.array_equal(found.xi, xi / stretch)
    assert max(gap(found.a, family.a(xi - 1.5)), gap(found.b, b)) < 1e-9
    assert gap(found.reflection, b / family.a(xi - 1.5)) < 1e-9


def test_more_points_than_samples_stay_unitary():
    found = nl.continuous_spectrum(sampled(bump, -8, 9, 256), np.linspace(-30, 30, 4096))
    assert gap(abs(found.a) ** 2 + abs(found.b) ** 2, 1) < 1e-10


def test_a_faint_pulse_gives_its_fourier_transform():
    xi = np.linspace(-3, 3, 31)
    found = nl.continuous_spectrum(Sech(1e-9).pulse(WIDE), xi)
    assert gap(found.b / 1e-9, -np.pi / np.cosh(np.pi * xi)) < 1e-10


@pytest.mark.parametrize("samples", [300, 50_000])
def test_a_cut_off_pulse_is_transformed_as_it_is(samples):
    xi = np.array([-2.0, 0.3, 11])
    with pytest.warns(nl.NFTWarning, match="cut off"):
        found = nl.continuous_spectrum(sampled(bump, -1, 1.6, samples), xi)
    expected = np.array([ode_solution(bump, np.array([-1, 1.6]), x)[-1] for x in xi])
    assert max(gap(found.a, expected[:, 0]), gap(found.b, expected[:, 1])) < 1e-8


def test_the_tail_of_a_rectangle_far_past_nyquist():
    family, xi = Rectangle(2, -0.5, 2.5), np.array([0.4, -70, 3e3, -1e6])
    with pytest.warns(nl.NFTWarning, match="cut off"):
        found = nl.continuous_spectrum(family.pulse(np.linspace(-0.5, 2.5, 40)), xi)
    assert gap(found.a, family.a(xi)) < 1e-9
    assert found.b == pytest.approx(family.b(xi), rel=1e-7)


def test_a_zero_on_the_axis_warns_and_leaves_a_and_b_finite():
    with pytest.warns(nl.NFTWarning, match="at ξ = 0:"):
        found = nl.continuous_spectrum(Sech(1.5).pulse(WIDE), np.linspace(-1, 1, 11))
    assert [found.a[5], found.b[5]] == pytest.approx([0, 1], abs=1e-11)
    assert not np.isnan(found.reflection).any()


def test_energy_adds_up_with_a_zero_on_the_axis():
    with pytest.warns(nl.NFTWarning, match="at ξ = 0:") as caught:
        found = nl.nft(Sech(1.5).pulse(WIDE))
    assert len(caught) == 1
    assert [found.discrete.energy, found.continuous.energy] == pytest.approx([4, 0.5], abs=1e-8)


def test_energy_adds_up_on_a_lopsided_pulse():
    pulse = sampled(bump, -8, 9, 300)
    found = nl.nft(pulse)
    assert min(found.discrete.energy, found.continuous.energy) > 0.3
    assert found.energy == pytest.approx(pulse.energy, rel=1e-10)


def test_no_points_and_bad_points():
    pulse = Sech(1).pulse(WIDE)
    assert "no points" in repr(nl.continuous_spectrum(pulse, []))
    with pytest.raises(ValueError, match="xi is complex"):
        nl.continuous_spectrum(pulse, [1j])
