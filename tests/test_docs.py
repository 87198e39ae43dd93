"""Every example in the docs runs: `python` blocks in order, and the `tripblocks` lines of `sh` blocks."""

import re
import sys
from pathlib import Path
from types import ModuleType
from unittest import mock

import pytest

import tripblocks
from tripblocks.solving.catalogue import PROBLEMS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@pytest.fixture(autouse=True)
def catalogue_as_shipped():
    with mock.patch.dict(PROBLEMS):
        yield


@every_page
def test_the_examples_run(page, scratch, command, monkeypatch):
    module = ModuleType("docs_page")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    for language, code in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S):
        if language == "python":
            exec(compile(code, page.name, "exec"), vars(module))
        elif language == "sh":
            for line in re.findall(r"^tripblocks (.*?)(?: +#.*)?$", code.replace("\\\n", " "), re.M):
                ran = command(line)
                assert ran.status == 0, f"{line}: {ran.err}"


@every_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`|\$\$.*?\$\$", "", page.read_text(encoding="utf-8"), flags=re.S)
    targets = [target.partition("#")[0] for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose)]
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if page.relative_to(ROOT).as_posix() not in readme] == []


@pytest.mark.parametrize("name", tripblocks.__all__)
def test_every_public_name_exists_and_is_in_the_reference(name):
    assert getattr(tripblocks, name).__name__ == name
    assert f"`{name}" in (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
