"""From the samples of each slot to a constellation point for each eigenvalue."""

import inspect
from typing import Any, NamedTuple, Self

import numpy as np

from .._checks import Complex, Real, finite_number, one_of
from .._value import Value
from ..pulse import Pulse
from ..spectrum import DiscreteSpectrum
from ..transform import _passes
from ..transform._kernels import Kernel, UserKernel, find_kernel
from ..transform._scattering import scatter
from ._arguments import check_names, flag, whole

_NEWTON_STEPS = 12
_SETTLED = 1e-5  # of Im λ; the step that follows one so short would be about its square
_SHRINKAGE = 10.0 ** np.arange(-6, 1.1, 0.5)


class Receiver(Value):
    """How a link's pulses are read. The default is forward-backward at the nominal eigenvalues.

    Parameters
    ----------
    kernel, method, split, ratio
        As in `scatter`.
    refine : bool
        Read each amplitude at the zero of the computed a, found from the nominal eigenvalue.
    pilots : int
        The number of known pulses from which to learn a phase correction: for each eigenvalue,
        a constant and a linear function of how far all the eigenvalues have strayed.
    samples_per_pulse : int, optional
        By default the link's `grid_samples`.
    amplitude : {"b", "Q_d"}, optional
        By default the link's.
    """

    kernel: str | UserKernel
    method: str
    refine: bool
    pilots: int
    samples_per_pulse: int | None
    amplitude: str | None
    split: str | float
    ratio: str

    def __init__(
        self,
        kernel: str | UserKernel = "trapezoid",
        method: str = "forward-backward",
        *,
        refine: bool = False,
        pilots: int = 0,
        samples_per_pulse: int | None = None,
        amplitude: str | None = None,
        split: str | float = "auto",
        ratio: str = "least-squares",
    ) -> None:
        find_kernel(kernel)
        one_of("method", method, ("forward-backward", "forward"))
        one_of("ratio", ratio, ("least-squares", "first", "second"))
        if isinstance(split, str):
            one_of("split", split, ("auto", "middle", "argmin"))
        if amplitude is not None:
            one_of("amplitude", amplitude, ("b", "Q_d"))
        if samples_per_pulse is not None:
            samples_per_pulse = whole("samples_per_pulse", samples_per_pulse, 4, 2**16)
        self._set(
            kernel=kernel,
            method=method,
            refine=flag("refine", refine),
            pilots=whole("pilots", pilots, 0, 2**14),
            samples_per_pulse=samples_per_pulse,
            amplitude=amplitude,
            split=split if isinstance(split, str) else finite_number("split", split),
            ratio=ratio,
        )

    def replace(self, **changes: Any) -> Self:
        """A copy with some parameters changed."""
        check_names(changes, list(inspect.signature(Receiver).parameters))
        return type(self)(**vars(self) | changes)

    def _options(self) -> dict[str, Any]:
        """The keywords that differ from their defaults."""
        return {
            name: getattr(self, name)
            for name, parameter in inspect.signature(Receiver).parameters.items()
            if parameter.kind is parameter.KEYWORD_ONLY and getattr(self, name) != parameter.default
        }

    def _kernel_name(self) -> str:
        kernel = self.kernel
        return kernel if isinstance(kernel, str) else getattr(kernel, "__name__", "your kernel")

    def _describe(self) -> str:
        options = [f"{name}={value}" for name, value in self._options().items()]
        return ", ".join([self._kernel_name(), self.method, *options])

    def __repr__(self) -> str:
        options = [f"{name}={value!r}" for name, value in self._options().items()]
        return f"Receiver({', '.join([repr(self._kernel_name()), repr(self.method), *options])})"


class Reading(NamedTuple):
    """For each pulse and eigenvalue: the amplitude over its nominal value, and the zero of a.

    NaN marks what was lost.
    """

    points: Complex
    roots: Complex


