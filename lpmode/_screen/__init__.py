"""`screen`: many variables at once, with its result."""
