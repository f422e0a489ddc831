"""The paper's simulation study, open to your own distributions and methods.

`DISTRIBUTIONS` maps "D1" to "D8" to their `Distribution`. `METHODS` names the built-in methods:
first the paper's five, which count KDE's peaks on R's grid and a mixture's components; then
KDE and the mixture by their true modes; then "find_modes".
"""

from lpmode.simulation._counters import METHODS, paper_method
from lpmode.simulation._distributions import DISTRIBUTIONS, Distribution
from lpmode.simulation._run import run

__all__ = ["DISTRIBUTIONS", "METHODS", "Distribution", "paper_method", "run"]
