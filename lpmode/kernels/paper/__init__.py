"""The six steps of the paper, behind `fit`."""
