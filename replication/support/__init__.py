"""The code that the notebooks share: their steps, their runner, and the judging of results."""
