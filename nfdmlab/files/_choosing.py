"""Decide which of a file's arrays are the time and the field, or say what would decide it."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np

from .._checks import finite_number, finite_vector, warn
from ._contents import Contents, Entry
from ._forms import FORMS, PAIR_FORMS, by_names, in_order, look_cartesian
from ._times import counts_samples, runs_like_time

_NARROW = 4  # so few rows or columns are not a pulse's samples
_MOST_COLUMNS = 2**16


@dataclass(frozen=True)
class Rate:
    """Times given by their spacing alone."""

    per_unit_time: float
    title: str
    unit: str = ""


@dataclass(frozen=True)
class Choice:
    time: Entry | Rate
    parts: Sequence[Entry]
    form: str


class Chooser:
    """One request for a pulse, put to one file."""

    def __init__(
        self, contents: Contents, variable: Any, time: Any, sample_rate: Any, form: Any, index: Any
    ) -> None:
        self._contents, self._form, self._index = contents, form, _parse_index(index)
        self._keys = _keys(variable)
        self._table_name = ""  # of a matrix that was split, since it may say "power"
        self._time_key = time if _is_key(time) else None
        self._time = self._given_time(time, sample_rate)

    def choose(self) -> Choice:
        if not self._arrays:
            self._refuse("it has no array of two or more numbers", "give a file that has")
        self._unpack_table()
        for entry in (self._named("variable", key) for key in self._keys):
            if entry.values.size < 2:
                self._refuse(f"{entry.title} is a single number", "pass another variable=")
        time = self._time or self._find_time()
        parts = [self._named("variable", key) for key in self._keys] or self._find_field(time)
        if time in parts:
            self._refuse(f"{time.title} cannot be both time and field", "pass another variable=")
        if len(parts) == 2 and parts[0] is parts[1]:
            self._refuse(f"{parts[0].title} cannot be both parts", "pass two names as variable=")
        parts = self._vectors(parts, time)
        if self._table_name and len(parts) == 1:
            parts = [replace(parts[0], name=self._table_name, position=None)]
        parts, form = self._interpret(parts)
        first = parts[0]
        could_be = not (self._form or first.is_complex or (first.values.real < 0).any())
        if self._contents.remark and could_be:
            warn(
                f"a comment mentions {self._contents.remark!r}, but the columns have no names and "
                f"were read as {form}; pass form= to say what they are"
            )
        for part in parts:
            other = parts[0] if isinstance(time, Rate) else time
            if part.values.size != other.values.size:
                self._refuse(
                    f"{part.summary()} and {other.summary()} differ in length",
                    "pass a variable= and a time= that belong together",
                )
        return Choice(time, parts, form)

    @property
    def _arrays(self) -> list[Entry]:
        return [entry for entry in self._contents.entries if entry.values.size > 1]

    def _refuse(self, problem: str, remedy: str) -> NoReturn:
        raise ValueError(f"{problem}; {remedy}. The file holds {self._contents.summary()}")

    def _named(self, argument: str, key: str | int) -> Entry:
        entries = self._contents.entries
        if isinstance(key, str):
            folded = key.strip().casefold()
            found = (
                [e for e in entries if e.name == key]
                or [e for e in entries if e.name and e.label.bare == key]
                or [e for e in entries if folded in (e.name.casefold(), e.label.bare.casefold())]
            )
            if not found and key.isdecimal():
                return self._named(argument, int(key))
        else:
            columns = [e for e in entries if e.position is not None]
            found = [e for e in columns if e.position == key] if key >= 0 else columns[key:][:1]
            found = found if key >= -len(columns) else []
        if len(found) > 1:
            self._refuse(f"{argument}={key!r} fits several", "give its full name, or its number")
        if not found:
            remedy = "name an array of numbers, or count a table's columns from 0"
            self._refuse(f"{argument}={key!r} is not among its arrays", remedy)
        return found[0]

    # Time

    def _given_time(self, time: Any, sample_rate: Any) -> Entry | Rate | None:
        if sample_rate is not None:
            if time is not None:
                raise ValueError("time= and sample_rate= were both given; pass only one")
            if isinstance(sample_rate, str):
                return self._rate(self._named("sample_rate", sample_rate), "rate")
            rate = finite_number("sample_rate", sample_rate)
            if rate <= 0:
                raise ValueError(f"sample_rate={rate:g}; pass a number above 0")
            return Rate(rate, f"a sample rate of {rate:g}")
        if time is None or _is_key(time):
            return None
        if np.ndim(time) == 0:
            raise ValueError(
                f"time={time!r} is not a name, a column number or an array; for evenly spaced "
                "samples, pass sample_rate="
            )
        return Entry("time", finite_vector("time", np.squeeze(time), float))

    def _rate(self, entry: Entry, role: str) -> Rate:
        value = entry.values.ravel()[0].real if entry.values.size == 1 else np.nan
        if role not in ("rate", "step") or not 0 < value < np.inf or entry.is_complex:
            self._refuse(
                f"{entry.summary()} is not a time axis, a step or a sample rate",
                "pass time= or sample_rate=",
            )
        if role == "step":
            return Rate(1 / float(value), f"the step {entry.title}", entry.label.unit)
        unit = entry.label.unit
        periods = {"hz": "s", "khz": "ms", "mhz": "us", "ghz": "ns", "thz": "ps"}
        unit = periods.get(unit.casefold(), unit and f"1/{unit}")
        return Rate(float(value), f"the sample rate {entry.title}", unit)

    def _find_time(self) -> Entry | Rate:
        if self._time_key is not None:
            time = self._named("time", self._time_key)
            if time.values.size < 2:
                return self._rate(time, time.label.role)
            if time.values.ndim > 1 or time.is_complex:
                self._refuse(f"{time.summary()} cannot be time", "pass a real vector as time=")
            return time
        fields = [self._named("variable", key) for key in self._keys]
        others = [e for e in self._arrays if e not in fields]
        lengths = {n for entry in fields or others for n in entry.values.shape}
        vectors = [e for e in others if e.values.ndim == 1 and e.values.size in lengths]
        named = [e for e in vectors if e.label.role == "time" and not e.is_complex]
        even = [e for e in vectors if not e.label.role and runs_like_time(e)]
        # A field over time and distance has two axes, and t is often the distance.
        rivals = [e for e in even if e.label.bare.casefold() == "x"]
        if not any(e.values.ndim > 1 for e in fields or others):
            rivals = []
        if not named and even and even[0].position is not None:
            # Of unnamed columns only the first may be time, or the second after a count.
            first = [e for e in even if e.position == 0]
            even = even if first and counts_samples(first[0]) else first
        found = named + rivals if named else even
        if len(found) > 1:
            self._refuse("more than one array could be time", f"pass {_either('time', found)}")
        if found:
            if not named and counts_samples(found[0]):
                warn(
                    f"{found[0].title} counts the samples and was taken for time, with a step of "
                    f"1; pass time={found[0].key!r} if it is, or else sample_rate="
                )
            return found[0]
        scalars = [e for e in self._contents.entries if e.values.size == 1]
        rates = [self._rate(e, e.label.role) for e in scalars if e.label.role in ("rate", "step")]
        if rates and np.allclose([r.per_unit_time / rates[0].per_unit_time for r in rates], 1):
            return rates[0]
        self._refuse("nothing in it is plainly time", "pass time= or sample_rate=")

    # Matrices

    def _unpack_table(self) -> None:
        """Replace a matrix that has to supply everything by its columns or rows."""
        arrays, table = self._arrays, None
        if len(arrays) == 1:
            table = arrays[0]
        elif len(self._keys) == 1 and isinstance(self._keys[0], str):
            named = self._named("variable", self._keys[0])
            axes = any(e.values.ndim == 1 and e.values.size in named.values.shape for e in arrays)
            if isinstance(self._time_key, int) or not (axes or self._time or self._time_key):
                table = named
        if table is None or table.values.ndim != 2 or isinstance(self._index, tuple):
            return
        shape = table.values.shape
        if len(arrays) == 1 and 1 in shape:
            axis = int(shape[0] == 1)
        else:
            axis = self._time_axis(table, self._time, holds_time=True)
        if shape[1 - axis] > _MOST_COLUMNS:
            self._refuse("it has too many pulses to list", "pass index=':,0' or index='0,:'")
        columns = [table.slice_of(axis, k) for k in range(shape[1 - axis])]
        scalars = [entry for entry in self._contents.entries if entry.values.size == 1]
        if len(self._keys) == 1 and str(self._keys[0]).casefold() == table.name.casefold():
            self._keys = []
        self._table_name = table.name
        self._contents = replace(self._contents, entries=columns + scalars)

    def _time_axis(self, matrix: Entry, time: Entry | Rate | None, holds_time: bool = False) -> int:
        shape = matrix.values.shape
        axes = [0, 1]
        if isinstance(time, Entry):
            axes = [axis for axis in axes if shape[axis] == time.values.size]
            if not axes:
                self._refuse(
                    f"no side of {matrix.summary()} is as long as {time.summary()}",
                    "pass a variable= and a time= that belong together",
                )
        if len(axes) == 2 and min(shape) <= _NARROW and shape[0] != shape[1]:
            axes = [int(shape[1] > shape[0])]
        if len(axes) == 2 and holds_time and time is None:
            place = self._time_key if isinstance(self._time_key, int) else 0
            inside = [axis for axis in axes if 0 <= place < shape[1 - axis]]
            axes = [axis for axis in inside if runs_like_time(matrix.slice_of(axis, place))]
            if len(axes) == 2 and max(shape) <= _NARROW:
                axes = [0]
        if len(axes) != 1:
            k = self._index if isinstance(self._index, int) else 0
            self._refuse(
                f"the pulses in {matrix.title} could be its columns or its rows",
                f"pass index=':,{k}' for a column or index='{k},:' for a row"
                + ("" if time else ", and time= or sample_rate="),
            )
        return axes[0]

    def _vectors(self, parts: list[Entry], time: Entry | Rate) -> list[Entry]:
        """Take one pulse from each matrix."""
        if all(part.values.ndim <= 1 for part in parts):
            if self._index is not None:
                self._refuse(f"{parts[0].title} is one pulse only", "leave out index=")
            return parts
        if self._index is None and len(parts) == 1 and parts[0].values.ndim == 2:
            axis = self._time_axis(parts[0], time)
            if parts[0].values.shape[1 - axis] == len(FORMS.get(self._form, ())) == 2:
                return [parts[0].slice_of(axis, k) for k in range(2)]
        return [self._one_of(part, time) for part in parts]

    def _one_of(self, matrix: Entry, time: Entry | Rate) -> Entry:
        index, shape = self._index, matrix.values.shape
        if not isinstance(index, tuple) and len(shape) == 2:
            axis = self._time_axis(matrix, time)
            count = shape[1 - axis]
            if index is None or not -count <= index < count:
                pair = f", or {PAIR_FORMS}" if count == 2 and not matrix.is_complex else ""
                remedy = f"pass index= from 0 to {count - 1}{pair}"
                self._refuse(f"{matrix.title} has {count} pulses", remedy)
            index = (slice(None), index) if axis == 0 else (index, slice(None))
        if not (
            isinstance(index, tuple)
            and len(index) == len(shape)
            and all(k == slice(None) or -n <= k < n for k, n in zip(index, shape, strict=True))
        ):
            example = ",".join([":", *"0" * (len(shape) - 1)])
            self._refuse(
                f"index= does not pick one pulse from {matrix.summary()}",
                f"give a colon for time and a place along each other side, as index={example!r}",
            )
        if matrix.lines is not None:
            axis = index.index(slice(None))
            return matrix.slice_of(axis, index[1 - axis] % shape[1 - axis])
        return replace(matrix, values=matrix.values[index])

    # The field

    def _find_field(self, time: Entry | Rate) -> list[Entry]:
        found = [e for e in self._arrays if e is not time and not self._is_axis(e)]
        if isinstance(time, Entry):
            found = [e for e in found if time.values.size in e.values.shape] or found
        if not found:
            self._refuse("nothing in it is plainly the field", "pass variable=")
        if isinstance(self._index, int) and all(e.values.ndim == 1 for e in found):
            if not -len(found) <= self._index < len(found):
                problem = f"index={self._index} is past its {len(found)} columns of samples"
                self._refuse(problem, "count from 0")
            if all(e.label.role in ("", "field") for e in found):
                found, self._index = [found[self._index]], None
        if len(found) == 1:
            if found[0].label.role == "real" and not self._form:
                warn(
                    f"{found[0].title} has no imaginary part beside it, so the pulse is real; "
                    "pass form='field' if that is meant"
                )
            return found
        if chosen := by_names(found):
            return chosen
        real = not any(entry.is_complex for entry in found)
        if len(found) == 2 and real and (self._form or not any(e.name for e in found)):
            return found
        remedy = f"pass {_either('variable', found)}"
        if real and len(found) == 2:
            remedy += f"; if they are two parts of one field, pass {PAIR_FORMS}"
        elif real:
            remedy += f", or a pair such as variable=({found[0].key!r}, {found[1].key!r})"
        self._refuse("more than one array could be the field", remedy)

    def _is_axis(self, entry: Entry) -> bool:
        if entry.values.ndim > 1 or entry.is_complex:
            return False
        if entry.label.role in ("time", "axis", "count"):
            return entry.label.role == "time" or runs_like_time(entry)
        # Time from elsewhere replaces a first column of it.
        unnamed = not entry.label.role and entry.position == 0 and self._time is not None
        count = entry.label.role in ("", "i") and counts_samples(entry)
        return len(self._arrays) > 1 and (count or (unnamed and runs_like_time(entry)))

    def _interpret(self, parts: list[Entry]) -> tuple[list[Entry], str]:
        parts, named_form = in_order(parts)
        form = self._form or named_form
        titles = " and ".join(part.title for part in parts)
        if self._form and len(FORMS[form]) != len(parts):
            self._refuse(
                f"form={form!r} takes {len(FORMS[form])} arrays, but it has {titles}",
                "name them with variable=",
            )
        if form != "field" and any(part.is_complex for part in parts):
            if len(parts) == 1 and not self._form:
                return parts, "field"
            self._refuse(f"{titles} must be real to be parts of a field", "pass one variable=")
        if form:
            return parts, form
        if len(parts) == 1:
            self._refuse(
                f"{titles} gives no phase, on which the spectrum depends",
                "if it is flat, pass form='power' for a power or form='field' for a magnitude",
            )
        if any(part.name for part in parts) or not look_cartesian(*parts):
            self._refuse(f"it does not say what {titles} are", f"pass {PAIR_FORMS}")
        return parts, "real-imag"


def _either(argument: str, entries: Sequence[Entry]) -> str:
    options = [f"{argument}={entry.key!r}" for entry in entries]
    if len(options) > 4:
        options[3:] = ["another"]
    return f"{', '.join(options[:-1])} or {options[-1]}"


def _is_key(value: Any) -> bool:
    return isinstance(value, str | numbers.Integral) and not isinstance(value, bool)


def _keys(variable: Any) -> list[str | int]:
    keys = variable if isinstance(variable, tuple | list) else [variable]
    if variable is None:
        return []
    if len(keys) not in (1, 2) or not all(map(_is_key, keys)):
        raise ValueError(
            f"variable={variable!r}; pass a name or a column number, or a pair of them"
        )
    return [key if isinstance(key, str) else int(key) for key in keys]


def _parse_index(index: Any) -> Any:
    """None, one whole number, or a tuple of whole numbers and one colon."""
    if index is None:
        return None
    parts = index.split(",") if isinstance(index, str) else index
    parts = parts if isinstance(parts, tuple | list) else [parts]
    try:
        places = [
            slice(None) if str(part).strip() in (":", str(slice(None))) else int(str(part))
            for part in parts
        ]
    except ValueError:
        places = []
    if len(places) == 1 and isinstance(places[0], int):
        return places[0]
    if len(places) < 2 or places.count(slice(None)) != 1:
        raise ValueError(f"index={index!r}; pass a pulse's number, or a place such as index=':,3'")
    return tuple(places)
