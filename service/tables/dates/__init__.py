"""Labels to a regular calendar."""
