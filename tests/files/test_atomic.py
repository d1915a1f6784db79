import os

import pytest

from nfdmlab.files._atomic import replacing


def write(path, text, failure=None):
    with replacing(path) as partial:
        partial.write_text(text)
        if failure:
            raise failure


@pytest.mark.parametrize("failure", [OSError(28, "No space left"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, failure):
    path = tmp_path / "a.csv"
    write(path, "old")
    with pytest.raises(type(failure)):
        write(path, "new", failure)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_an_error_names_the_file_asked_for(tmp_path):
    path = tmp_path / "absent" / "a.csv"
    with pytest.raises(FileNotFoundError) as caught:
        write(path, "new")
    assert caught.value.filename == str(path)
    with pytest.raises(ValueError, match="not an ordinary file"):
        write(tmp_path, "new")


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX links and permissions")
def test_a_link_and_the_permissions_survive(tmp_path):
    path, link = tmp_path / "a.csv", tmp_path / "link.csv"
    write(path, "old")
    path.chmod(0o640)
    link.symlink_to(path)
    write(link, "new")
    assert link.is_symlink()
    assert path.read_text() == "new"
    assert path.stat().st_mode & 0o777 == 0o640
