"""Slopes that drift as random walks."""
