import os
from pathlib import Path

import pytest
from support import run


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def certificate_of(tmp_path_factory):
    """The plain certificate of a solution file, made once. Mutation runs share a cache."""
    folder = Path(os.environ.get("OMEGABOUND_TEST_CACHE") or tmp_path_factory.mktemp("made"))

    def make(solution):
        path = folder / Path(solution).name
        if not path.exists():
            run("certify", solution, "--out", path)
        return path

    return make
