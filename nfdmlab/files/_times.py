"""Recover a uniform grid from times that were rounded, and name the place where there is none."""

import numpy as np

from .._checks import EPS, Real
from ._contents import Entry

# A lost sample puts its neighbours about half a step from the best line, so rounding must do less.
_MOST_STRAY = 0.35
_SINGLE = float(np.finfo(np.float32).eps)


def runs_like_time(entry: Entry) -> bool:
    """Whether most steps are alike. A gap or a missing value is left for `grid` to name."""
    if entry.values.ndim != 1 or entry.values.size < 2 or entry.is_complex:
        return False
    with np.errstate(all="ignore"):
        steps = np.diff(entry.values[: 2**16].real.astype(float))
        steps = steps[np.isfinite(steps)]
        if not steps.size or not (usual := np.median(steps)):
            return False
        return bool(
            np.mean(np.abs(steps / usual - 1) <= 0.51) > 0.6 and np.mean(steps / usual > 0) > 0.9
        )


def counts_samples(entry: Entry) -> bool:
    """Whether it is 0, 1, 2, … or 1, 2, 3, …"""
    values = entry.values
    if values.ndim != 1 or values.size < 4 or values[0] not in (0, 1) or values[1] != values[0] + 1:
        return False
    return bool((np.diff(values) == 1).all())


def grid(time: Entry) -> Real:
    """The evenly spaced times, rising or falling, that `time` holds to within its rounding."""
    t = time.numbers().real
    line = np.linspace(t[0], t[-1], t.size)
    step, reach = abs(t[-1] - t[0]) / (t.size - 1), np.abs(t).max()
    stray = np.abs(t - line)
    if step and stray.max() <= min(8 * EPS * reach, step / 4):
        return t
    steps = np.diff(t) * np.sign(np.median(np.diff(t)))
    last_place = _last_place(t)
    # Times that passed through single precision are that or, once printed, of few digits.
    single = reach < 1e38 and (last_place.max() > 1e-10 * reach or (t == t.astype("f4")).all())
    slack = last_place / 2 + max(1e-4 * step, 2 * _SINGLE * reach * single)
    # In a few samples, one step twice another is a gap whatever the rounding.
    if steps.min() > 0 and (t.size >= 32 or steps.max() < 1.9 * steps.min()):
        if (stray <= np.minimum(slack, _MOST_STRAY * step)).all():
            return line
        k = np.arange(t.size) - (t.size - 1) / 2
        fitted = line + np.mean(t - line) + k * (k @ (t - line)) / (k @ k)
        allowed = np.minimum(slack + 0.3 * last_place.max(), _MOST_STRAY * step)
        if (np.abs(t - fitted) <= allowed).all():
            return np.linspace(fitted[0], fitted[-1], t.size)
    raise ValueError(_fault(time, t, steps, last_place))


def _last_place(t: Real) -> Real:
    """The worth of each time's last printed digit, whether decimals or digits were fixed."""
    sizes = np.abs(t)
    decades = 10.0 ** np.floor(np.log10(np.where(sizes > 1e-300, sizes, 1e-300)))
    some = slice(None, None, t.size // 4096 + 1)

    def place(leading: Real) -> Real:
        for digits in range(13):
            counts = t[some] / leading[some] * 10.0**digits
            if np.abs(counts - np.rint(counts)).max() < 1e-14 * 10.0**digits * 10:
                return leading / 10.0**digits
        return np.zeros(t.size)

    return np.maximum(place(decades), place(np.full(t.size, decades.max())))


def _fault(time: Entry, t: Real, steps: Real, last_place: Real) -> str:
    usual = float(np.median(steps))
    odd = np.abs(steps - usual)
    k = int(np.argmax((steps <= 0) | (odd >= 0.75 * min(odd.max(), usual))))
    where = f"{time.place(k + 1)}: {time.title} goes from {t[k]:.10g} to {t[k + 1]:.10g}"
    coarse = last_place[k : k + 2].max() > usual / 2 and np.mean(odd > usual / 4) > 0.02
    if not usual or (coarse and np.sum(odd > usual / 4) > 3):
        return (
            f"{where}, with too few digits to show an even step; save more digits, or pass "
            "sample_rate="
        )
    if steps[k] <= 0:
        fault = (
            "so a time repeats or is out of order; correct it, or choose a stretch with samples="
        )
    elif steps[k] > 1.5 * usual:
        fault = "so there is a gap; fill it, or choose a stretch on one side with samples="
    else:
        fault = "so time is not uniform; resample the pulse, or pass sample_rate= if it was even"
    return f"{where}, where the usual step is {usual:.6g}, {fault}"
