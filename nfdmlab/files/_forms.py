"""Tell how one or two arrays make a complex field, from their names or else their values."""

import numpy as np

from .._checks import Real, warn
from ._contents import Entry

# The roles of the one or two arrays that make each form.
FORMS = {
    "field": ("field",),
    "real-imag": ("real", "imag"),
    "magnitude-phase": ("magnitude", "phase"),
    "power-phase": ("power", "phase"),
    "power": ("power",),
}
PAIR_FORMS = "form='real-imag', form='magnitude-phase' or form='power-phase'"
_ROLES = ("real", "imag", "i", "magnitude", "power", "phase")


def by_names(found: list[Entry]) -> list[Entry] | None:
    """The field among several arrays, if their names leave no doubt."""
    fields = [e for e in found if e.label.role == "field" or e.is_complex]
    by_role = {role: [e for e in found if e.label.role == role] for role in _ROLES}
    unknown = [e for e in found if not e.label.role and not e.is_complex]
    if by_role["real"] or by_role["imag"] or by_role["i"]:
        pair = by_role["real"] + by_role["i"] + by_role["imag"] + fields
        if len(pair) == 2 and in_order(pair)[1] == "real-imag":
            return pair
        if by_role["real"] or by_role["imag"]:
            return None
    if len(fields) == 1 and (fields[0].is_complex or not by_role["phase"]):
        name = fields[0].label.bare.casefold()
        like_it = any(e.label.bare.casefold().startswith(name) for e in unknown)
        sure = name == "q" and not like_it and (fields[0].is_complex or fields[0].position is None)
        return fields if (sure or not unknown) and not by_role["i"] else None
    sizes = by_role["magnitude"] + fields or by_role["power"]
    pair = sizes + by_role["phase"]
    return pair if len(pair) == 2 and in_order(pair)[1] else None


def in_order(parts: list[Entry]) -> tuple[list[Entry], str]:
    """The parts in the order of their form, and the form if their names give it."""
    if len(parts) == 1:
        alone = parts[0].label.role not in ("power", "magnitude", "phase", "imag", "i")
        return parts, "field" if alone else ""
    for first, second in (parts, parts[::-1]):
        roles = first.label.role, second.label.role
        quadrature = second.label.role == "imag" or second.label.bare.casefold() == "q"
        stems = {first.label.stem, second.label.stem} - {"", "i", "q"}
        if roles[0] in ("real", "i") and quadrature and len(stems) < 2:
            return [first, second], "real-imag"
        if roles[1] == "phase" and roles[0] in ("magnitude", "field", "power") and len(stems) < 2:
            return [first, second], "power-phase" if roles[0] == "power" else "magnitude-phase"
    return parts, ""


def look_cartesian(first: Entry, second: Entry) -> bool:
    """Whether two unnamed columns are real and imaginary parts, with a warning if only likely."""
    x, y = (
        np.nan_to_num(part.values.real.astype(float), posinf=0, neginf=0)
        for part in (first, second)
    )
    size, rim = np.abs(x).max(), x.size // 20 + 1
    if x.min() < -10 and max(np.median(x[:rim]), np.median(x[-rim:])) < -0.25 * size:
        return False  # it could be a power in decibels
    if not (x.any() and y.any()):
        return True
    if y.min() >= 0 and (y < 0.02 * y.max()).any() and not _fades_with(x, y):
        return False  # the phase could come first
    fades = _fades_with(y, x)
    if x.min() < -0.1 * size or (fades and x.min() < 0):
        return True
    if fades:
        warn(
            f"{first.title} and {second.title} were taken for real and imaginary parts, though "
            f"the first is never negative and could be a magnitude; pass {PAIR_FORMS}"
        )
    return fades


def _fades_with(part: Real, other: Real) -> bool:
    """A phase does not fade where the pulse does, and a real or an imaginary part does."""
    faint = np.abs(other) <= 0.02 * np.abs(other).max()
    return bool(faint.any() and np.median(np.abs(part[faint])) < 0.1 * np.abs(part).max())
