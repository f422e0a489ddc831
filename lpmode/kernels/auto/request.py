"""What a search is told besides the data."""

from typing import NamedTuple

# The stages that a study can switch off, as bits of `Request.without`.
STAGES = (
    "point masses",
    "heaps",
    "repeats",
    "roughness",
    "LP terms",
    "mixtures",
    "steps",
    "filling valleys",
    "settling early",
    "sparing refits",
)
POINT_MASSES, HEAPS, REPEATS, ROUGHNESS, TERMS, MIXTURES, STEPS, FILLING, SETTLING, SPARING = (
    1 << bit for bit in range(len(STAGES))
)


class Request(NamedTuple):
    """A zero leaves an option unset."""

    period: float
    n_modes: int
    resolution: float
    min_mass: float
    effective_n: float
    counted: bool  # whether weights are counts, and not sampling weights
    without: int
