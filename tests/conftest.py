import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from helixcli.cli.group import helixcli
from tests.support import Outcome

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The manual's commands take longest, so they go first and leave no core waiting at the end."""
    items.sort(key=lambda item: item.path.name != "test_project.py")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command in this process, in an empty folder that holds the starter case as case.toml."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            helixcli([str(word) for word in arguments], prog_name="helixcli")
        return Outcome(ending.value.code, *capsys.readouterr())

    run("example", "-o", "case.toml")
    return run
