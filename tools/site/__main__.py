"""Build the course, the docs and an API reference as a static site, from the stored outputs."""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

from tools.site.pages import gather


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.site", description=__doc__)
    parser.add_argument("folder", type=Path, metavar="DIR", help="a new folder, or an earlier site")
    site = parser.parse_args().folder
    if site.exists() and not (site / ".buildinfo").is_file():
        parser.error(f"{site} exists and is not a site; give a new folder")
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "built")
        gather(source)
        options = ["--fail-on-warning", "--quiet", "--conf-dir", str(Path(__file__).parent)]
        if status := build_main([*options, "-d", f"{scratch}/trees", str(source), str(built)]):
            return status
        if site.exists():
            shutil.rmtree(site)
        shutil.copytree(built, site)
    print(f"Open {site / 'index.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
