import numpy as np
import pytest
from oracles import assert_hint

import nfdmlab as nl

pytestmark = pytest.mark.filterwarnings("ignore::nfdmlab.NFTWarning")


def view(height, shape="sech"):
    widget = nl.course.widget("05-births")
    widget._inputs["shape"].value, widget._inputs["height"].value = shape, height
    return widget._scene


def eigenvalues(scene):
    return np.array([dot.x[0] + 1j * dot.y[0] for dot in scene.rows[0][1].curves])


def turns(scene):
    path = scene.rows[1][1].curves[0]
    return np.diff(np.unwrap(np.arctan2(path.y, path.x))).sum() / (2 * np.pi)


@pytest.mark.parametrize(("shape", "chirp"), [("sech", 0), ("chirped sech", 3)])
@pytest.mark.parametrize("height", [0.05, 0.4, 0.6, 1, 1.55, 1.6, 1.7, 2, 3])
def test_the_widget_shows_the_closed_form(height, shape, chirp):
    scene, exact = view(height, shape), nl.exact.ChirpedSech(height, chirp)
    radiation = scene.rows[1][0].curves[1]
    np.testing.assert_allclose(eigenvalues(scene), exact.discrete.eigenvalues, atol=1e-6)
    np.testing.assert_allclose(radiation.y, abs(exact.b(radiation.x)), atol=1e-6)
    assert turns(scene) == pytest.approx(len(exact.discrete))
    solitons = exact.discrete.energy
    expected = [len(exact.discrete), solitons, exact.energy - solitons, exact.energy, exact.energy]
    assert list(map(float, scene.table.rows[0])) == pytest.approx(expected, abs=6e-4)
    assert not scene.notes


def test_the_fourier_curve_is_the_weak_limit():
    line = view(0.8).rows[1][0].curves[0]
    np.testing.assert_allclose(line.y, 0.8 * np.pi / np.cosh(np.pi * line.x), atol=1e-7)
    fourier, radiation = view(0.05, "two colours").rows[1][0].curves
    np.testing.assert_allclose(np.interp(fourier.x, radiation.x, radiation.y), fourier.y, atol=3e-4)


@pytest.mark.parametrize("height", [0.5, 1.5, 2.5])
def test_a_birth_is_announced(height):
    scene = view(height)
    assert "being born" in scene.notes[0].text
    assert scene.rows[1][0].curves[1].y.max() == pytest.approx(1, abs=1e-3)


def test_a_chirp_delays_the_first_birth_to_just_below_1_6():
    assert [eigenvalues(view(height, "chirped sech")).size for height in (1.55, 1.6)] == [0, 1]


def test_each_colour_bears_its_own_solitons():
    scene = view(3, "two colours")
    assert sorted(eigenvalues(scene).real) == pytest.approx([-1, 1, 1], abs=0.02)
    assert turns(scene) == pytest.approx(3)


def filtered(keep=slice(-1), build="norming", radiation=True):
    def answer(pulse):
        spectrum = nl.nft(pulse)
        found = spectrum.discrete
        if build == "norming":
            kept = nl.DiscreteSpectrum.from_norming(found.eigenvalues[keep], found.norming[keep])
        else:
            kept = nl.DiscreteSpectrum(found.eigenvalues[keep], found.amplitudes[keep])
        return nl.inft(nl.Spectrum(kept, spectrum.continuous) if radiation else kept, pulse.t)

    return answer


def subtracted(pulse):
    return nl.Pulse(pulse.t, pulse.q - filtered(slice(-1, None), radiation=False)(pulse).q)


def logarithm(b):
    return -np.log(1 - abs(b) ** 2)


@pytest.mark.parametrize(
    ("exercise", "answer", "hint"),
    [
        ("05.1", 0.5, "for sech t"),
        ("05.1", 0.632, "matches the energy"),
        ("05.1", 1.772, "the area is π"),
        ("05.1", 0.89, "three decimal places"),
        ("05.1", 0.3, "no eigenvalue yet"),
        ("05.1", np.pi / 2, "past its first birth"),
        ("05.1", -1, "positive"),
        ("05.2", 0.5, "function itself"),
        ("05.2", lambda xi, b: np.trapezoid(logarithm(b), xi), "1/π"),
        ("05.2", lambda xi, b: -np.trapezoid(logarithm(b), xi) / np.pi, "sign"),
        ("05.2", lambda xi, b: logarithm(b).sum() / np.pi, "step in ξ"),
        ("05.2", lambda xi, b: np.trapezoid(abs(b) ** 2, xi) / np.pi, "Parseval"),
        ("05.2", lambda xi, b: np.trapezoid(np.log(1 + abs(b) ** 2), xi) / np.pi, "Q_c = b/a"),
        ("05.2", lambda xi, b: -np.trapezoid(np.log(1 - b**2), xi) / np.pi, "np.abs"),
        ("05.2", lambda xi, b: 1.0, "you get 1.0000"),
        ("05.3", nl.nft, "Return a Pulse"),
        ("05.3", lambda pulse: pulse, "edit the spectrum"),
        ("05.3", subtracted, "do not subtract"),
        ("05.3", filtered(slice(1, None)), "the tallest."),
        ("05.3", filtered(radiation=False), "radiation has gone"),
        ("05.3", filtered(build="amplitudes"), "from_norming"),
    ],
)
def test_a_likely_mistake_gets_its_hint(exercise, answer, hint):
    assert_hint(exercise, answer, hint)


def test_the_gaussian_is_born_where_the_check_says():
    t = np.linspace(-8, 8, 257)
    pulses = (nl.Pulse(t, height * np.exp(-(t**2))) for height in (0.885, 0.887))
    assert [len(nl.discrete_spectrum(pulse)) for pulse in pulses] == [0, 1]
    assert nl.course.check("05.1", 0.886)
