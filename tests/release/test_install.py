"""What `.ci/release` has put in `target/dist`, installed and used on a PATH without Rust."""

import json
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DIST = ROOT / "target" / "dist"
[WHEEL] = DIST.glob("*.whl")
[ARCHIVE] = [*DIST.glob("*.tar.gz"), *DIST.glob("*.zip")]
VERSION = WHEEL.name.split("-")[1]
PAGE = (DIST / "acplab.html").read_bytes()
SCRIPTS = "Scripts" if os.name == "nt" else "bin"
PROTOCOL = "use abp; check ABP({0, 1}) ~_rb PerfectChannel({0, 1})"


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """The programs of a new virtual environment that has the wheel and Jupyter."""
    folder = tmp_path_factory.mktemp("a student's venv")
    venv.create(folder, with_pip=True)
    pip = [folder / SCRIPTS / "python", "-m", "pip", "install", "--quiet"]
    subprocess.run([*pip, "--no-index", WHEEL], env=alone_with(folder / SCRIPTS), check=True)
    subprocess.run([*pip, "nbclient>=0.10,<1"], check=True)
    return folder / SCRIPTS


def alone_with(programs):
    assert not any(shutil.which(name, path=programs) for name in ["cargo", "rustc", "node"])
    return {**os.environ, "PATH": str(programs)}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a program with only `path` on the PATH, or else its own folder; it must succeed."""
    for name in ["HOME", "JUPYTER_DATA_DIR", "PIPX_HOME"]:
        monkeypatch.setenv(name, str(tmp_path / name))

    def run(program, *arguments, path=None):
        options = {"cwd": tmp_path, "env": alone_with(path or program.parent), "stdin": subprocess.DEVNULL}
        done = subprocess.run([program, *arguments], capture_output=True, encoding="utf-8", check=False, **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


def assert_whole(program, run, tmp_path):
    assert run(program, "--version") == f"acplab {VERSION}\n"
    assert run(program, "-e", PROTOCOL).startswith("true")
    run(program, "workbench", "-o", "page.html")
    assert (tmp_path / "page.html").read_bytes() == PAGE


def test_pip_installs_the_program_with_its_page(environment, run, tmp_path):
    assert_whole(environment / "acplab", run, tmp_path)


def test_every_notebook_of_the_book_replays(environment, run):
    run(environment / "acplab", "sessions", "--copy", "book")
    replayed = run(environment / "acplab", "test", "book")
    assert "abp.md" in replayed and " 0 failed" in replayed


def test_python_starts_the_program_and_passes_on_its_exit_status(environment):
    done = subprocess.run([environment / "python", "-m", "acplab", "-e", "assert 1 == 2"], check=False)
    assert done.returncode == 1


def test_jupyter_has_the_kernel_even_if_the_environment_is_not_activated(environment, run, tmp_path):
    (tmp_path / "n.md").write_text(f"```acp\n{PROTOCOL}\ndraw PerfectChannel({{0}})\n```\n")
    run(environment / "acplab", "convert", "n.md")
    run(environment / "jupyter-execute", "--inplace", "n.ipynb", path=tmp_path)
    outputs = json.dumps(json.loads((tmp_path / "n.ipynb").read_bytes())["cells"][0]["outputs"])
    assert "are rooted branching bisimilar" in outputs and "image/svg+xml" in outputs


def test_a_course_is_made_without_naming_the_page(environment, run, tmp_path):
    (tmp_path / "notes").mkdir()
    (tmp_path / "notes" / "week.md").write_text("# Week one\n\n```acp\nact a\n```\n\n## Solution\n\nUNTOLD\n")
    run(environment / "acplab", "render", "notes", "--workbench", "-o", "course.html")
    course = (tmp_path / "course.html").read_bytes()
    before, after = PAGE.split(b'id="course">[]')
    assert course.startswith(before) and after.rstrip() in course
    assert b"# Week one" in course and b"UNTOLD" not in course


def test_pipx_installs_it_too(run, tmp_path):
    folders = {f"PIPX_{name}_DIR": str(tmp_path / name) for name in ["BIN", "MAN"]}
    subprocess.run([sys.executable, "-m", "pipx", "install", WHEEL], env={**os.environ, **folders}, check=True)
    assert_whole(tmp_path / "BIN" / "acplab", run, tmp_path)


def test_the_archive_is_whole_and_its_program_works_alone(run, tmp_path):
    shutil.unpack_archive(ARCHIVE, tmp_path / "unpacked")
    [folder] = (tmp_path / "unpacked").iterdir()
    assert (folder / "acplab.html").read_bytes() == PAGE
    assert (folder / "LICENSE-MIT").is_file() and (folder / "LICENSE-APACHE").is_file()
    assert b"rustyline" in (folder / "LICENSE-THIRD-PARTY").read_bytes()
    assert [b"workbench" in file.read_bytes() for file in (folder / "completions").iterdir()] == [True] * 5
    (tmp_path / "alone").mkdir()
    moved = shutil.move(shutil.which("acplab", path=folder), tmp_path / "alone")
    assert_whole(Path(moved), run, tmp_path)
