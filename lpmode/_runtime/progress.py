"""A progress bar for notebooks and terminals."""

import sys
import threading
import time
import warnings
from functools import cache
from typing import Any, Self

_SECONDS_BEFORE_BAR = 1.5


@cache
def _bar_class() -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Without ipywidgets tqdm warns, then draws text.
        from tqdm.auto import tqdm

    class Bar(tqdm):
        # tqdm's own lock would fix multiprocessing's start method, and its monitor is a thread
        # that never ends.
        _lock = threading.RLock()
        monitor_interval = 0

    return Bar


class Progress:
    """Shown always (True), never (False) or once the work proves long (None).

    tqdm has a delay of its own, but would leave a hidden widget in the notebook on every call.
    """

    def __init__(self, total: int, unit: str, shown: bool | None) -> None:
        self._total, self._unit, self._done = total, unit, 0
        wait = _SECONDS_BEFORE_BAR if shown is None else 0 if shown else float("inf")
        self._due = time.monotonic() + wait
        self._bar: Any = None

    def update(self, amount: int) -> None:
        self._done += amount
        if self._bar is not None:
            self._bar.update(amount)
        elif time.monotonic() >= self._due:
            options = {"total": self._total, "initial": self._done, "unit": self._unit}
            self._bar = _bar_class()(**options, leave=False, file=sys.stderr)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
