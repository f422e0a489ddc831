import json

import pytest

from lpmode.cli import main


@pytest.fixture
def run(capsys):
    """Run a command line; returns its exit code, its output and its messages."""

    def run(words):
        try:
            code = main(words.split())
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def report(run):
    """The JSON of `lpmode find`, which must succeed."""

    def report(words):
        code, printed, messages = run(f"find --json --n-resamples 0 {words}")
        assert code == 0, messages
        return json.loads(printed)

    return report
