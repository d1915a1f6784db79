import subprocess
import sys
from importlib.metadata import version

import pytest

from nfdmlab.cli import main


def test_python_dash_m_runs_the_command():
    command = [sys.executable, "-m", "nfdmlab", "--version"]
    assert subprocess.check_output(command, text=True).split() == ["nfdmlab", version("nfdmlab")]


def test_no_arguments_lists_the_commands(capsys):
    assert main([]) == 0
    assert {"lab", "figures"} <= set(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["draw"], "invalid choice: 'draw'"),
        (["--colour"], "--colour"),
        (["figures"], "required: DIR"),
        (["figures", "out", "--colour=red"], "--colour=red"),
        (["lab", "--port", "high"], "'high'"),
    ],
)
def test_a_wrong_command_line_gets_one_line_and_status_2(capsys, arguments, reason):
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    assert stop.value.code == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert reason in line
