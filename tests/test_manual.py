"""The manual's examples work as typed and print what it shows. Its links and citations lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MANUAL = sorted(ROOT.glob("docs/*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *MANUAL]
BLOCK = re.compile(r"(<!-- not run by the tests -->\n)?```(\w+)\n(.*?)```", re.DOTALL)
FIGURE = re.compile(r"\d+\.\d+|\d+%")


def in_order(pieces, output):
    """Line breaks and the widths of columns play no part."""
    rest = " ".join(output.split())
    for piece in filter(None, (" ".join(piece.split()) for piece in pieces)):
        assert piece in rest, f"{piece}\n\nis not next in\n\n{output}"
        rest = rest.partition(piece)[2]


@pytest.fixture
def follow(tmp_path, monkeypatch, capsys):
    """Run a page's `sh` and `python` blocks, and return what each printed.

    A `text` block shows what the one before it prints, with ... for what it leaves out.
    """
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("no_proxy", "*")

    def follow(page, url=""):
        outputs, names = [], {}
        for skipped, language, code in BLOCK.findall((ROOT / page).read_text()):
            code = re.sub(r"localhost:8000|http://127\.0\.0\.1:8000", url, code)
            if skipped:
                continue
            if language == "sh":
                command = ["bash", "-e", "-o", "pipefail", "-c", code]
                outputs.append(subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout)
            elif language == "python":
                exec(code, names)
                outputs.append(capsys.readouterr().out)
            elif language == "text":
                in_order(code.split("..."), outputs[-1])
        return outputs

    return follow


def assert_the_text_quotes(page, outputs):
    prose = BLOCK.sub("", (ROOT / page).read_text())
    quoted = set(FIGURE.findall(prose))
    assert quoted and quoted <= set(FIGURE.findall(" ".join(outputs)))


def test_the_readme_gives_one_answer_three_ways(follow, live_server):
    command, python, curl = follow("README.md", live_server)
    assert all("log(Brent) = 1.059 × log(WTI) − 0.257" in output for output in (command, python, curl))


def test_the_economist_gets_a_table_that_compiles(follow):
    page = "docs/tutorial-economist.md"
    assert_the_text_quotes(page, follow(page))
    if not shutil.which("pdflatex"):
        pytest.skip("the steps work, but there is no pdflatex to compile the table")
    (paper,) = (code for _, language, code in BLOCK.findall((ROOT / page).read_text()) if language == "latex")
    Path("paper.tex").write_text(paper)
    subprocess.run(["pdflatex", "-halt-on-error", "paper"], stdin=subprocess.DEVNULL, check=True)


def test_the_quant_checks_a_spread(follow):
    page = "docs/tutorial-quant.md"
    assert_the_text_quotes(page, follow(page))


def test_the_page_on_breaks_runs(follow):
    assert "2011-01" in follow("docs/breaks.md")[0]


def test_the_engineer_calls_a_service_with_a_key(follow, launch, monkeypatch):
    monkeypatch.setenv("KEY", key := "a-key-for-the-tutorial")
    assert len(follow("docs/tutorial-engineer.md", launch("serve", workers=1, api_keys=key).url)) == 4


def test_the_python_page_runs(follow, live_server):
    assert "× log(WTI) − 0.257" in follow("docs/python-client.md", live_server)[0]


@pytest.mark.parametrize("page", ["threshold", "fractional"])
def test_the_pages_of_nonlinear_models_show_what_they_print(follow, page):
    assert len(follow(f"docs/{page}.md")) == 1


def test_the_examples_run(follow, live_server):
    (output,) = follow("examples/README.md", live_server)
    assert '"p_value"' in output and '"status":"queued"' in output
    assert "<svg" in Path("report.html").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_pages_and_headings(page):
    for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        titles = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE) if heading else [""]
        assert heading in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles], (
            target
        )


def test_the_readme_leads_to_every_page():
    assert {page.name for page in MANUAL} <= set(re.findall(r"docs/([\w-]+\.md)", PAGES[0].read_text()))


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
