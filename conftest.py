"""What holds for the tests and for the notebooks that nbmake runs.

What needs the real data is skipped when that is absent, and CI allows no skips. A notebook
runs in an empty folder, and any outputs that it stores must be what it prints now.
"""

import os
import shutil
from collections.abc import Generator
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import matplotlib
import pytest

from powergain.datasets import downloads
from tools.download import SOURCES
from tools.notebooks import environment, needs_data, printed, read

matplotlib.use("Agg")


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("overwrite"):
        raise pytest.UsageError("To store a chapter's outputs, run `make refresh`.")


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    missing = [source.name for source in SOURCES if not downloads.find(source)]
    reason = f"needs {' and '.join(missing)}: run `make data`, or set POWERGAIN_DATA"
    for item in items if missing else []:
        notebook = item.path.suffix == ".ipynb" and needs_data(item.path)
        if notebook or item.get_closest_marker("real_data"):
            item.add_marker(pytest.mark.skip(reason=reason))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None]:
    """Hand nbmake a copy of a notebook to run and overwrite, and read the outputs there."""
    if item.path.suffix != ".ipynb":
        return (yield)
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = shutil.copy(item.path, folder)
        with (
            patch.object(item, "filename", copy),
            patch.object(item.config.option, "overwrite", True),
            patch.dict(os.environ, environment()),
        ):
            yield
        fresh = read(Path(copy))
    if needs_data(item.path):
        stale = "The stored outputs are stale: run `make refresh`."
        assert printed(read(item.path)) == printed(fresh), stale


def pytest_sessionfinish(session: pytest.Session) -> None:
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nCI allows no skipped tests.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
