"""Measurements for docs/. Run each with `python -m benchmarks.NAME`."""
