import os
import shutil
import subprocess
import sys
from pathlib import Path

import nfdmlab as nl


def test_it_works_where_no_cache_can_be_written(tmp_path):
    copy = tmp_path / "nfdmlab"
    shutil.copytree(Path(nl.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    # A file in each folder's place stops root too, as permissions would not.
    blocked = [
        copy / "transform" / "__pycache__",
        copy / "fibre" / "__pycache__",
        tmp_path / "home",
    ]
    for path in blocked:
        path.touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked[-1]))
    code = (
        "import nfdmlab as nl; spectrum = nl.DiscreteSpectrum.from_norming([0.5j], [-1]);"
        "print(nl.__file__, round(nl.darboux(spectrum, [0, 1]).q[0].real, 9))"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, env=os.environ | homes, text=True
    )
    assert printed.strip() == f"{copy / '__init__.py'} 1.0"
