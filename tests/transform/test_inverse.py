import numpy as np
import pytest
from oracles import LOPSIDED, assert_same_solitons, bump, gap, moved, sampled

import nfdmlab as nl
from nfdmlab.exact import ChirpedSech, Rectangle, Sech

WIDE = np.linspace(-30, 33, 1000)
XI = np.linspace(-11, 11, 900)


def error(found, pulse):
    return gap(found.q, pulse.q) / abs(pulse.q).max()


@pytest.mark.parametrize(
    "pulse",
    [
        Sech(1e-9).pulse(WIDE),
        Sech(0.4).pulse(WIDE),
        Sech(3.25).pulse(WIDE),
        Sech(16.3).pulse(WIDE),
        ChirpedSech(5.2, 4).pulse(WIDE),
        nl.darboux(LOPSIDED, WIDE),
        sampled(bump, -8, 9, 199),
        sampled(bump, -500, 400, 30_000),
        moved(sampled(lambda t: 3 * bump(t), -8, 9, 600), 90, -5, 1, 1e-12),
        sampled(lambda t: bump(t) * np.exp(30j * t) + bump(-t) * np.exp(-25j * t), -7, 8, 500),
        moved(Sech(0.3).pulse(WIDE), delay=1e5),
        sampled(lambda t: 0.1 * bump(t - 60) + 0.4 * bump(t + 70), -80, 70, 3000),
    ],
)
def test_round_trip(pulse):
    assert error(nl.inft(nl.nft(pulse), pulse.t), pulse) < 1e-9


def test_no_pulse_comes_back_as_none():
    assert not nl.inft(nl.nft(Sech(0).pulse(WIDE)), WIDE).q.any()


@pytest.mark.parametrize("window", [(-300, 500, 777), (0.5, 1.5, 3), (-3, 2, 5000)])
def test_the_output_grid_is_free(window):
    family, t = ChirpedSech(2.7, -1.5), np.linspace(*window)
    assert error(nl.inft(nl.nft(family.pulse(WIDE)), t), family.pulse(t)) < 1e-9


def test_spectra_built_from_b_or_from_reflection():
    family = ChirpedSech(2.9, -1.5)
    exact, b = family.discrete, family.b(XI)
    from_b = nl.Spectrum.from_b(XI, b, exact.eigenvalues, exact.norming)
    from_q = nl.Spectrum.from_reflection(XI, b / family.a(XI), exact.eigenvalues, exact.amplitudes)
    for spectrum in (from_b, from_q):
        assert_same_solitons(spectrum.discrete, exact)
        assert gap(spectrum.continuous.a, family.a(XI)) < 1e-9
        assert spectrum.energy == pytest.approx(family.energy, rel=1e-10)
        assert error(nl.inft(spectrum, WIDE), family.pulse(WIDE)) < 1e-9


def test_a_reflection_with_a_peak_between_its_points_warns():
    family = Sech(0.49)
    with pytest.warns(nl.NFTWarning, match="Q_c is undersampled"):
        nl.Spectrum.from_reflection(XI, family.b(XI) / family.a(XI))


def test_a_measured_spectrum_can_be_rebuilt_from_its_arrays():
    pulse = moved(sampled(bump, -8, 9, 300), delay=70, carrier=2)
    found = nl.nft(pulse)
    solitons, radiation = found.discrete, found.continuous
    rebuilt = nl.Spectrum.from_b(radiation.xi, radiation.b, solitons.eigenvalues, solitons.norming)
    assert error(nl.inft(rebuilt, pulse.t), pulse) < 1e-9


def test_a_designed_spectrum_is_what_the_pulse_then_has():
    b = (0.6 + 0.3j * XI) * np.exp(-((XI - 0.4) ** 2) - 3j * XI)
    spectrum = nl.Spectrum.from_b(XI, b, LOPSIDED.eigenvalues, LOPSIDED.norming)
    pulse = nl.inft(spectrum, WIDE)
    assert gap(nl.continuous_spectrum(pulse, XI).b, b) < 1e-9
    assert_same_solitons(nl.discrete_spectrum(pulse), spectrum.discrete)


def test_either_part_stands_alone():
    found = nl.nft(Sech(2.2).pulse(WIDE))
    assert error(nl.inft(found.continuous, WIDE), Sech(0.2).pulse(WIDE)) < 1e-9
    assert nl.inft(LOPSIDED, WIDE) == nl.darboux(LOPSIDED, WIDE)


def test_radiation_that_spreads_far_past_its_window():
    # A faint Gaussian disperses linearly: j·q_z = q_tt.
    z, t = 40, np.linspace(-900, 900, 4000)
    spectrum = nl.nft(sampled(lambda t: 1e-7 * np.exp(-((t - 1) ** 2)), -7, 9, 200))
    spread = 1 - 4j * z
    expected = nl.Pulse(t, 1e-7 * np.exp(-((t - 1) ** 2) / spread) / np.sqrt(spread))
    assert error(nl.inft(spectrum.evolve(z), t), expected) < 1e-9


@pytest.mark.filterwarnings("ignore:a.λ. has a zero:nfdmlab.NFTWarning")
def test_a_small_a_warns_and_still_gives_the_pulse():
    pulse = Sech(1.5).pulse(WIDE)
    with pytest.warns(nl.NFTWarning, match="ill-conditioned"):
        assert error(nl.inft(nl.nft(pulse), WIDE), pulse) < 1e-2


@pytest.mark.parametrize(
    ("xi", "b", "message"),
    [
        (XI, Rectangle(0.3).b, "end of its grid"),
        (XI[::20], Sech(0.3).b, "undersampled"),
        (XI, lambda xi: 0.3 * np.exp(-(xi**2) - 100j * xi), "outside the window"),
    ],
)
def test_a_badly_sampled_b_warns(xi, b, message):
    with pytest.warns(nl.NFTWarning) as caught:
        nl.inft(nl.Spectrum.from_b(xi, b(xi)), WIDE)
    assert any(message in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nl.Spectrum.from_b([0, 1, 2], [0, 1, 0]), r"\|b\[1\]\| = 1.*from_reflection"),
        (lambda: nl.Spectrum.from_b([0, 1, 3], [0, 0, 0]), "xi is not uniform"),
        (lambda: nl.Spectrum.from_reflection([0, 1], [0]), "xi has 2 points"),
        (lambda: nl.Spectrum(LOPSIDED, XI), "Spectrum.from_b"),
        (lambda: nl.inft(XI, WIDE), "spectrum is a ndarray"),
    ],
)
def test_bad_spectra_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
