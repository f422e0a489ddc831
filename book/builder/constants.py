"""The constants of `find_modes`, read from the source with the comments that explain them."""

import re
from importlib.resources import files

import pandas as pd

# Each step of the method, and the files that hold its constants.
STEPS = {
    "1. Ties, wild values and roughness": ("tally", "ties", "roughness", "circle"),
    "2. Cells": ("cells",),
    "3. The model": ("choice", "mixtures"),
    "4 and 5. The count and the test": ("valleys", "count", "pvalues"),
    "6. The modes' places": ("search", "peaks"),
}
_CONSTANT = re.compile(r"^_([A-Z_]+) = (-?[\d.e-]+)  # (.+)$", re.MULTILINE)


def _source(name: str) -> str:
    package = "lpmode._auto" if name == "pvalues" else "lpmode.kernels.auto"
    return files(package).joinpath(f"{name}.py").read_text(encoding="utf-8")


def of_step(step: str) -> pd.DataFrame:
    rows = [
        (constant.lower().replace("_", " "), f"{float(value):g}", meaning)
        for name in STEPS[step]
        for constant, value, meaning in _CONSTANT.findall(_source(name))
    ]
    return pd.DataFrame(rows, columns=["name", "value", "meaning"])
