"""Tell a file's format from its first bytes, and hand it to that format's reader."""

import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .._checks import one_of
from ._arrays import read_hdf5, read_mat, read_npy, read_npz
from ._contents import MAX_BINARY_BYTES, MAX_TEXT_BYTES, Contents, check_size
from ._text import read_text

FilePath = str | os.PathLike[str]

_HDF5 = b"\x89HDF\r\n\x1a\n"
_REFUSED = {
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): (
        "it is a pickle, which could run code and is never loaded; save the arrays with np.savez"
    ),
    (b"\x1f\x8b", b"\xfd7zXZ", b"BZh9"): "it is compressed; unpack it first",
    (b"\xd0\xcf\x11\xe0",): "it is a workbook; save the sheet as CSV",
}


def checked_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path is a {type(path).__name__}; pass the name of a file")
    return Path(os.path.expanduser(path))


@contextmanager
def naming(name: object) -> Iterator[None]:
    """Start the message of a ValueError with the name of the file."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def read_contents(path: Path, encoding: str | None = None, decimal: str | None = None) -> Contents:
    if decimal is not None:
        one_of("decimal", decimal, (".", ","))
    if reader := binary_reader(path):
        check_size(path.stat().st_size, MAX_BINARY_BYTES, "it is")
        try:
            return reader(path)
        except ValueError:
            raise
        except Exception as error:  # each library has its own ways to fail on a damaged file
            raise ValueError(
                f"it is cut off or damaged ({error or type(error).__name__}); save or copy it again"
            ) from error
    check_size(path.stat().st_size, MAX_TEXT_BYTES, "its text is")
    return read_text(path.read_bytes(), encoding, decimal)


def binary_reader(path: Path) -> Callable[[Path], Contents] | None:
    """The reader of the file's format, or None if it is taken for text."""
    if not stat.S_ISREG(path.stat().st_mode):
        raise ValueError("it is a folder, a pipe or a device; give an ordinary file")
    with path.open("rb") as file:
        head = file.read(520)
    for marks, reason in _REFUSED.items():
        if head.startswith(marks):
            raise ValueError(reason)
    if head.startswith(b"\x93NUMPY"):
        return read_npy
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_npz
    if _HDF5 in (head[:8], head[512:]) or head.startswith(b"MATLAB 7.3 MAT-file"):
        return read_hdf5
    version_5 = head[124:128] in (b"\x00\x01IM", b"\x01\x00MI") or b"MAT-file" in head[:20]
    version_4 = path.suffix.lower() == ".mat" and b"\0\0\0" in head[:20]
    return read_mat if version_5 or version_4 else None
