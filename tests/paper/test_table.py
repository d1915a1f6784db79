import csv

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import nfdmlab as nl
from nfdmlab import paper


@pytest.fixture(scope="module")
def table():
    return paper.table1()


def last_digit(printed):
    mantissa, _, exponent = printed.partition("e")
    return 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))


def test_47_of_48_cells_are_within_one_unit_of_the_last_printed_digit(table):
    odd = [c for c in table.cells if abs(c.computed - float(c.printed)) > last_digit(c.printed)]
    assert len(table.cells) == 48
    assert [cell[:4] for cell in odd] == [(1024, "TD", 0.5j, "Q_d")]
    assert [cell for cell in table.cells if not cell.agrees] == odd


def test_the_odd_cell_is_nearer_the_cut_pulses_true_value_than_the_print_is(table):
    """The true value comes from the pulse's closed form and a general ODE solver."""

    def slope(t, y):
        q = 6j * (np.cosh(2 * t) - 2 * np.cosh(t)) / (8 - 9 * np.cosh(t) - np.cosh(3 * t))
        f = np.array([[0, q * np.exp(-t)], [-np.conj(q) * np.exp(t), 0]])
        df = 2j * t * f * [[1], [-1]]
        return np.r_[f @ y[:2], f @ y[2:] + df @ y[:2]]

    end = solve_ivp(slope, (-5, 5), [1 + 0j, 0, 0, 0], "DOP853", rtol=1e-10, atol=1e-12).y[:, -1]
    true = end[1] / end[2]
    (odd,) = (cell for cell in table.cells if not cell.agrees)
    assert true == pytest.approx(3.0245, abs=5e-5)
    assert abs(odd.computed - true) < 5e-4
    assert abs(float(odd.printed) - true) > 0.015


@pytest.mark.parametrize(
    ("steps", "expected"), [(32, [2.797, -7.876]), (64, [2.962, -6.398]), (1024, [3.010, -5.992])]
)
def test_the_texts_forward_backward_formula_gives_other_values(steps, expected):
    result = nl.scatter(paper.example2(steps), [0.5j, 1j], split="middle", ratio="second")
    assert result.amplitude == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize("kernel", ["ablowitz-ladik", "crank-nicolson", "trapezoid"])
def test_the_table_loses_nothing_by_taking_real_parts(kernel):
    result = nl.scatter(paper.example2(32), [0.5j, 1j], kernel, "forward")
    assert np.abs(np.imag([result.a, result.amplitude])).max() < 1e-10


def test_each_view_puts_computed_beside_printed_and_marks_the_odd_cell(table):
    for text in (repr(table), table._repr_markdown_()):
        assert "189.44 (189.4)" in text
        assert "-9.94e-5 (-9.9e-5)" in text
        (marked,) = (line for line in text.splitlines() if "*" in line)
        assert "3.025 (3.04)" in marked
    rows = list(csv.DictReader(table.to_csv().splitlines()))
    assert len(rows) == 24
    (odd,) = (row for row in rows if row["agrees"] == "no")
    assert list(odd.values())[:5] == ["1024", "TD", "0.5j", "-2.8e-4", "3.04"]
    assert float(odd["Qd_computed"]) == pytest.approx(3.0249, abs=1e-4)


@pytest.mark.parametrize("steps", [0, -4, 6.5, "64"])
def test_a_bad_step_count_is_named(steps):
    with pytest.raises(ValueError, match="steps is"):
        paper.example2(steps)
