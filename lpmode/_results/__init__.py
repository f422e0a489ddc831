"""What every result shares: densities, the bootstrap and display."""
