"""Compilation, threads, progress, warnings and optional imports."""
