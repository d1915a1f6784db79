import pytest


@pytest.fixture
def text_file(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "pulse.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return write
