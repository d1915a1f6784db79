import errno
import functools
import os
import shutil
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
import xarray as xr

import nfdmlab as nl
from nfdmlab.sweeps import _checkpoint


@pytest.fixture
def path(tmp_path):
    return tmp_path / "sweep.checkpoint"


SCRIPT = """
import multiprocessing, pathlib, sys, time
from concurrent.futures import ProcessPoolExecutor
import nfdmlab as nl

def point(x, shape, rng):
    with open("calls", "a") as calls:
        print(x, file=calls)
    while x >= 12 and not pathlib.Path("go").exists():
        time.sleep(0.05)
    time.sleep(0.11 if sys.argv[1] == "pool" and x < 12 else 0)
    return {"noise": rng.normal(size=x % 3) * 1j, "x2": x * x}

if __name__ == "__main__":
    spawn = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(2, spawn) if sys.argv[1] == "pool" else None
    shape = (lambda: {"a", "b", "c"}, {"d", "e", "f"}, nl.Pulse([0, 1], [1, 2]), point)
    axes = {"x": range(20), "shape": [shape]}
    resumed = nl.sweep(point, axes, pool, checkpoint="sweep.checkpoint")
    pathlib.Path("calls").rename("calls when resumed")
    assert resumed.identical(nl.sweep(point, axes))
"""


@pytest.mark.parametrize("where", ["process", "pool"])
def test_a_killed_sweep_resumes_without_redoing_finished_points(where, path, tmp_path):
    (tmp_path / "run.py").write_text(SCRIPT)
    command = [sys.executable, "-W", "error::UserWarning", "run.py", where]
    process = psutil.Popen(command, cwd=tmp_path, env=os.environ | {"PYTHONHASHSEED": "1"})
    try:
        deadline = time.monotonic() + 120
        while not path.exists() or path.read_bytes().count(b'"point"') < 12:
            assert process.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.05)
    finally:
        for victim in [process, *process.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                victim.kill()
        process.wait()
    (tmp_path / "calls").unlink()
    (tmp_path / "go").touch()
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONHASHSEED": "2"}, check=True)
    redone = (tmp_path / "calls when resumed").read_text().split()
    assert sorted(map(int, redone)) == list(range(12, 20))


@pytest.mark.parametrize("threads", [0, 1])
def test_an_interrupted_sweep_resumes_and_retries_its_failures(threads, path):
    calls, faults = [], {1: OSError, 3: KeyboardInterrupt}

    def point(x):
        calls.append(x)
        time.sleep(0.11 * threads)
        if x in faults:
            raise faults.pop(x)
        return x

    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
        nl.sweep(point, {"x": range(6)}, pool if threads else None, checkpoint=path)
    calls.clear()
    assert nl.sweep(point, {"x": range(6)}, checkpoint=path).value.values.tolist() == [*range(6)]
    assert calls == [1, 3, 4, 5]


def test_a_cut_or_a_flipped_bit_costs_only_the_points_it_touches(path):
    calls = []

    def run():
        calls.clear()
        result = nl.sweep(lambda x: calls.append(x) or x / 3, {"x": [1, 2, 4]}, checkpoint=path)
        assert result.value.values.tolist() == [1 / 3, 2 / 3, 4 / 3]
        return calls[:]

    run()
    whole = path.read_bytes()
    last_line = whole.rindex(b"\n", 0, -1) + 1
    for length in range(last_line, len(whole) - 1, 3):
        path.write_bytes(whole[:length])
        assert (run(), run()) == ([4], [])
    path.write_bytes(whole.replace(b"0.6666", b"0.7666"))
    assert (run(), run()) == ([2], [])


def scaled(factor):
    return lambda x: factor * x


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ({"x": [1, 2]}, {"x": [1, 3]}),
        ({"x": [1, 2]}, {"x": [2, 1]}),
        ({"x": [1, 2]}, {"x": [1, 2, 3]}),
        ({"x": [1]}, {"y": [1]}),
        ({"x": [1]}, {"x": ["1"]}),
        ({"x": [0.1]}, {"x": [np.nextafter(0.1, 1)]}),
        ({"x": [1], "y": [1]}, {"y": [1], "x": [1]}),
        ({"x": [lambda: 1]}, {"x": [lambda: 2]}),
        ({"x": [scaled(1)]}, {"x": [scaled(2)]}),
        ({"x": [np.sin]}, {"x": [np.cos]}),
        ({"x": [functools.partial(max, 1)]}, {"x": [functools.partial(max, 2)]}),
        ({"x": [np.zeros(5000)]}, {"x": [np.eye(1, 5000, 2500)[0]]}),
        ({"x": {"p": nl.Pulse([0, 1], [1, 2])}}, {"x": {"p": nl.Pulse([0, 1], [1, 3])}}),
    ],
)
def test_a_checkpoint_from_different_axes_is_refused(old, new, path):
    run = functools.partial(nl.sweep, lambda **point: 1, checkpoint=path)
    xr.testing.assert_identical(run(old), run(old))
    before = path.read_bytes()
    with pytest.raises(ValueError, match="different axes"):
        run(new)
    assert path.read_bytes() == before


