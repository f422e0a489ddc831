"""The stages of `find_modes`."""
