"""Time and peak memory against samples and eigenvalues, and the time to a first result.

    python benchmarks/scaling.py

Each size runs in a process of its own, whose peak resident memory includes Python and numba.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time

import numpy as np
from timing import best_seconds

FIRST_RESULT = """
import numpy as np, nfdmlab as nl
t = np.linspace(-30, 30, 1024)
nl.inft(nl.nft(nl.Pulse(t, 2.2 / np.cosh(t))), t)
"""
CALLS = ("darboux", "discrete_spectrum", "continuous_spectrum", "nft", "inft")


def measure(kind: str, size: int) -> None:
    import nfdmlab as nl

    if kind == "eigenvalues":
        pulse = nl.exact.Sech(size + 0.2).pulse(np.linspace(-32, 32, 4096))
    elif kind == "samples":
        pulse = nl.exact.Sech(2.2).pulse(np.linspace(-32, 32, size))
    else:  # a record that grows at a fixed sample rate, so that no grid can be coarser
        t = np.arange(size) / 4
        burst = np.fft.ifft(
            np.random.default_rng(1).normal(size=(size, 2))
            @ [1, 1j]
            * np.exp(-((np.fft.fftfreq(size) / 0.05) ** 2))
        ) * np.exp(-(np.linspace(-2.4, 2.4, size) ** 4))
        seed = nl.Pulse(t - t[-1] / 2, 0.1 * burst / np.sqrt(np.sum(np.abs(burst) ** 2) / 4))
        pulse = nl.darboux(nl.DiscreteSpectrum.from_norming([0.2j], [1]), seed)
    spectrum = nl.nft(pulse)
    xi = np.linspace(*((-2, 2) if kind == "record" else (-8, 8)), pulse.t.size)
    seconds = best_seconds(
        lambda: nl.darboux(spectrum.discrete, pulse.t),
        lambda: nl.discrete_spectrum(pulse),
        lambda: nl.continuous_spectrum(pulse, xi),
        lambda: nl.nft(pulse),
        lambda: nl.inft(spectrum, pulse.t),
        budget=0.1,
        rounds=1 if size > 2**17 else 3,
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"| {size} |", *(f"{s * 1e3:.3g} |" for s in seconds), f"{megabytes:.0f} |")


def first_result_seconds(cache: str) -> float:
    start = time.perf_counter()
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    subprocess.run([sys.executable, "-c", FIRST_RESULT], check=True, env=environment)
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as cache:
        cold, warm = first_result_seconds(cache), first_result_seconds(cache)
    print(f"From starting Python to inft(nft(pulse)): {cold:.1f} s cold, {warm:.2f} s warm")
    powers = [2**power for power in range(10, 21, 2)]
    for kind, sizes in (("samples", powers), ("record", powers), ("eigenvalues", [1, 4, 16, 64])):
        print(f"\n| {kind} |", *(f"{call}, ms |" for call in CALLS), "Peak, MB |")
        print("|---" * (len(CALLS) + 2) + "|", flush=True)
        for size in sizes:
            subprocess.run([sys.executable, __file__, kind, str(size)], check=True)


if __name__ == "__main__":
    if len(sys.argv) == 3:
        measure(sys.argv[1], int(sys.argv[2]))
    else:
        main()
