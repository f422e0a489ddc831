"""Special functions, polynomials and Newton's method."""
