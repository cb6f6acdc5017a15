"""The manual's examples work as typed and print what it shows. Its links and citations lead somewhere.

Each page is followed from top to bottom, in an empty folder beside `examples`:

- Its `sh` and `python` blocks are run, except those that follow the line `<!-- not run by the tests -->`.
- A `text` block shows what the block before it prints, with ... for what it leaves out.
- A `latex` block is a document that must compile, where pdflatex is installed.
- A block that calls port 8000 reaches a real service, which asks for a key if the page sends `$KEY`.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cointegrate.service.client.catalogue import CATALOGUE

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
MANUAL = sorted(DOCS.rglob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "examples/README.md", *MANUAL]
BLOCK = re.compile(r"(<!-- not run by the tests -->\n+)?```(\w+)\n(.*?)```", re.DOTALL)
LOCAL_SERVICE = re.compile(r"(http://)?(localhost|127\.0\.0\.1):8000")
FIGURE = re.compile(r"\d+\.\d+|\d+%")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks_of(page):
    return [(language, code) for skipped, language, code in BLOCK.findall(page.read_text()) if not skipped]


def in_order(pieces, output):
    """Line breaks and the widths of columns play no part."""
    rest = " ".join(output.split())
    for piece in filter(None, (" ".join(piece.split()) for piece in pieces)):
        assert piece in rest, f"{piece}\n\nis not next in\n\n{output}"
        rest = rest.partition(piece)[2]


@pytest.fixture
def service_for(request, launch, monkeypatch):
    """The URL of the service that some code calls. None is started for code that calls none."""

    def service_for(code):
        if "$KEY" in code:
            monkeypatch.setenv("KEY", key := "a-key-for-the-manual")
            return launch("serve", workers=1, api_keys=key).url
        return request.getfixturevalue("live_server") if LOCAL_SERVICE.search(code) else ""

    return service_for


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)], ids=name_of)
def test_the_examples_print_what_the_page_shows(page, service_for, tmp_path, monkeypatch, capsys):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("no_proxy", "*")
    blocks = blocks_of(page)
    url = service_for("".join(code for language, code in blocks if language in ("sh", "python")))

    outputs, names = [], {}
    for language, code in blocks:
        code = LOCAL_SERVICE.sub(url, code)
        if language == "sh":
            command = ["bash", "-e", "-o", "pipefail", "-c", code]
            outputs.append(subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout)
        elif language == "python":
            exec(code, names)
            outputs.append(capsys.readouterr().out)
        elif language == "text":
            in_order(code.split("..."), outputs[-1])
        elif language == "latex" and shutil.which("pdflatex"):
            Path("paper.tex").write_text(code)
            subprocess.run(["pdflatex", "-halt-on-error", "paper"], stdin=subprocess.DEVNULL, check=True)

    if page.name.startswith("tutorial"):  # its prose may quote only figures that the reader has seen
        quoted = set(FIGURE.findall(BLOCK.sub("", page.read_text())))
        assert quoted <= set(FIGURE.findall(" ".join(outputs)))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_pages_and_headings(page):
    for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = (page.parent / target).resolve() if target else page
        assert linked.exists(), target
        assert page not in MANUAL or linked.is_relative_to(DOCS.resolve()), f"The site has no {target}"
        titles = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE) if heading else [""]
        anchors = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
        assert heading in anchors, target


def test_every_page_is_in_the_navigation():
    listed = re.findall(r"([\w/-]+\.md)$", (ROOT / "mkdocs.yml").read_text(), re.MULTILINE)
    assert sorted(DOCS / name for name in listed) == MANUAL


def test_each_work_cited_by_name_and_year_is_in_the_references():
    entries = re.findall(r"^- (.*?) \((\d{4})\)", (ROOT / "docs/references.md").read_text(), re.MULTILINE)
    listed = {(name, year) for authors, year in entries for name in re.findall(r"[\w-]+", authors)}
    sources = [
        path for folder in ("engine", "service", "benchmarks") for path in (ROOT / folder).rglob("*.py")
    ]
    text = " ".join(word for path in PAGES + sources for word in path.read_text().split())
    cited = set(re.findall(r"([A-Z][\w-]+)(?:'s?)?(?: \(|, )((?:19|20)\d\d)[),;]", text))
    assert cited
    assert cited - listed == set()


def test_a_question_leads_to_every_operation():
    page = (DOCS / "choosing-a-method.md").read_text()
    for name in CATALOGUE:
        assert f"| `/v1/{name}` | `{name.replace('/', ' ')}` | `{name.replace('/', '_')}` |" in page
