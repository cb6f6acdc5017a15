"""Results in the representations that a caller can ask for."""
