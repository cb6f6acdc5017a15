"""A grid of cells to named series and their dates."""
