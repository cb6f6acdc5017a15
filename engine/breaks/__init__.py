"""Breaks at unknown dates in a long-run relation: their search, their tests and the regimes between them."""
