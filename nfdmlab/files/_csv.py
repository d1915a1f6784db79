"""Export a pulse or a spectrum as one plain table, with every digit of each number."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..pulse import Pulse
from ..spectrum import ContinuousSpectrum, DiscreteSpectrum, Spectrum

_SPECTRUM_HEADER = [
    "part",
    *(f"{name}_{part}" for name in ("lambda", "a", "b", "Q") for part in ("re", "im")),
    *("lambda_error", "b_error", "Q_error"),
]


def write_csv(value: Pulse | DiscreteSpectrum | ContinuousSpectrum | Spectrum, path: Path) -> None:
    with path.open("w", encoding="ascii", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        if isinstance(value, Pulse):
            writer.writerow(["t", "re", "im"])
            writer.writerows(zip(*map(_floats, (value.t, value.q.real, value.q.imag)), strict=True))
            return
        writer.writerow(_SPECTRUM_HEADER)
        for part in (value.discrete, value.continuous) if isinstance(value, Spectrum) else (value,):
            writer.writerows(_spectrum_rows(part))


def _floats(values: Any) -> Iterator[float]:
    return map(float, values)


def _spectrum_rows(part: DiscreteSpectrum | ContinuousSpectrum) -> Iterator[list[Any]]:
    values: list[Any]
    if isinstance(part, DiscreteSpectrum):
        name, values = (
            "discrete",
            [part.eigenvalues, np.zeros(len(part)), part.norming, part.amplitudes],
        )
        errors = [part.eigenvalue_errors, part.norming_errors, part.amplitude_errors]
    else:
        name, values = "continuous", [part.xi, part.a, part.b, part.reflection]
        size = np.abs(part.a)
        with np.errstate(all="ignore"):
            spread = np.where(size > 0, part.errors * (1 + np.abs(part.reflection)) / size, np.inf)
        errors = [np.zeros(part.xi.size), part.errors, spread]
    columns = [*(half for column in values for half in (column.real, column.imag)), *errors]
    for row in zip(*map(_floats, columns), strict=True):
        yield [name, *row]
