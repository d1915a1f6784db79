"""The split-step beside OptiCommPy's, over the same lossy spans: ``python benchmarks/fibre.py``.

OptiCommPy is used where it can be imported. Our time includes the search for the step. Its time
is for one run, with the fewest steps that reach our error, which are found beforehand.
"""

import math

import numpy as np
from scipy import constants
from timing import best_seconds

import nfdmlab as nl

try:
    from optic.models.channels import ssfm
    from optic.utils import parameters
except ImportError:
    ssfm = None

TOLERANCES = (1e-1, 1e-2, 1e-3, 1e-4)


def seven_solitons():
    link = nl.Link.preset("seven-eigenvalue", noise_figure_db=None, filter_ghz=None)
    bits = np.random.default_rng(1).integers(0, 2, 16 * link.bits_per_pulse)
    return link.fibre, link.fibre.to_physical(link.modulate(bits), t0_s=link.t0_s)


def nyquist_qpsk():
    """512 symbols at 32 GBd and 4 dBm, with 8 samples a symbol."""
    spectrum = np.fft.fft(1j ** np.random.default_rng(1).integers(0, 4, 512))
    field = np.fft.ifft(np.concatenate([spectrum[:256], np.zeros(7 * 512), spectrum[256:]]))
    field *= math.sqrt(10**0.4 * 1e-3 / np.mean(np.abs(field) ** 2))
    fibre = nl.Fibre(
        dispersion_ps_per_nm_km=17, gamma_per_w_km=1.3, loss_db_per_km=0.2, span_km=80, spans=5
    )
    return fibre, nl.Pulse(np.arange(field.size) / 256e9, field)


def theirs(fibre, pulse, steps):
    settings = parameters()
    settings.Fs, settings.Fc = 1 / pulse.dt, constants.c / (fibre.wavelength_nm * 1e-9)
    settings.Ltotal, settings.Lspan = fibre.length_km, fibre.span_km
    # It rounds the number of steps down.
    settings.hz = fibre.span_km / steps * (1 - 1e-15)
    settings.alpha, settings.gamma = fibre.loss_db_per_km, fibre.gamma_per_w_km
    settings.D, settings.amp, settings.prgsBar = fibre.dispersion_ps_per_nm_km, "ideal", False
    return ssfm(pulse.q.copy(), settings)


def distance(field, reference):
    return np.linalg.norm(field - reference) / np.linalg.norm(reference)


def fewest_steps(fibre, pulse, reference, error):
    """To within 5%."""

    def enough(steps):
        return distance(theirs(fibre, pulse, steps), reference) <= error

    few, many = 0, 1
    while not enough(many):
        few, many = many, 2 * many
    while many - few > max(1, many // 20):
        middle = (few + many) // 2
        few, many = (few, middle) if enough(middle) else (middle, many)
    return many


def compare(name, fibre, pulse):
    print(f"{name}: {pulse.t.size} samples, {fibre.spans} × {fibre.span_km:g} km")
    reference = fibre.propagate(pulse, tolerance=1e-9, periodic=True).q
    if ssfm:
        limit = (4 * theirs(fibre, pulse, 512) - theirs(fibre, pulse, 256)) / 3
        print(f"  OptiCommPy, extrapolated to no step, differs by {distance(limit, reference):.1e}")
    for tolerance in TOLERANCES:

        def ours(tolerance=tolerance):
            return fibre.propagate(pulse, tolerance=tolerance, periodic=True).q

        error = distance(ours(), reference)
        line = f"  tolerance {tolerance:.0e}: error {error:.1e} in "
        if not ssfm:
            print(f"{line}{1e3 * best_seconds(ours)[0]:.0f} ms")
            continue
        steps = fewest_steps(fibre, pulse, reference, error)
        mine, other = best_seconds(ours, lambda steps=steps: theirs(fibre, pulse, steps))
        print(
            f"{line}{1e3 * mine:.0f} ms; OptiCommPy {1e3 * other:.0f} ms with {steps} steps a "
            f"span, {other / mine:.1f} times ours"
        )


if __name__ == "__main__":
    if not ssfm:
        print("OptiCommPy cannot be imported, so nfdmlab is timed alone.")
    compare("Seven solitons", *seven_solitons())
    compare("Nyquist QPSK", *nyquist_qpsk())
