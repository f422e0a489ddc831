"""Time lpmode beside its peers, all in one run on one machine.

Each measurement takes `scale`, which shrinks its data, and a seed, and returns a table.
"""
