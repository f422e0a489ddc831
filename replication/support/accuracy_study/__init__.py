"""Measure `find_modes` beside its peers, on data whose modes are known.

Each measurement takes `n_samples`, which scales all of its sizes, and a seed, and returns a table.
"""

from replication.support.accuracy_study.shapes import FACTS, SHAPES, draw, names

__all__ = ["FACTS", "SHAPES", "draw", "names"]
