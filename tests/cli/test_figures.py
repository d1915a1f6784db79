import os

import matplotlib.image
import pytest

from nfdmlab import paper
from nfdmlab.cli import main


def test_it_writes_five_files_fit_for_print(tmp_path, capsys):
    folder = tmp_path / "new" / "my figures"
    assert main(["figures", str(folder)]) == 0
    names = ["figure1.pdf", "figure1.png", "figure2.pdf", "figure2.png", "table1.csv"]
    assert sorted(os.listdir(folder)) == names
    assert sorted(capsys.readouterr().out.splitlines()) == [str(folder / name) for name in names]
    assert (folder / "table1.csv").read_text() == paper.table1().to_csv()
    for name in ("figure1", "figure2"):
        assert matplotlib.image.imread(folder / f"{name}.png").shape[1] == 2160
        pdf = (folder / f"{name}.pdf").read_bytes()
        assert b"/FontFile2" in pdf
        assert b"/Type3" not in pdf


@pytest.mark.parametrize(
    ("folder", "reason"), [("a-file", "is a file"), (".", "table1.csv is not an ordinary file")]
)
def test_an_unusable_folder_gets_one_line_and_no_litter(tmp_path, capsys, folder, reason):
    (tmp_path / "a-file").write_text("mine")
    (tmp_path / "table1.csv").mkdir()
    assert main(["figures", str(tmp_path / folder)]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert reason in line
    assert sorted(os.listdir(tmp_path)) == ["a-file", "table1.csv"]
