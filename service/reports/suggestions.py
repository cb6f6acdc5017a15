"""A suggestion as its reader would type it: JSON, Python or flags."""

import json
import re
import shlex
from collections.abc import Callable
from typing import Any

from cointegrate.engine.core.errors import Suggestion

Spelling = Callable[[Suggestion], str]


def as_json(suggestion: Suggestion) -> str:
    options = json.dumps(suggestion.options, ensure_ascii=False)[1:-1]
    return " with ".join(filter(None, [suggestion.route, options]))


def as_python(suggestion: Suggestion) -> str:
    keywords = [f"{name}={value!r}" for name, value in suggestion.options.items()]
    if not suggestion.route:
        return ", ".join(keywords)
    function = suggestion.route.removeprefix("/v1/").replace("/", "_")
    return f"{function}({', '.join(['data', *keywords])})"


def as_flags(suggestion: Suggestion) -> str:
    words = []
    if suggestion.route:
        words += ["cointegrate", *suggestion.route.removeprefix("/v1/").split("/"), "FILE"]
    for name, value in suggestion.options.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        else:
            words += [f"--{flag}", _flag_value(value)]
    return shlex.join(words)


def _flag_value(value: Any) -> str:
    """A list of plain words is spelt with commas, to be easy to read."""
    items = value if isinstance(value, list) else []
    if items and all(isinstance(item, str) and re.fullmatch(r"[\w.-]+", item) for item in items):
        return ",".join(items)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, separators=(",", ":"))
