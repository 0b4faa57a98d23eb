import pytest

from harness import copy_tree


@pytest.fixture
def tree(tmp_path):
    """A built copy of the project that a test may change."""
    return copy_tree(tmp_path / "tree")


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and not hasattr(config, "workerinput"):
        passed, failed, errors = (len(reporter.stats.get(kind, []))
                                  for kind in ("passed", "failed", "error"))
        print(f"{passed} passed, {failed + errors} failed")
