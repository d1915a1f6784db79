"""What `nfdmlab serve` refuses. tests/browser/test_serve.py runs the server."""

import sys

import pytest

from nfdmlab.cli import main


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [([], "pip install voila"), (["--port", "0"], "--port is 0"), (["--port", "70000"], "70000")],
)
def test_a_bad_port_or_a_missing_voila_gets_one_line(monkeypatch, capsys, arguments, reason):
    monkeypatch.setitem(sys.modules, "voila", None)
    assert main(["serve", *arguments]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert reason in line
