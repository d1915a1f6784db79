"""The folders that the subcommands write to."""

import os
from pathlib import Path


def make_folder(path: Path) -> Path:
    """Create the folder if need be, and return its absolute path."""
    path = Path(os.path.expanduser(path))
    if path.exists() and not path.is_dir():
        raise ValueError(f"{path} is a file; give a folder, new or existing")
    path.mkdir(parents=True, exist_ok=True)
    return path.resolve()
