"""Durable jobs: our own tables hold their state, and a DBOS queue hands their chunks to workers."""