class Detector:
    """A receiver set up for one link. It is given samples and pilots, and never the data.

    `expected` is the unmodulated spectrum at the far end, so dividing by it undoes the evolution.
    """

    def __init__(
        self,
        receiver: Receiver,
        expected: DiscreteSpectrum,
        window: tuple[float, float],
        samples: int,
        amplitude: str,
    ) -> None:
        self.receiver, self.nominal = receiver, expected.eigenvalues
        self.t = slot_times(window, receiver.samples_per_pulse or samples)
        self.reads_b = (receiver.amplitude or amplitude) == "b"
        self.expected = expected.norming if self.reads_b else expected.amplitudes
        self.kernel = find_kernel(receiver.kernel)
        self.weights: Real | None = None
        if receiver.pilots and receiver.pilots < (least := self.fewest_pilots):
            raise ValueError(
                f"pilots = {receiver.pilots} is too few to learn from, with "
                f"{self.nominal.size} eigenvalues; use {least} or more, or 0 for no correction"
            )

    @property
    def fewest_pilots(self) -> int:
        """Two more than the fit has unknowns."""
        return 2 * self.nominal.size + 3

    def read(self, train: Complex, pulses: int) -> Reading:
        """Read each slot of a periodic train, and correct its phases if pilots were learnt."""
        slots = resample(train, pulses * self.t.size).reshape(pulses, -1)
        points, roots = np.empty((2, pulses, self.nominal.size), complex)
        for n, samples in enumerate(slots):
            points[n], roots[n] = self._read_slot(Pulse._of(t=self.t, q=samples))
        return self.corrected(Reading(points, roots))

    def corrected(self, reading: Reading) -> Reading:
        if self.weights is None:
            return reading
        turns = np.exp(-1j * (self._features(reading.roots) @ self.weights))
        return Reading(reading.points * turns, reading.roots)

    def _read_slot(self, pulse: Pulse) -> tuple[Complex, Complex]:
        receiver, nominal = self.receiver, self.nominal
        roots = np.array([_root(self.kernel, pulse, nominal, k) for k in range(nominal.size)])
        missing = np.isnan(roots) & receiver.refine
        lam = np.where(missing, nominal, roots) if receiver.refine else nominal
        found = scatter(
            pulse, lam, receiver.kernel, receiver.method, split=receiver.split, ratio=receiver.ratio
        )
        values = found.b if self.reads_b else found.amplitude
        missing |= ~np.isfinite(values) | (values == 0)
        return np.where(missing, np.nan, np.where(missing, 1, values) / self.expected), roots

    def _features(self, roots: Complex) -> Real:
        """1, and both parts of each root's deviation. A lost root tells nothing, so counts as 0."""
        strayed = np.nan_to_num(roots - self.nominal)
        return np.column_stack([np.ones(len(roots)), strayed.real, strayed.imag])

    def learn(self, pilots: Reading, symbols: Complex) -> None:
        """Fit the phase correction to the uncorrected readings of known symbols."""
        features = self._features(pilots.roots)
        self.weights = np.zeros((features.shape[1], self.nominal.size))
        for k, turns in enumerate((pilots.points / symbols).T):
            found = ~np.isnan(turns)
            if found.sum() >= self.fewest_pilots:
                self.weights[:, k] = _fit_phase(features[found], turns[found])


def slot_times(window: tuple[float, float], samples: int) -> Real:
    """The window's end belongs to the next slot."""
    return np.linspace(*window, samples, endpoint=False)


def resample(train: Complex, samples: int) -> Complex:
    """A periodic, band-limited signal at other instants. Too few alias, as in a real sampler."""
    if samples == train.size:
        return train
    harmonics = np.rint(np.fft.fftfreq(train.size) * train.size).astype(int)
    folded = np.zeros(samples, complex)
    np.add.at(folded, harmonics % samples, np.fft.fft(train, norm="forward"))
    return np.fft.ifft(folded, norm="forward")


def _root(kernel: Kernel, pulse: Pulse, nominal: Complex, k: int) -> complex:
    """The zero of the computed a that belongs to nominal[k], by Newton's method; else NaN.

    It belongs there if no other nominal eigenvalue is nearer, so no zero is claimed twice.
    """
    lam = start = complex(nominal[k])
    reach = start.imag / 4
    for _ in range(_NEWTON_STEPS):
        steps = kernel(pulse.q, pulse.dt, lam)
        span = pulse.dt * (pulse.q.size - 1) / len(steps)
        u = _passes.forward(steps, span, lam)
        a, slope = complex(u[-1, 0]), complex(_passes.derivative(steps, span, lam, u)[-1, 0])
        if not abs(slope) > 0:
            break
        step = a / slope
        lam -= step if abs(step) <= reach else step * (reach / abs(step))
        if not (lam.imag > 0 and abs(lam - start) < start.imag):
            break
        if abs(step) < _SETTLED * start.imag:
            return lam if np.abs(nominal - lam).argmin() == k else complex(np.nan, np.nan)
    return complex(np.nan, np.nan)


def _fit_phase(features: Real, turns: Complex) -> Real:
    """Weights for arg(turns) ≈ features·weights, the first feature being 1.

    A ridge fit, shrunk as far as leaving out each pilot in turn advises: with few pilots, or
    deviations that hardly vary, plain least squares would add more error than it removes.
    """
    centre = float(np.angle((turns / np.abs(turns)).sum()))
    phases = np.angle(turns * np.exp(-1j * centre))
    mean, offset = features[:, 1:].mean(axis=0), phases.mean()
    left, sizes, right = np.linalg.svd(features[:, 1:] - mean, full_matrices=False)
    parts = left.T @ (phases - offset)
    ridges = _SHRINKAGE[:, None] * max(sizes[0] ** 2, 1e-18)
    kept = sizes**2 / (sizes**2 + ridges)
    misses = (phases - offset - (kept * parts) @ left.T) / (1 - 1 / len(turns) - kept @ left.T**2)
    ridge = ridges[np.argmin((misses**2).sum(axis=1))]
    slopes = (sizes / (sizes**2 + ridge) * parts) @ right
    return np.concatenate([[centre + offset - mean @ slopes], slopes])
