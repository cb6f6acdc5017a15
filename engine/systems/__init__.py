"""Full dynamic models: the VECM and the ARDL."""
