"""One lopsided, chirped pulse, and ways to write it down."""

import numpy as np

T = np.linspace(-8, 12, 81)
Q = 1.7 / np.cosh(T - 1) * np.exp(1j * (0.9 * T + 0.3))
PARTS = (T, Q.real, Q.imag)


def table(header="t,re,im", columns=PARTS, separator=",", style=repr):
    def cell(value):
        return value if isinstance(value, str) else style(value)

    rows = zip(*(np.asarray(column).tolist() for column in columns), strict=True)
    return "".join(
        f"{line}\n" for line in [header, *(separator.join(map(cell, row)) for row in rows)] if line
    )


def edited(text, line, new):
    """`text` with the line of that number replaced, or removed if `new` is None."""
    lines = text.split("\n")
    lines[line - 1 : line] = [] if new is None else [new]
    return "\n".join(lines)


def check(pulse, t=T, q=Q):
    np.testing.assert_allclose(pulse.t, t, rtol=0, atol=1e-12 * np.abs(t).max())
    np.testing.assert_allclose(pulse.q, q, rtol=0, atol=1e-12 * np.abs(q).max())
