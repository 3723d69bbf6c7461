"""Skip what needs the real data when it is absent, and allow no skips in CI."""

import os

import matplotlib
import pytest

from powergain.datasets import downloads
from tools.notebooks import needs_data

matplotlib.use("Agg")


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    missing = [
        source.name for source in downloads.SOURCES if not downloads.find(source)
    ]
    reason = f"needs {' and '.join(missing)}: run `make data`, or set POWERGAIN_DATA"
    for item in items if missing else []:
        notebook = item.path.suffix == ".ipynb" and needs_data(item.path)
        if notebook or item.get_closest_marker("real_data"):
            item.add_marker(pytest.mark.skip(reason=reason))


def pytest_sessionfinish(session: pytest.Session) -> None:
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nCI allows no skipped tests.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
