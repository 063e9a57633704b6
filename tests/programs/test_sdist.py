"""The source archive for pip, made from a small project with our own pyproject.toml."""

import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from support import ROOT

SOURCES = ["CMakeLists.txt", "README.md", "python/packaging/build_backend.py", "pyproject.toml"]
BUILD = (
    "import sys; sys.path.insert(0, 'python/packaging');"
    "import build_backend; print(build_backend.build_sdist('../dist'))"
)
# In a git hook, these would point git at the real repository.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}


def in_project(*command: str) -> str:
    return subprocess.check_output(command, cwd="project", env=ENVIRONMENT, text=True)


def make_project() -> None:
    Path("project/python/packaging").mkdir(parents=True)
    for name in SOURCES:
        shutil.copy(ROOT / name, Path("project", name))


def files_of_the_sdist() -> list[str]:
    archive_name = in_project(sys.executable, "-B", "-c", BUILD).split()[-1]
    with tarfile.open(Path("dist", archive_name)) as archive:
        return sorted(name.partition("/")[2] for name in archive.getnames())


def test_untracked_files_stay_out() -> None:
    make_project()
    in_project("git", "init", "--quiet")
    in_project("git", "add", ".")
    for name in ("notes.txt", "python/packaging/draft.py"):
        Path("project", name).write_text("private")
    assert files_of_the_sdist() == sorted([*SOURCES, "PKG-INFO"])


def test_it_can_be_made_without_a_repository() -> None:
    make_project()
    assert files_of_the_sdist() == sorted([*SOURCES, "PKG-INFO"])
