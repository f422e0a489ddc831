"""Rerun the paper: the notebooks' runner, their shared steps, and the scoreboard."""
