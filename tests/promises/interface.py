"""The flags, variables and Python names of the installed package, and what a later release takes from them.

`python tests/promises/interface.py` prints them, to be frozen when a release is made.
"""

import inspect
import json
import re
from pathlib import Path

import typer

import cointegrate
from cointegrate import engine, service
from cointegrate.service.cli import app
from cointegrate.service.settings import Settings

_SPECIAL_METHODS = ("__init__", "__enter__", "__exit__")


def describe():
    python = dict(_python_names())
    del python["Job.__init__"]  # only the client makes a job
    return {"flags": dict(_flags(typer.main.get_command(app))), "variables": _variables(), "python": python}


def _flags(command, words=("cointegrate",)):
    """Each command, with every spelling of its flags."""
    spellings = (spelling for each in command.params for spelling in (*each.opts, *each.secondary_opts))
    yield " ".join(words), " ".join(spelling for spelling in spellings if spelling.startswith("-"))
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from _flags(subcommand, (*words, name))


def _variables():
    """Those of the settings, and those that the source reads by name."""
    names = {f"COINTEGRATE_{name.upper()}" for name in Settings.model_fields}
    for package in (engine, service):
        for file in Path(package.__file__).parent.rglob("*.py"):
            names.update(re.findall(r'"(COINTEGRATE_[A-Z_]+)"', file.read_text(encoding="utf-8")))
    return sorted(names)


def _python_names():
    """Each name of the package and each member of its classes, with its parameters if it is a function."""
    for name in dir(cointegrate):
        value = getattr(cointegrate, name)
        if not inspect.isclass(value):
            yield name, _parameters(value) if callable(value) else None
            continue
        yield name, None
        for base in reversed(value.__mro__):
            if base.__module__.startswith("cointegrate"):
                for member, held in vars(base).items():
                    if member in _SPECIAL_METHODS or not member.startswith(("_", "model_")):
                        yield f"{name}.{member}", _parameters(held) if inspect.isfunction(held) else None


def _parameters(function):
    """As in "data * trend= **options": a lone * starts the keywords, and = marks a default."""
    words = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        words.append(stars + each.name + ("" if each.default is each.empty else "="))
    return " ".join(words)


def signature_faults(old, new):
    """Why a call that suited the old parameters might not suit the new ones."""
    old, new = old.split(), new.split()
    if _positional(new)[: len(_positional(old))] != _positional(old):
        yield "the positional parameters changed"
    for word in old:
        if word != "*" and word not in new and f"{word}=" not in new:
            yield f"{word} is gone or has lost its default"
    for word in new:
        if word not in old and not word.startswith("*") and not word.endswith("="):
            yield f"{word} is now required"


def _positional(words):
    stop = next((position for position, word in enumerate(words) if word.startswith("*")), None)
    return [word.removesuffix("=") for word in words[:stop]]


if __name__ == "__main__":
    print(json.dumps(describe(), indent=1))
