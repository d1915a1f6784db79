"""The spectra that the explorer offers, each with a grid that suits it."""

from typing import NamedTuple

import numpy as np

from ..pulse import Pulse
from ..spectrum import DiscreteSpectrum
from ._scene import Limits


class Preset(NamedTuple):
    """A spectrum and its grid; or, if `pulse` is given, samples and the spectrum found in them."""

    spectrum: DiscreteSpectrum
    window: Limits
    steps: int
    pulse: Pulse | None = None


# The link of Bülow, Aref and Idler (ECOC 2016), with the values of FastNFT's recreation of it
# and one choice of QPSK symbols.
_SEVEN = DiscreteSpectrum(
    [-0.6 + 0.45j, -0.4 + 0.3j, -0.2 + 0.45j, 0.3j, 0.2 + 0.45j, 0.4 + 0.3j, 0.6 + 0.45j],
    np.exp([11.85, 7.06, 7.69, 3.81, 1.93, -0.62, -5.43]) * 1j ** np.array([0, 1, 2, 3, 0, 1, 2]),
)

PRESETS = {
    "Example 2": Preset(DiscreteSpectrum([0.5j, 1j], [3, -6]), (-5, 5), 64),
    "One soliton": Preset(DiscreteSpectrum.from_norming([0.5j], [-1]), (-10, 10), 64),
    "2·sech": Preset(DiscreteSpectrum.from_norming([0.5j, 1.5j], [1, -1]), (-8, 8), 128),
    "Collision": Preset(
        DiscreteSpectrum.from_norming([-0.6 + 0.5j, 0.6 + 0.7j], [3, 0.25]), (-10, 10), 128
    ),
    "Seven eigenvalues": Preset(_SEVEN, (-22, 22), 256),
}
