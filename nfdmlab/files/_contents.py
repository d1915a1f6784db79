"""What a file holds, whatever its format: named arrays that remember where they came from."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._labels import Label, parse_label

MAX_TEXT_BYTES = 2**27
MAX_BINARY_BYTES = 2**30
_MOST_LISTED = 12

Unread = dict[tuple[int, ...], str]


@dataclass(frozen=True, eq=False)
class Entry:
    """A variable, or a column or row of a table.

    Attributes
    ----------
    name
        As the file has it; empty if it has none.
    position
        Its place in a table, from 0.
    lines
        For a text file, the line of each value.
    unread
        The text of cells that are not numbers, by their place in `values`, where NaN stands.
    start
        The number of samples that were cut from its beginning.
    """

    name: str
    values: NDArray[Any]
    position: int | None = None
    lines: NDArray[np.int64] | None = None
    unread: Unread = field(default_factory=dict)
    in_rows: bool = False
    start: int = 0

    @cached_property
    def label(self) -> Label:
        # A field of a struct means what its last part says.
        return parse_label(self.name if self.position is not None else self.name.split(".")[-1])

    @property
    def key(self) -> str | int:
        """What selects it as `variable` or `time`."""
        return self.name if self.name or self.position is None else self.position

    @property
    def title(self) -> str:
        if self.name:
            return repr(shortened(self.name))
        if self.position is None:
            return "the array"
        return f"{'row' if self.in_rows else 'column'} {self.position}"

    @cached_property
    def is_complex(self) -> bool:
        return self.values.dtype.kind == "c" and bool(np.nan_to_num(self.values.imag).any())

    def summary(self) -> str:
        shape = "×".join(map(str, self.values.shape)) or "1"
        return f"{self.title} ({shape} {'complex' if self.is_complex else 'real'})"

    def place(self, k: int) -> str:
        """Where sample k is in the file."""
        if self.lines is None:
            return f"sample {self.start + k}"
        return f"line {self.lines[k]}" + (f", sample {self.start + k}" if self.in_rows else "")

    def slice_of(self, axis: int, position: int) -> "Entry":
        """One column of a matrix if time runs along axis 0, or one row if along axis 1."""
        where = (slice(None), position) if axis == 0 else (position, slice(None))
        lines = None if self.lines is None else self.lines[where]
        unread: Unread = {
            (at[axis],): text for at, text in self.unread.items() if at[1 - axis] == position
        }
        return Entry("", self.values[where], position, lines, unread, in_rows=axis == 1)

    def stretch(self, start: int, stop: int) -> "Entry":
        return replace(
            self,
            values=self.values[start:stop],
            lines=None if self.lines is None else self.lines[start:stop],
            unread={(at[0] - start,): text for at, text in self.unread.items()},
            start=self.start + start,
        )

    def numbers(self, minus_infinity: bool = False) -> NDArray[Any]:
        """The values in double precision, or an error that names the first that is missing."""
        values = np.asarray(self.values, complex if self.values.dtype.kind == "c" else float)
        bad = ~np.isfinite(values)
        if minus_infinity:
            bad &= values != -np.inf
        if bad.any():
            k = int(bad.argmax())
            text = self.unread.get((k,), str(values[k] if self.is_complex else values[k].real))
            found = f"is {shortened(text)!r}, not a finite number" if text else "has no value"
            raise ValueError(
                f"{self.place(k)}: {self.title} {found}; correct it, or choose a stretch "
                "without it with samples="
            )
        return values


@dataclass
class Contents:
    """A file's arrays of numbers, its short texts, and a word on each thing that was not read."""

    entries: list[Entry] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    remark: str = ""  # a quantity that is mentioned above a table with no names

    def summary(self) -> str:
        ordered = sorted(self.entries, key=lambda entry: entry.values.size < 2)
        items = [entry.summary() for entry in ordered[:_MOST_LISTED]]
        items += [f"{name!r} ({why})" if name else why for name, why in self.skipped.items()]
        items += [f"{name!r} (text)" for name in self.texts]
        more = len(self.entries) + len(self.skipped) + len(self.texts) - _MOST_LISTED
        listed = ", ".join(items[:_MOST_LISTED]) or "nothing"
        return listed + (f" and {more} more" if more > 0 else "")


def shortened(text: str, most: int = 40) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise ValueError(
            f"{what} {size / 2**20:,.1f} MiB, past the limit of {limit // 2**20:,} MiB; "
            "save the stretch that you need to a file of its own"
        )
