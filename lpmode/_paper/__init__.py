"""`fit`: the paper's algorithm, with its result."""
