"""Adding λ₀ to a seed that has radiation and an eigenvalue of its own."""

import numpy as np
import pytest
from oracles import bump, gap, ode_solution, sampled

import nfdmlab as nl

LAM, B = 0.5 + 0.9j, -2 + 1j
XI = np.linspace(-3, 3, 25)
ADDED = nl.DiscreteSpectrum.from_norming([LAM], [B])
SEED = sampled(bump, -18, 19, 3701)


@pytest.fixture(scope="module")
def dressed():
    return nl.darboux(ADDED, SEED)


def blaschke(lam):
    return (lam - LAM) / (lam - np.conj(LAM))


def forward(field, t, lam):
    return ode_solution(field, t, lam)[:, :2] * np.exp(np.outer(t, [-1j * lam, 1j * lam]))


@pytest.fixture(scope="module")
def psi():
    """φᴺ − b·φᴾ, whose limits are ψ₁⁺ = a(λ₀) and ψ₂⁻ = −b·a(λ₀)."""
    backward = forward(lambda t: np.conj(bump(-t)), -SEED.t[::-1], LAM)[::-1, ::-1]
    return forward(bump, SEED.t, LAM) - B * backward


def test_the_signal_update(dressed, psi):
    update = 4 * LAM.imag * psi[:, 0] * psi[:, 1].conj() / (abs(psi) ** 2).sum(axis=1)
    assert gap(dressed.q, SEED.q + update) < 1e-9


def test_part_a_the_dressed_vector_solves_the_new_problem(dressed, psi):
    mu, t = -0.3 + 0.2j, SEED.t
    v = forward(bump, t, mu)
    along = (psi.conj() * v).sum(axis=1) / (abs(psi) ** 2).sum(axis=1)
    u = v - 2j * LAM.imag / (mu - np.conj(LAM)) * along[:, None] * psi  # (μ − Σ)v/(μ − λ₀*)
    # On the left ψ points along φᴾ, so u starts as φᴺ does and must be the new φᴺ.
    solved = nl.trajectory(dressed, mu, "runge-kutta").psi * np.exp(
        np.outer(t, [-1j * mu, 1j * mu])
    )
    assert gap((solved - u) / abs(u).max(axis=1, keepdims=True), 0) < 1e-6


def test_part_b_on_the_real_axis(dressed):
    before, after = nl.continuous_spectrum(SEED, XI), nl.continuous_spectrum(dressed, XI)
    assert abs(before.b).max() > 0.5
    assert gap(after.a, blaschke(XI) * before.a) < 1e-9
    assert gap(after.b, before.b) < 1e-9
    assert gap(after.reflection, before.reflection / blaschke(XI)) < 1e-8


def test_part_b_a_off_the_axis(dressed):
    before, after = (nl.scatter(pulse, -1 + 0.4j, "runge-kutta").a for pulse in (SEED, dressed))
    assert after == pytest.approx(blaschke(-1 + 0.4j) * before, abs=1e-7)


def test_part_b_at_the_eigenvalues(dressed, psi):
    before, after = nl.discrete_spectrum(SEED), nl.discrete_spectrum(dressed)
    (own,), (own_b,), (own_amplitude,) = before.eigenvalues, before.norming, before.amplitudes
    ends = psi[0, 1] * np.exp(-1j * LAM * SEED.t[0]) / (psi[-1, 0] * np.exp(1j * LAM * SEED.t[-1]))
    seed_a = ode_solution(bump, SEED.t[[0, -1]], LAM)[-1, 0]
    assert after.eigenvalues == pytest.approx([LAM, own], abs=1e-9)
    assert after.norming == pytest.approx([-ends, own_b], rel=1e-8)
    assert -ends == pytest.approx(B, rel=1e-9)
    expected = [-2j * LAM.imag / seed_a * ends, own_amplitude / blaschke(own)]
    assert after.amplitudes == pytest.approx(expected, rel=1e-8)


def test_a_cut_off_seed_warns_and_is_dressed_as_it_is():
    seed = sampled(bump, -1, 1.6, 131)
    backward = forward(lambda t: np.conj(bump(-t)), -seed.t[::-1], LAM)[::-1, ::-1]
    psi = forward(bump, seed.t, LAM) - B * backward
    with pytest.warns(nl.NFTWarning, match="cut off"):
        found = nl.darboux(ADDED, seed)
    update = 4 * LAM.imag * psi[:, 0] * psi[:, 1].conj() / (abs(psi) ** 2).sum(axis=1)
    assert gap(found.q, seed.q + update) < 1e-8


def test_an_empty_seed_or_spectrum():
    assert nl.darboux(ADDED, nl.Pulse(SEED.t, 0 * SEED.q)) == nl.darboux(ADDED, SEED.t)
    assert nl.darboux(nl.DiscreteSpectrum([], []), SEED) == SEED


def test_the_seeds_own_eigenvalue_is_refused():
    with pytest.raises(ValueError, match="already an eigenvalue of the seed"):
        nl.darboux(nl.discrete_spectrum(SEED), SEED)
