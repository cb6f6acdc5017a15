"""Write everything that follows from the registry and its schemas: `python -m tools.generate`.

It imports none of the files that it writes, so it also mends them after a merge.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from cointegrate.service.http.app import create_app
from cointegrate.service.intake.query import option_types
from cointegrate.service.operations.base import Operation
from cointegrate.service.operations.registry import OPERATIONS
from tools.result_models import note_module, results_module
from tools.signatures import described, functions_module, operations_module

ROOT = Path(__file__).parents[1]
_GENERATED = ROOT / "service" / "client" / "generated"


def _entry(operation: Operation[Any, Any]) -> dict[str, Any]:
    request: type[BaseModel] = operation.request
    schema = request.model_json_schema()
    fields = schema["properties"]
    options = {
        name: {"types": sorted(types), "description": described(fields[name], schema.get("$defs", {}))}
        for name, types in option_types(request).items()
    }
    return {"summary": operation.summary, "is_panel": "units" in fields, "options": options}


def _as_json(document: Any) -> str:
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def _tidied(path: Path, source: str) -> str:
    source = f'"""Written from the schemas by `make generate`. Do not edit."""\n\n{source}'
    for action in (["check", "--fix-only", "--quiet"], ["format"]):
        command = [sys.executable, "-m", "ruff", *action, "--stdin-filename", str(path)]
        source = subprocess.check_output(command, input=source, encoding="utf-8", cwd=ROOT)
    return source


def generated_files() -> dict[Path, str]:
    document = create_app().openapi()
    if namesakes := [name for name in document["components"]["schemas"] if "__" in name]:
        raise ValueError(f"Models in the API need names of their own. Rename: {', '.join(namesakes)}")
    modules = {
        _GENERATED.with_name("note.py"): note_module(),
        _GENERATED / "results.py": results_module(),
        _GENERATED / "operations.py": operations_module(),
        ROOT / "cointegrate" / "_functions.py": functions_module(),
    }
    return {
        ROOT / "openapi" / "openapi.json": _as_json(document),
        _GENERATED / "catalogue.json": _as_json({name: _entry(each) for name, each in OPERATIONS.items()}),
        **{path: _tidied(path, source) for path, source in modules.items()},
    }


if __name__ == "__main__":
    for file, text in generated_files().items():
        file.write_text(text, encoding="utf-8")
