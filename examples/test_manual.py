"""Runs the examples of the README and of docs/, and follows their links.

A page's `python`, `go`, `c` and `sh` blocks run in order in one empty directory. Its Python blocks
are one program, which runs last. `console` and `text` blocks are not run, and a `py` block is left
to the tests of the GNU Radio module, whose interpreter it needs.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
NOT_RUN_HERE = ("console", "text", "py")
ENVIRONMENT = os.environ | {
    "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
    "LD_LIBRARY_PATH": str(BUILD),
    "MPLBACKEND": "Agg",
}


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"


def name(page):
    return page.name


def has_examples(page):
    return any(kind not in NOT_RUN_HERE for kind, _ in BLOCK.findall(page.read_text()))


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=name)
def test_examples_run(page, tmp_path):
    program, script = tmp_path / "program", ""
    for language, text in BLOCK.findall(page.read_text()):
        source = tmp_path / f"example.{language}"
        if language in ("c", "go"):
            source.write_text(text)
        if language == "python":
            script += text
        elif language == "sh":
            run("bash", "-euo", "pipefail", "-c", text, cwd=tmp_path)
        elif language == "c":
            flags = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-Iinclude", f"-L{BUILD}"]
            run("cc", *flags, source, "-lpolarfec", "-lm", "-o", program, cwd=ROOT)
            run(program, cwd=tmp_path)
        elif language == "go":
            run("go", "build", "-o", program, source, cwd=ROOT)
            run(program, cwd=tmp_path)
        else:
            assert language in NOT_RUN_HERE, f"nothing runs a {language!r} block"
    (tmp_path / "example.py").write_text(script)
    run(sys.executable, "example.py", cwd=tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text()))
    for target, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", linked.read_text().lower(), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", t).replace(" ", "-") for t in titles], heading


def test_the_readme_lists_every_page():
    for page in PAGES[1:]:
        assert f"({page.relative_to(ROOT).as_posix()})" in PAGES[0].read_text()
