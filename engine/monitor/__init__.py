"""Watching a fitted relation for a change, at a stated rate of false alarms."""
