"""A journal of finished points. It is only ever added to, so a kill spoils one line at most."""

import json
import os
import time
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

from ._encoding import check_version, decode, encode
from ._fingerprint import fingerprint
from ._grid import Grid
from ._points import Outcome

VERSION = 1
MAGIC = b"nfdmlab sweep checkpoint\n"
_SYNC_EVERY_S = 5.0


class Checkpoint:
    """Reads the points that a file holds into `finished`, and opens it to take more."""

    def __init__(
        self, path: Path, grid: Grid, function: Callable[..., Any], seed: int | None
    ) -> None:
        self._name = f"checkpoint = {str(path)!r}"
        self._function = fingerprint(function)
        self.finished: dict[int, Outcome] = {}
        self.doubts: list[str] = []
        axes = [[axis.name, len(axis.values), fingerprint(axis.values)] for axis in grid.axes]
        header = {"version": VERSION, "axes": axes, "seed": seed}
        try:
            if path.exists() and not path.is_file():
                raise ValueError(f"{self._name} is a folder or a device; give the name of a file")
            if path.exists() and path.stat().st_size:
                with path.open("rb") as file:
                    opening = self._read(file, header)
            else:
                path.parent.mkdir(parents=True, exist_ok=True)
                opening = MAGIC + _line(header)
            # Unbuffered, so that a point is safe from a kill as soon as it is added.
            self._file = path.open("ab", buffering=0)
        except OSError as error:
            raise ValueError(
                f"{self._name} cannot be used ({error.strerror}); choose another path"
            ) from None
        self._synced = time.monotonic()
        self._write(opening)
        self._unsigned = _line({"function": self._function})

    def _read(self, file: BinaryIO, expected: dict[str, Any]) -> bytes:
        """Load the file's points, and return what must be written before any more."""
        if file.read(len(MAGIC)) != MAGIC:
            raise ValueError(
                f"{self._name} holds something other than a sweep's checkpoint, and is left as it "
                "is; choose another path"
            )
        line = file.readline()
        self._compare(_parse(line), expected)
        function, stale = None, 0
        for line in file:
            entry = _parse(line)
            if entry is None:  # cut short or damaged, so that point is computed again
                continue
            if "function" in entry:
                function = entry["function"]
                continue
            values = {name: decode(value) for name, value in entry["values"].items()}
            notices = tuple(map(tuple, entry.get("warnings", ())))
            self.finished[entry["point"]] = Outcome(values, "", notices)
            stale += function != self._function
        if stale:
            self.doubts.append(
                f"The function, or a value that it reads, has changed since {stale:,} of the "
                "checkpoint's points were computed. They are kept; delete the checkpoint to "
                "compute them again."
            )
        return b"" if line.endswith(b"\n") else b"\n"

    def _compare(self, found: dict[str, Any] | None, expected: dict[str, Any]) -> None:
        remedy = "choose another path, or delete the file to start again"
        if found is None:
            raise ValueError(f"{self._name} is damaged in its second line; {remedy}")
        check_version(found.get("version"), VERSION, self._name)
        layouts = [
            " × ".join(f"{name} ({count})" for name, count, _ in header["axes"])
            for header in (found, expected)
        ]
        if layouts[0] != layouts[1]:
            raise ValueError(
                f"{self._name} is from different axes: {layouts[0]}, not {layouts[1]}; {remedy}"
            )
        for old, new in zip(found["axes"], expected["axes"], strict=True):
            if old != new:
                raise ValueError(
                    f"{self._name} is from different axes: {new[0]!r} had other values; {remedy}"
                )
        if found["seed"] != expected["seed"]:
            raise ValueError(
                f"{self._name} is from seed = {found['seed']}, not {expected['seed']}; {remedy}"
            )

    def add(self, index: int, outcome: Outcome) -> None:
        values = {name: encode(value) for name, value in outcome.values.items()}
        entry: dict[str, Any] = {"point": index, "values": values}
        if outcome.notices:
            entry["warnings"] = outcome.notices
        self._write(self._unsigned + _line(entry))
        self._unsigned = b""

    def _write(self, data: bytes) -> None:
        if self._file.closed:
            return
        try:
            while data:
                data = data[self._file.write(data) :]
            if time.monotonic() - self._synced > _SYNC_EVERY_S:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:  # a full disk must not cost the points in memory as well
            self.close()
            self.doubts.append(
                f"The checkpoint could not be written ({error.strerror}), and lacks the later "
                "points. The result has them all: save it elsewhere."
            )

    def close(self) -> None:
        self._file.close()


def _line(entry: dict[str, Any]) -> bytes:
    text = json.dumps(entry).encode()
    return b"%08x %b\n" % (zlib.crc32(text), text)


def _parse(line: bytes) -> dict[str, Any] | None:
    checksum, _, text = line.rstrip().partition(b" ")
    return json.loads(text) if text and checksum == b"%08x" % zlib.crc32(text) else None
