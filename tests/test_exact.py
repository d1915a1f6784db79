import numpy as np
import pytest
from oracles import gap, ode_solution

from nfdmlab.exact import ChirpedSech, Rectangle, Sech

FAMILIES = [
    (Sech(2.2), lambda t: 2.2 / np.cosh(t), (-34, 34)),
    (ChirpedSech(2.7, -1.5), lambda t: 2.7 * np.cosh(t) ** (1.5j - 1), (-34, 34)),
    (ChirpedSech(0.8, 3), lambda t: 0.8 * np.cosh(t) ** (-3j - 1), (-34, 34)),
    (Rectangle(2, -0.5, 2.5), lambda t: 2, (-0.5, 2.5)),
]
families = pytest.mark.parametrize(("family", "field", "window"), FAMILIES)


@families
def test_a_and_b_match_an_adaptive_solver(family, field, window):
    a, b, _, _ = ode_solution(field, np.array(window), 0.37)[-1]
    assert [family.a(0.37), family.b(0.37)] == pytest.approx([a, b], abs=1e-11)
    pulse = family.pulse(np.linspace(*window, 500))
    assert gap(pulse.q, field(pulse.t)) < 1e-13
    assert pulse.energy == pytest.approx(family.energy)


@families
def test_each_eigenvalue_has_its_b_and_amplitude(family, field, window):
    found = family.discrete
    for lam, b, amplitude in zip(found.eigenvalues, found.norming, found.amplitudes, strict=True):
        left = ode_solution(field, np.array([window[0], 0.3]), lam)[-1]
        # Mirroring t and q swaps the components, which turns φᴺ into φᴾ.
        right = ode_solution(lambda t: np.conj(field(-t)), np.array([-window[1], -0.3]), lam)[-1]
        assert gap(left[:2], b * right[1::-1]) < 1e-10 * abs(b)
        slope = (family.a(lam + 1e-5) - family.a(lam - 1e-5)) / 2e-5
        assert abs(family.a(lam)) < 1e-14
        assert amplitude == pytest.approx(b / slope, rel=1e-8)


def test_counts_and_edge_cases():
    assert [len(Sech(height).discrete) for height in (0, 0.5, 0.51, 1.5, 64)] == [0, 0, 1, 1, 64]
    assert [len(Rectangle(height).discrete) for height in (0, 0.78, 0.79, 2.4)] == [0, 0, 1, 2]
    assert gap(Sech(3).b([0, 1, 500]), 0) < 1e-15
    assert Sech(0).a(0.2) == pytest.approx(1)
    assert not Sech(1).pulse([800, 900]).q.any()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Sech(-1), "height = -1"),
        (lambda: ChirpedSech(1, np.nan), "chirp = nan"),
        (lambda: Rectangle(1, 2, 1), "stop = 1"),
        (lambda: Sech(1e9).discrete, "more than 500"),
    ],
)
def test_bad_parameters_are_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()
