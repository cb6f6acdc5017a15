"""The Python client, and its results. Importing it loads nothing of the engine."""
