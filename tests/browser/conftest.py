"""One JupyterLab and one browser for all the tests here."""

import os
from contextlib import ExitStack

import pytest

from browser.harness import NoBrowser, chromium, jupyterlab


@pytest.fixture(scope="package")
def browser():
    with ExitStack() as stack:
        try:
            found = stack.enter_context(chromium())
        except NoBrowser as missing:
            if os.environ.get("NFDMLAB_REQUIRE_BROWSER") == "1":
                pytest.fail(str(missing), pytrace=False)
            pytest.skip(str(missing))
        yield found


@pytest.fixture(scope="package")
def lab(browser, tmp_path_factory):
    with jupyterlab(tmp_path_factory.mktemp("lab")) as served:
        yield served
