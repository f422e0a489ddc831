"""What a search is told besides the data."""

from typing import NamedTuple

# The stages that a study can switch off, as bits of `Request.without`.
STAGES = (
    "blurred ties",
    "point masses",
    "heaps",
    "repeats",
    "wild values",
    "roughness",
    "LP terms",
    "mixtures",
    "steps",
    "settling early",
    "filling valleys",
    "slight valleys",
    "sparing refits",
)
BLUR, POINT_MASSES, HEAPS, REPEATS, WILD, ROUGHNESS = (1 << bit for bit in range(6))
TERMS, MIXTURES, STEPS, SETTLING, FILLING, SLIGHTNESS, SPARING = (1 << bit for bit in range(6, 13))


class Request(NamedTuple):
    """A zero leaves an option unset."""

    period: float
    n_modes: int
    resolution: float
    min_mass: float
    effective_n: float
    counted: bool  # whether weights are counts, and not sampling weights
    without: int
