"""From users' objects, weights and scales to a clean sample or matrix."""
