import numpy as np
import pytest
from oracles import EXAMPLE_2, LOPSIDED

import nfdmlab as nl


def test_amplitudes_and_norming_constants_convert_both_ways():
    assert EXAMPLE_2.norming == pytest.approx([1j, 1j], abs=1e-15)
    again = nl.DiscreteSpectrum(LOPSIDED.eigenvalues, LOPSIDED.amplitudes)
    assert again.norming == pytest.approx(LOPSIDED.norming, rel=1e-14)


@pytest.mark.parametrize("build", [nl.DiscreteSpectrum, nl.DiscreteSpectrum.from_norming])
@pytest.mark.parametrize(
    ("eigenvalues", "values", "message"),
    [
        ([1j, 2j, 1j], [1, 1, 1], r"eigenvalues\[2\] = 1j repeats eigenvalues\[0\]"),
        ([1j, 0.5], [1, 1], r"eigenvalues\[1\] = 0.5 is not in the upper"),
        ([-1j], [1], r"eigenvalues\[0\] = -1j"),
        ([1j, 2j], [1, 0], r"(amplitudes|norming)\[1\] is 0"),
        ([1j, np.nan], [1, 1], r"eigenvalues\[1\] is \(nan"),
        ([1j, 2j], [np.inf, 1], r"(amplitudes|norming)\[0\] is \(inf"),
        ([1j, 2j], [1], "2 entries and (amplitudes|norming) has 1"),
        (1j * np.arange(1, 1000), np.ones(999), "past the limit"),
    ],
)
def test_bad_entries_are_named(build, eigenvalues, values, message):
    with pytest.raises(ValueError, match=message):
        build(eigenvalues, values)


def test_an_amplitude_that_would_overflow_says_to_recentre():
    with pytest.raises(ValueError, match="recentre t"):
        nl.DiscreteSpectrum.from_norming([1j, 1.000001j], [1e305, 1])


def test_evolution_turns_b_and_keeps_the_eigenvalues():
    later = LOPSIDED.evolve(0.3)
    turn = np.exp(-1.2j * LOPSIDED.eigenvalues**2)
    assert np.array_equal(later.eigenvalues, LOPSIDED.eigenvalues)
    assert later.norming == pytest.approx(LOPSIDED.norming * turn, rel=1e-14)
    assert later.amplitudes == pytest.approx(LOPSIDED.amplitudes * turn, rel=1e-14)
    with pytest.raises(ValueError, match="shorter distance"):
        LOPSIDED.evolve(1e4)


def test_the_table_hides_rounding_noise():
    assert repr(EXAMPLE_2).splitlines()[2].split() == ["0.5j", "3", "1j"]
    assert "<td>-6</td>" in EXAMPLE_2._repr_html_()
    assert "no eigenvalues" in repr(nl.DiscreteSpectrum([], []))
