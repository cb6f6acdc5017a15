"""Short lists of examples for messages."""

from collections.abc import Sequence


def listed(items: Sequence[object], most: int = 5) -> str:
    """The first few items, quoted and cut short, and a count of the rest."""
    shown = ", ".join(repr(str(item)[:60]) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"
