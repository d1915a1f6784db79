"""One colour and line style for each kind of curve, in figures and widgets alike."""

from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Curve(NamedTuple):
    label: str
    colour: str
    dashes: tuple[float, ...] = ()  # in line widths; empty for a solid line


# Okabe and Ito's colours, which colour-blind readers can tell apart; the dashes survive grey print.
CURVES = {
    "reference": Curve("reference", "#999999"),
    "pulse": Curve("q(t)", "#0072B2"),
    "radiation": Curve("radiation", "#E69F00"),
    "forward-backward": Curve("forward-backward", "#0072B2", (4, 2)),
    "ablowitz-ladik": Curve("Ablowitz-Ladik", "#D55E00", (5, 1.5, 1, 1.5)),
    "trapezoid": Curve("trapezoid", "#009E73", (8, 2)),
    "crank-nicolson": Curve("Crank-Nicolson", "#CC79A7", (2, 1.5)),
    "euler": Curve("Euler", "#E69F00", (1, 1.5)),
    "layer-peeling": Curve("layer-peeling", "#56B4E9", (4, 1.5, 1, 1.5, 1, 1.5)),
    "runge-kutta": Curve("Runge-Kutta", "#8E6BBF", (8, 1.5, 2, 1.5)),
}
EIGENVALUE_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8E6BBF")


def line(name: str) -> dict[str, Any]:
    """matplotlib's keywords for a kind of curve."""
    label, colour, dashes = CURVES[name]
    return {"label": label, "color": colour, "linestyle": (0, dashes) if dashes else "-"}


def axis(ax: "Axes | None") -> "Axes":
    """The axis given, or a new one."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=(6, 3.4), layout="constrained")[1]
