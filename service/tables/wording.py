"""Short lists of examples for messages."""

from collections.abc import Sequence
from difflib import SequenceMatcher


def listed(items: Sequence[object], most: int = 5) -> str:
    """The first few items, quoted and cut short, and a count of the rest."""
    shown = ", ".join(repr(str(item)[:60]) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def offer(unknown: str, names: Sequence[str], most: int = 8) -> str:
    """The end of a sentence about an unknown name: all the names if they are few, or else the nearest."""
    if len(names) <= most:
        return f", only {', '.join(map(repr, names))}"
    matcher = SequenceMatcher(b=unknown[:60].casefold())

    def nearness(name: str) -> float:
        """A long name is as near as its nearest word."""
        name = name[:200].casefold()
        ratios = []
        for part in (name, *name.split()[: 20 if len(names) < 2000 else 0]):
            matcher.set_seq1(part)
            ratios.append(matcher.ratio())
        return (unknown.casefold() in name) + max(ratios) + ratios[0] / 10

    nearest = sorted(names, key=nearness, reverse=True)[:most]
    return f". The nearest of the {len(names):,} names are {', '.join(map(repr, nearest))}"
