"""The inner loops of the peers."""
