"""`find_modes`: the automatic method, with its result."""
