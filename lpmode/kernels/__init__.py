"""Numba kernels: arrays in, arrays and status codes out. Nothing here imports from above."""
