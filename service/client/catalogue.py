"""The operations and their options, for what must know them without loading the engine."""

import json
from pathlib import Path
from typing import TypedDict


class Option(TypedDict):
    types: list[str]  # as `intake.query.option_types` gives them
    description: str


class Entry(TypedDict):
    summary: str
    is_panel: bool
    options: dict[str, Option]


CATALOGUE: dict[str, Entry] = json.loads(
    Path(__file__).with_name("generated").joinpath("catalogue.json").read_bytes()
)
