"""One test on many pairs of series: their p-values, their ranking and their spreads."""
