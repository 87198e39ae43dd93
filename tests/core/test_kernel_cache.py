"""A cached kernel must never outlive an edit to the code that was compiled into it."""

import subprocess
import sys

OUTER = """
from tripblocks.runtime.kernel import kernel
from .middle import doubled

@kernel
def answer():
    return doubled()
"""
MIDDLE = """
from tripblocks.runtime.kernel import bare_helper
from . import inner

@bare_helper
def doubled():
    return 2 * inner.VALUE
"""


def test_an_edit_two_imports_away_is_noticed_and_no_edit_needs_no_compiling(tmp_path):
    (tmp_path / "own").mkdir()
    for name, text in {"__init__": "", "outer": OUTER, "middle": MIDDLE}.items():
        (tmp_path / "own" / f"{name}.py").write_text(text)

    def answer_and_whether_compiled(value):
        (tmp_path / "own" / "inner.py").write_text(f"VALUE = {value}")
        command = [sys.executable, "-B", "-c", "from own.outer import answer; print(answer())"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
        return int(done.stdout), "compiling" in done.stderr

    assert [answer_and_whether_compiled(value) for value in (1, 1, 2)] == [(2, True), (2, False), (4, True)]
