"""Time lpmode beside its peers. Every target is a ratio within one run, or a plain bound."""

import itertools
import os
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

import diptest
import numba
import numpy as np
import pandas as pd
from KDEpy import FFTKDE
from scipy.special import ndtr
from sklearn.mixture import GaussianMixture

import lpmode
from lpmode import widgets
from replication.support import accuracy_study

ROWS, COLUMNS = 295, 22_283  # the paper's microarray
_FIRST_FIT = "import lpmode; lpmode.{}([1.0, 2.0, 2.5, 4.0, 7.0, 7.5, 8.0]).modes"
# Memory is sampled, because a child process inherits its parent's high-water mark.
_PEAK_MEMORY = """
import threading, time, numpy as np, psutil, lpmode
X = np.random.default_rng(0).standard_normal(({rows}, {columns}), np.float32)
lpmode.screen(X[:, :9], "{method}").to_frame()
sizes = [psutil.Process().memory_info().rss]
def watch(process=psutil.Process()):
    while True:
        sizes.append(process.memory_info().rss)
        time.sleep(0.02)
threading.Thread(target=watch, daemon=True).start()
start = time.perf_counter()
table = lpmode.screen(X, "{method}", progress=False).to_frame()
seconds = time.perf_counter() - start
time.sleep(0.1)
print(seconds, (max(sizes) - sizes[0]) / 1e6, X.nbytes / 1e6)
"""


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The best of a few runs, after one to compile; a slow job is run once more only."""
    first = timeit.timeit(work, number=1)
    return min(timeit.repeat(work, number=1, repeat=repeats if first < 2 else 1))


def normal_matrix(rows: int, columns: int, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).normal(size=(rows, columns))


def mixed_matrix(columns: int, seed: int) -> np.ndarray:
    """Variables from the 23 benchmark shapes in turn: half of them multimodal."""
    shapes = accuracy_study.FACTS.query("group == 'benchmark'").index
    each = -(-columns // len(shapes))
    samples = np.stack([accuracy_study.draw(name, each, ROWS, seed) for name in shapes], axis=1)
    return np.ascontiguousarray(samples.reshape(-1, ROWS)[:columns].T)


def screen_seconds(X: np.ndarray, method: str) -> float:
    return seconds(lambda: lpmode.screen(X, method, progress=False).to_frame())


def _kde_peaks(x: np.ndarray) -> int:
    rising = np.diff(FFTKDE(bw="silverman").fit(x).evaluate(512)[1]) > 0
    return int((rising[:-1] & ~rising[1:]).sum())


def _mixture_components(x: np.ndarray) -> int:
    fits = (GaussianMixture(k, random_state=0).fit(x[:, None]) for k in range(1, 6))
    return min(fits, key=lambda fit: fit.bic(x[:, None])).n_components


def screening(X: np.ndarray) -> dict[str, float]:
    """Seconds for the whole matrix. The two slow peers run on a part, and are scaled up."""

    def loop(method: Callable, most: int) -> float:
        part = X[:, :most]
        return seconds(lambda: [method(x) for x in part.T], 3) * X.shape[1] / part.shape[1]

    return {
        "ndtr (the floor)": seconds(lambda: ndtr(X)),
        "screen, paper": screen_seconds(X, "paper"),
        "screen, auto": screen_seconds(X, "auto"),
        "diptest loop": loop(diptest.diptest, X.shape[1]),
        "KDEpy loop (scaled)": loop(_kde_peaks, 200),
        "scikit-learn mixtures (scaled)": loop(_mixture_components, 10),
    }


def one_variable(n: int, seed: int) -> dict[str, float]:
    rng = np.random.default_rng(seed)
    x = rng.normal(size=n) + 4 * (rng.random(n) < 0.4)
    jobs: dict[str, Callable] = {
        "ndtr": ndtr,
        "fit": lpmode.fit,
        "np.sort": np.sort,
        "find_modes": lpmode.find_modes,
    }
    times = {name: seconds(partial(job, x)) for name, job in jobs.items()}
    for method in (lpmode.fit, lpmode.find_modes):
        times[f"bootstrap of {method.__name__}"] = seconds(method(x[:245]).bootstrap)
    return times


def growth(columns: int, seed: int) -> pd.DataFrame:
    """Seconds for `screen` as one of the variables, the rows and the threads grows."""
    rows, cores = [], numba.get_num_threads()
    for method in ("paper", "auto"):
        for factor in (1, 3, 10):
            wide, tall = (ROWS, columns * factor), (ROWS * factor, columns)
            rows.append(
                (method, "variables", wide[1], screen_seconds(normal_matrix(*wide, seed), method))
            )
            rows.append(
                (method, "rows", tall[0], screen_seconds(normal_matrix(*tall, seed), method))
            )
        try:
            for threads in sorted({1, max(cores // 2, 1), cores}):
                numba.set_num_threads(threads)
                rows.append(
                    (
                        method,
                        "threads",
                        threads,
                        screen_seconds(normal_matrix(ROWS, columns, seed), method),
                    )
                )
        finally:
            numba.set_num_threads(cores)
    return pd.DataFrame(rows, columns=["method", "growing", "size", "seconds"])


def _python(code: str, **environment: str) -> str:
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, env=os.environ | environment, check=True, capture_output=True, text=True
    ).stdout


def memory(rows: int, columns: int, method: str) -> dict[str, Any]:
    """In fresh processes, on float32 input: the best time and the worst peak.

    The paper's method is quick enough for noise to matter, and gets three tries.
    """
    code = _PEAK_MEMORY.format(rows=rows, columns=columns, method=method)
    tries = np.array([_python(code).split() for _ in range(3 if method == "paper" else 1)], float)
    measured = {
        "seconds": tries[:, 0].min(),
        "extra MB": tries[:, 1].max(),
        "input MB": tries[0, 2],
    }
    return {"method": method, "rows": rows, "variables": columns, **measured}


def start_up(function: str, cold: bool) -> float:
    """Seconds from launching Python to the first result."""
    code = _FIRST_FIT.format(function)
    if not cold:
        return seconds(lambda: _python(code), 2)
    with tempfile.TemporaryDirectory() as cache:
        return timeit.timeit(lambda: _python(code, NUMBA_CACHE_DIR=cache), number=1)


def explorer_delays() -> pd.DataFrame:
    """Milliseconds in Python from a control's new value to the finished picture."""
    paper = widgets.VariableExplorer()
    paper.controls["data"].value, paper.controls["method"].value = "stamps", "paper"
    moves: list[tuple[Any, str, list]] = [
        (widgets.VariableExplorer(), "data", ["stamps", "GDP 1990", "acidity"]),
        (paper, "max_order", [4, 12, 6]),
        (paper, "reference", ["t", "gamma", "exponential", "normal"]),
        (widgets.SimulationExplorer(), "distribution", ["D2", "D5", "your mixture"]),
        (widgets.TimeExplorer(), "year", [1960, 1990, 2005]),
        (
            widgets.ScreenExplorer(normal_matrix(78, 25_000, 0), np.arange(78) % 2),
            "search",
            ["1", "23", ""],
        ),
    ]
    rows = []
    for explorer, name, values in moves:
        delays = []
        for value in itertools.chain(*[values] * 4):
            start = time.perf_counter()
            explorer.controls[name].value = value
            delays.append(1000 * (time.perf_counter() - start))
        slowest = np.median(np.reshape(delays, (4, -1)), axis=0).max()
        rows.append((type(explorer).__name__, name, slowest))
    return pd.DataFrame(rows, columns=["explorer", "control", "slowest value (ms)"])
