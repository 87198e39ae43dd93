"""The directions in which folders may import each other, and which of them may touch which library."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
BELOW_DECOMPOSITION = {"problems", "formats", "models", "heuristics", "warmstart", "solvers"}
MAY_IMPORT = {
    "runtime": set(),
    "problems": set(),
    "formats": {"problems"},
    "models": {"problems"},
    "heuristics": {"problems"},
    "warmstart": {"problems", "models"},
    "solvers": set(),
    "decomposition": BELOW_DECOMPOSITION,
    "solving": BELOW_DECOMPOSITION | {"decomposition", "reports"},
    "studies": BELOW_DECOMPOSITION | {"decomposition", "solving", "reports"},
    "reports": BELOW_DECOMPOSITION | {"decomposition", "solving", "studies"},
    "cli": BELOW_DECOMPOSITION | {"decomposition", "solving", "studies", "reports", "__version__"},
}
SOLVER_LIBRARIES = {"gurobipy", "highspy", "pyscipopt"}


def imports(folder):
    """(file, own folder or None, library or None) for every import in a folder."""
    for path in sorted((ROOT / folder).rglob("*.py")):
        package = path.relative_to(ROOT).parts[:-1]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path, None, alias.name.partition(".")[0]) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                first = (node.module or node.names[0].name).partition(".")[0]
                own = (*package[: len(package) - node.level + 1], first)[0] if node.level else None
                yield path, own, None if node.level else first


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_point_downwards(folder):
    allowed = MAY_IMPORT[folder] | {folder, "runtime", None}
    assert [(path.name, own) for path, own, _ in imports(folder) if own not in allowed] == []


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_libraries_stay_in_their_folders(folder):
    barred = {"tripblocks"} | (set() if folder == "solvers" else SOLVER_LIBRARIES)
    barred |= {"pyomo"} if folder in ("runtime", "problems", "heuristics", "solvers") else set()
    assert [(path.name, library) for path, _, library in imports(folder) if library in barred] == []


def test_every_folder_of_the_package_has_a_place_and_is_installed():
    assert {path.parent.name for path in ROOT.glob("*/__init__.py")} == set(MAY_IMPORT)
    recipe = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    assert [folder for folder in MAY_IMPORT if f'"{folder}/**/*.py"' not in recipe] == []


def test_the_command_line_starts_without_a_heavy_library():
    code = "import sys, tripblocks.cli.main; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"pyomo", "numba", "numpy", "matplotlib", "pydantic", *SOLVER_LIBRARIES} & set(loaded.split())
