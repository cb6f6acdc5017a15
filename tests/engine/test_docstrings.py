"""Every public function, class and method of the engine has a docstring. An override may rely on its base's."""

import ast
import importlib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
MODULES = sorted(
    path.relative_to(ROOT) for path in (ROOT / "engine").rglob("*.py") if path.stem != "__init__"
)


def public(scope):
    definitions = (node for node in scope.body if isinstance(node, ast.FunctionDef | ast.ClassDef))
    return [node for node in definitions if not node.name.startswith("_")]


def undocumented(path):
    module = importlib.import_module(".".join(("cointegrate", *path.with_suffix("").parts)))
    for node in public(ast.parse((ROOT / path).read_text(encoding="utf-8"))):
        if not ast.get_docstring(node):
            yield node.name
        if isinstance(node, ast.ClassDef):
            bases = getattr(module, node.name).__mro__[1:]
            for method in public(node):
                if not ast.get_docstring(method) and not any(method.name in vars(base) for base in bases):
                    yield f"{node.name}.{method.name}"


@pytest.mark.parametrize("path", MODULES, ids=Path.as_posix)
def test_public_definitions_have_docstrings(path):
    assert list(undocumented(path)) == []
