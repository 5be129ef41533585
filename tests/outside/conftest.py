"""Our files and our kernel, given to the real programs that they are meant for.

`ACPLAB` names the program under test. `.ci/run` installs all that these tests need.
"""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("ACPLAB", ROOT / "target" / "debug" / "acplab")).resolve()


@pytest.fixture
def run(tmp_path):
    """Runs a program in the test's folder; it must succeed."""

    def run(*arguments):
        done = subprocess.run(arguments, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    return run


@pytest.fixture
def acplab(run):
    return lambda *arguments: run(PROGRAM, *arguments)


@pytest.fixture(params=['"<b>&x_1\\"', "</script><img src=x>", "\\input{x}$%#~^\\N"])
def label(request, tmp_path):
    """A label that looks like markup. `label.aut` holds a system that does it."""
    (tmp_path / "label.aut").write_text(f'des (0,1,2)\n(0,"{request.param}",1)\n')
    return request.param
