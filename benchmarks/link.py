"""The seven-eigenvalue link's time and error rates: ``python benchmarks/link.py``."""

import argparse
import time

import nfdmlab as nl

TARGET_RATE, TARGET_SECONDS = 3.2e-4, 60  # for 10⁵ bits
RECEIVERS = [
    nl.Receiver(),
    nl.Receiver(split="auto"),
    nl.Receiver(split="auto", amplitude="Q_d"),
    nl.Receiver(refine=True),
    nl.Receiver(refine=True, pilots=512),
    nl.Receiver("ablowitz-ladik", "forward"),
    nl.Receiver("ablowitz-ladik", "forward", refine=True, pilots=512),
]


def describe(result):
    low, high = result.confidence_interval()
    return (
        f"{result.bit_errors:6,} errors, {result.bit_error_rate:.1e} ({low:.1e} to {high:.1e}), "
        f"{result.lost_by_eigenvalue.sum()} lost"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bits", type=int, default=100_000)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--quick", action="store_true", help="time the default receiver only")
    options = parser.parse_args()
    link = nl.Link.preset("seven-eigenvalue")
    link.run(14, seed=0, progress=False)  # compiles
    for seed in options.seeds:
        start, busy = time.perf_counter(), time.process_time()
        result = link.run(options.bits, seed, progress=False)
        seconds, busy = time.perf_counter() - start, time.process_time() - busy
        print(
            f"Seed {seed}, {result.bits:,} bits: {describe(result)}; target {TARGET_RATE:.1e}\n"
            f"  {seconds:.1f} s, with {busy:.1f} s of processor time; "
            f"target {TARGET_SECONDS * options.bits / 1e5:.0f} s"
        )
        if options.quick:
            continue
        for result in link.compare(RECEIVERS, options.bits, seed, progress=False):
            print(f"  {describe(result)}: {result.receiver!r}")
        finer = link.replace(tolerance=1e-5).run(options.bits, seed, progress=False)
        print(f"  {describe(finer)}: the default, with a split-step tolerance of 1e-5")


if __name__ == "__main__":
    main()
