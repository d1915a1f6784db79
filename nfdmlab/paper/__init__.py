"""The table and figures of the paper, computed with the package's public functions.

V. Aref, *Control and Detection of Discrete Spectral Amplitudes in Nonlinear Fourier Spectrum*,
arXiv:1605.06328. The figures follow its captions; their axes and layout are ours.
"""

from nfdmlab.paper._examples import example2
from nfdmlab.paper._figures import figure1, figure2
from nfdmlab.paper._table import table1

__all__ = ["example2", "figure1", "figure2", "table1"]
