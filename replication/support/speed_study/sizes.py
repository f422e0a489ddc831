"""Data of the size that a run asks for."""

import numpy as np


def scaled(size: float, scale: float) -> int:
    return max(round(size * scale), 10)


def normal_matrix(rows: int, columns: int, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).normal(size=(rows, columns))
