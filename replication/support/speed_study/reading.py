"""`read_table` beside `pandas.read_csv`, on clean files of numbers."""

import io
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import lpmode
from replication.support.speed_study.sizes import normal_matrix, scaled
from replication.support.speed_study.timing import Work, in_new_process

_READERS: dict[str, Callable] = {"read_table": lpmode.read_table, "pandas.read_csv": pd.read_csv}


def _reading(reader: str, path: Path) -> Work:
    _READERS[reader](io.BytesIO(b"a,b\n1.5,2\n2.5,3\n"))  # Imports what it needs.
    return partial(_READERS[reader], path)


def beside_pandas(scale: float, seed: int) -> pd.DataFrame:
    shapes = {"tall": (scaled(500_000, scale), 10), "wide": (250, scaled(20_000, scale))}
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, (length, width) in shapes.items():
            path, header = Path(folder, f"{name}.csv"), ",".join(f"v{j}" for j in range(width))
            values = normal_matrix(length, width, seed)
            np.savetxt(path, values, "%.6f", ",", header=header, comments="")
            sizes = {"rows": length, "columns": width, "file MB": path.stat().st_size / 1e6}
            for reader in _READERS:
                rows.append(
                    {"file": name, "reader": reader}
                    | sizes
                    | in_new_process(_reading, reader, path)
                )
    return pd.DataFrame(rows)
