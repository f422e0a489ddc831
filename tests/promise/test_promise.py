"""A program written against release 9caedfa keeps working. Anything may be added."""

import json
from pathlib import Path

import pytest

from tests.promise import program

ROOT = Path(__file__).parents[2]
RELEASE = json.loads(Path(__file__).with_name("release.json").read_text())


def broken(then, now, path=""):
    """Where `now` no longer gives what `then` did."""
    if isinstance(then, dict) and isinstance(now, dict):
        return [
            fault
            for key, value in then.items()
            for fault in broken(value, now.get(key, "nothing"), f"{path}/{key}")
        ]
    if path.endswith("/frame") and isinstance(now, list):
        now = [column for column in now if column in then]
    elif path.endswith("/positional") and isinstance(now, list):
        now = now[: len(then)]
    if isinstance(then, list) and then and isinstance(then[0], float):
        same = now == pytest.approx(then, rel=1e-7, abs=1e-9)
    else:
        same = now == then
    return [] if same else [f"{path}: was {then}, is {now}"]


@pytest.mark.parametrize("part", RELEASE)
def test_a_program_of_the_release_gets_what_it_got(part):
    assert broken(RELEASE[part], program.use(part, ROOT)) == []


def test_a_loss_is_a_break_and_an_addition_is_not():
    then = {"frame": ["a", "b"], "positional": ["x"], "modes": [1.0]}
    assert not broken(then, then | {"frame": ["a", "c", "b"], "positional": ["x", "y"], "new": 1})
    for change in {"frame": ["a"]}, {"positional": ["y", "x"]}, {"modes": [1.001]}:
        assert broken(then, then | change)
    assert len(broken(then, {})) == 3
