"""The numerics: arrays in, frozen dataclasses out. Internal; the HTTP API is the stable surface."""
