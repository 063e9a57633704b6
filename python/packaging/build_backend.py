"""What pip and `python -m build` call: scikit-build-core, with one change.

Its source archive (sdist) takes every file that git does not ignore, so notes and results that lie
in a checkout would be published. Ours takes only the files that git tracks.
"""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from scikit_build_core import build
from scikit_build_core.build import (
    build_editable,
    build_wheel,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]


def copy_tracked_files(destination: Path) -> None:
    listing = subprocess.run(["git", "ls-files", "-z"], stdout=subprocess.PIPE, check=True).stdout
    for name in filter(None, os.fsdecode(listing).split("\0")):
        (destination / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(name, destination / name)


def build_sdist(
    sdist_directory: str, config_settings: dict[str, list[str] | str] | None = None
) -> str:
    if not Path(".git").exists():  # An unpacked archive, where there is no git to ask.
        return build.build_sdist(sdist_directory, config_settings)
    checkout, output = Path.cwd(), Path(sdist_directory).resolve()
    with tempfile.TemporaryDirectory() as copy:
        copy_tracked_files(Path(copy))
        os.chdir(copy)
        try:
            return build.build_sdist(str(output), config_settings)
        finally:
            os.chdir(checkout)