def test_a_tangled_axis_value_is_compared_by_content(path):
    def tangle(label):
        nodes = [SimpleNamespace(label=label) for _ in range(300)]
        for node in nodes:
            node.others = nodes
        return {"x": {"tangle": functools.reduce(lambda a, b: [a, a], range(20), nodes)}}

    run = functools.partial(nl.sweep, lambda x: 1, checkpoint=path)
    xr.testing.assert_identical(run(tangle(1)), run(tangle(1)))
    with pytest.raises(ValueError, match="different axes"):
        run(tangle(2))


def test_a_list_resumes_from_an_array_but_not_from_another_seed(path):
    run = functools.partial(nl.sweep, lambda x, rng: rng.random(), checkpoint=path)
    xr.testing.assert_identical(run({"x": np.array([0.5, 1])}), run({"x": [0.5, 1.0]}))
    with pytest.raises(ValueError, match="seed = 0, not 1"):
        run({"x": [0.5, 1.0]}, seed=1)


def test_a_changed_function_is_warned_of_every_time(path):
    nl.sweep(scaled(2), {"x": [1, 2]}, checkpoint=path)
    for _ in range(2):
        with pytest.warns(nl.NFTWarning, match="has changed since 2 of"):
            assert nl.sweep(scaled(3), {"x": [1, 2]}, checkpoint=path).value[1] == 4


@pytest.mark.parametrize("content", [b"t,q\n0,1\n", b"\n", b"nfdmlab", b"\x80\x04N."])
def test_another_file_is_never_overwritten(content, path):
    path.write_bytes(content)
    with pytest.raises(ValueError, match="something other than"):
        nl.sweep(scaled(1), {"x": [1]}, checkpoint=path)
    assert path.read_bytes() == content


def test_unusable_paths_and_later_versions_are_refused(path):
    path.write_bytes(_checkpoint.MAGIC + _checkpoint._line({"version": 2}))
    for given, message in [(path, "version 2"), (path.parent, "folder"), (path / "x", "be used")]:
        with pytest.raises(ValueError, match=message):
            nl.sweep(scaled(1), {"x": [1]}, checkpoint=given)


def test_a_full_disk_does_not_stop_the_sweep(path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr(_checkpoint, "_SYNC_EVERY_S", -1)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.warns(nl.NFTWarning, match="No space left"):
        assert nl.sweep(scaled(2), {"x": [1, 2]}, checkpoint=path).value.sum() == 6


def test_a_version_1_checkpoint_resumes(path):
    def point(n, window, rng):
        assert n == 3, "the file has this point"
        return {"z": 3j, "list": [0, 1, 2], "noise": rng.random()}

    shutil.copy(Path(__file__).parent / "data" / "version1.checkpoint", path)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        result = nl.sweep(point, {"n": [1, 2, 3], "window": [(-1, 0.5)]}, checkpoint=path, seed=7)
    assert result.z.values.tolist() == [[1j], [2j], [3j]]
    np.testing.assert_array_equal(result["list"][1, 0], [0, 1, np.nan])
    assert any(str(warning.message).startswith("Doubt 2 [at 1 of 3") for warning in said)
    # Points computed today must continue the random numbers of the points in the file.
    axes = {"n": [1, 2, 3], "window": [(-1, 0.5)]}
    fresh = nl.sweep(lambda n, window, rng: rng.random(), axes, seed=7)
    np.testing.assert_array_equal(result.noise, fresh.value)
