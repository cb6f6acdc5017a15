"""The Python reference of the site that `make docs` builds.

As a hook of MkDocs, this adds a page for each function of `cointegrate`, and pages for the classes.
As an extension of Griffe, which reads the docstrings for mkdocstrings, it lays each result's fields out as a table.
"""

import inspect
from typing import Any

import griffe
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

import cointegrate
from cointegrate import _functions
from cointegrate.service.client.generated import results
from cointegrate.service.client.note import Note


def _entry(documented: Any, **options: Any) -> str:
    """The mark that mkdocstrings replaces with the documentation of a function or a class."""
    lines = [f"::: {documented.__module__}.{documented.__qualname__}", "    options:"]
    return "\n".join(
        lines + [f"      {name}: {value}" for name, value in ({"heading_level": 2} | options).items()]
    )


def _function_page(name: str) -> list[str]:
    function = getattr(cointegrate, name)
    result = inspect.signature(function).return_annotation
    needs_signature = "Args:" not in function.__doc__  # a table of the arguments says more
    return [
        f"# cointegrate.{name}",
        f"Call it as `cointegrate.{name}(...)`, or on a service as a method of the [client](client.md).",
        _entry(
            function,
            heading="The call",
            toc_label="The call",
            show_signature=needs_signature,
            separate_signature=needs_signature,
        ),
        "[Simulations](../simulations.md) describes the arguments." if needs_signature else "",
        _entry(result, members=False, heading=f"'The result: {result.__name__}'", toc_label="The result"),
        "It also has the methods of [every result](results.md), such as `summary()`, `plot()` and `to_frame()`.",
    ]


def _pages() -> dict[str, list[str]]:
    """The paragraphs of each page, by its name."""
    classes = [each for each in vars(results).values() if getattr(each, "__module__", "") == results.__name__]
    parts = [Note, *(each for each in classes if not issubclass(each, cointegrate.Result))]
    return {
        "results": [
            "# Every result",
            "Each function returns a `Result`. The function's page lists its fields; these members are common to all.",
            _entry(cointegrate.Result),
        ],
        "parts": [
            "# Parts of results",
            "A field of a result often holds one of these parts. Read its fields as attributes.",
            *(_entry(part, members=False) for part in sorted(parts, key=lambda part: part.__name__)),
        ],
        "client": [
            "# The client and its jobs",
            "A `Client` has a method for each function, with the same arguments and result. It also has those below.",
            _entry(cointegrate.Client, show_if_no_docstring=True),
            _entry(cointegrate.Job, show_if_no_docstring=True, merge_init_into_class=False),
        ],
        "errors": [
            "# Errors",
            _entry(cointegrate.ProblemError),
            "The arguments are also its attributes, and `suggestions` lists what to try next. "
            "[The API](../api.md#errors) explains each `code`.",
        ],
    }


def on_config(config: MkDocsConfig) -> None:
    assert config.nav is not None
    functions = [{name: f"reference/{name}.md"} for name in _functions.__all__]
    classes = [f"reference/{name}.md" for name in _pages()]
    config.nav.append({"Python reference": [{"Functions": functions}, {"Classes": classes}]})


def on_files(files: Files, config: MkDocsConfig) -> None:
    pages = {name: _function_page(name) for name in _functions.__all__} | _pages()
    for name, paragraphs in pages.items():
        files.append(File.generated(config, f"reference/{name}.md", content="\n\n".join(paragraphs)))


class Tables(griffe.Extension):
    def on_class(self, *, cls: griffe.Class, **_: Any) -> None:
        """One table of fields, in place of a heading for each."""
        if cls.module.path not in (results.__name__, Note.__module__):
            return
        fields = [
            griffe.DocstringAttribute(
                name,
                annotation=field.annotation,
                description=field.docstring.value if field.docstring else "",
            )
            for name, field in cls.attributes.items()
            if not name.startswith(("_", "model_config"))
        ]
        cls.docstring = cls.docstring or griffe.Docstring("", parent=cls)
        cls.docstring.parsed.append(griffe.DocstringSectionAttributes(fields, title="Fields:"))
