"""Every exercise in the notebooks: its stub runs and fails, and its folded solution passes."""

import ast
import re
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

import nfdmlab as nl

LESSONS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))[1:]
pytestmark = pytest.mark.filterwarnings("ignore::nfdmlab.NFTWarning")


def exercises(path):
    """The lesson's first code cell, with each stub and the solution that is folded after it."""
    cells = nbformat.read(path, as_version=4).cells
    setup = next(cell.source for cell in cells if cell.cell_type == "code")
    for stub, after in zip(cells, [*cells[1:], None], strict=True):
        if "exercise" in stub.metadata.get("tags", []):
            folded = re.search(r"<details>.*?```python\n(.*?)```", after.source, re.DOTALL)
            number = re.search(r'check\(\s*"(\d\d\.\d)"', stub.source)[1]
            yield pytest.param(number, setup, stub.source, folded[1], id=number)


def last_value(source, names):
    *statements, last = ast.parse(source).body
    exec(compile(ast.Module(statements, []), "cell", "exec"), names)
    return eval(compile(ast.Expression(last.value), "cell", "eval"), names)


EXERCISES = [exercise for path in LESSONS for exercise in exercises(path)]


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_has_two_or_three_exercises(path):
    found = [exercise.id for exercise in exercises(path)]
    assert found in ([f"{path.name[:2]}.{k}" for k in range(1, last)] for last in (3, 4))


@pytest.mark.parametrize(("number", "setup", "stub", "solution"), EXERCISES)
def test_the_stub_fails_and_the_solution_passes(
    number, setup, stub, solution, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(setup, names)
    before, after = last_value(stub, names), last_value(solution, names)
    plt.close("all")
    assert not before
    assert "Trying your answer" not in repr(before)
    assert after
    assert after.exercise == before.exercise == number


@pytest.mark.parametrize("number", [exercise.id for exercise in EXERCISES])
@pytest.mark.parametrize("nonsense", ["<b>", float("nan"), [], lambda *_, **__: float("nan")])
def test_nonsense_fails_without_an_exception(number, nonsense):
    verdict = nl.course.check(number, nonsense)
    assert not verdict
    assert "<b>" not in verdict._repr_html_()


def test_an_unknown_exercise_lists_the_known_ones():
    with pytest.raises(ValueError, match=r"exercise = '1\.1' is not known; choose one of '01\.1'"):
        nl.course.check("1.1", 0)
