"""What a mode finder takes and gives for a block of variables, in bootstraps and screens."""

from typing import NamedTuple, Protocol

import numpy as np

from lpmode.kernels.jit import Floats, Ints

_VALUES_PER_BLOCK = 100_000  # Fits in a core's cache, and takes well under a second.


def variables_per_block(length: int) -> int:
    return min(max(_VALUES_PER_BLOCK // max(length, 1), 1), 1024)


class Counts(NamedTuple):
    """What a method finds in a block. The modes of all variables follow one another."""

    status: Ints
    n: Floats
    n_modes: Ints
    modes: Floats
    columns: dict[str, np.ndarray]

    @staticmethod
    def joined(parts: "list[Counts]") -> "Counts":
        status, n, n_modes, modes = (np.concatenate([part[i] for part in parts]) for i in range(4))
        columns = {key: np.concatenate([p.columns[key] for p in parts]) for key in parts[0].columns}
        return Counts(status, n, n_modes, modes, columns)


class Method(Protocol):
    def count(self, block: Floats, weights: Floats) -> Counts: ...
