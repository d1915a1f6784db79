"""Folders and files that the subcommands write."""

import os
from pathlib import Path


def make_folder(path: Path) -> Path:
    """Create the folder if need be, and return its absolute path."""
    path = Path(os.path.expanduser(path))
    if path.exists() and not path.is_dir():
        raise ValueError(f"{path} is a file; give a folder, new or existing")
    path.mkdir(parents=True, exist_ok=True)
    return path.resolve()


def write_whole(path: Path, content: bytes) -> None:
    """Write a file so that a failure leaves the old one as it was."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        if partial.exists():
            partial.unlink()
