"""A lower confidence bound on the number of modes, which uses no fitted curve.

`ties` decides what equal values mean, `multiscale` finds where the density rises and falls with
the thresholds of `critical`, `chain` orders those stretches into peaks, and `find` runs them all.
"""
