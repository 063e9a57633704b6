"""Running the programs, and finding the data."""

import json
import os
import re
import resource
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("OMEGABOUND_BIN", ROOT / "build/bin"))
CASES = ROOT / "data/cases"
CERTIFICATES = ROOT / "certificates"
CHECKER = ROOT / "verifier/python/check_certificate.py"
FAULTS = ROOT / "tests/faults"
# Tests run side by side, one on each core.
ENVIRONMENT = {**os.environ, "OMP_NUM_THREADS": "1", "PATH": f"{BIN}:{os.environ['PATH']}"}


PROGRESS = re.compile(r"[a-z ]+( \d+%)?  \d+ s\n")


def run(program, *arguments, code=0, **options):
    command = [BIN / program, *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, env=ENVIRONMENT, timeout=600, **options)
    result.stdout, result.stderr = result.stdout.decode(), result.stderr.decode()
    assert result.returncode == code, result.stderr
    return result


def report(program, *arguments, **options):
    return json.loads(run(program, *arguments, "--json", **options).stdout)


def error(program, *arguments, code=2, **options):
    """The message of a run that must fail with one line and print nothing else."""
    result = run(program, *arguments, code=code, **options)
    assert result.stdout == ""
    lines = [line for line in result.stderr.splitlines(True) if not PROGRESS.fullmatch(line)]
    assert len(lines) == 1, result.stderr
    return lines[0]


def start(program, *arguments, **options):
    command = [BIN / program, *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, env=ENVIRONMENT, text=True, **pipes, **options)


def wait_until(condition, process):
    while not condition():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.02)


def evaluate(path, *arguments, **options):
    return report("optimize", "--evaluate", "--from", path, *arguments, **options)["omega"]


def zstd(data, *flags):
    return subprocess.run(
        ["zstd", "-c", *flags], input=data, capture_output=True, check=True
    ).stdout


def unpacked(path):
    return zstd(Path(path).read_bytes(), "-d")


def load(path):
    return json.loads(Path(path).read_bytes())


def save(document, path):
    Path(path).write_text(json.dumps(document))
    return path


def recipe(*stages, path="recipe.json"):
    return save({"format": "omega-recipe", "version": 1, "stages": stages}, path)


def in_little_memory(program, *arguments):
    """The message of a run that must refuse its input within 64 MB."""

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2**26, 2**26))

    return error(program, *arguments, preexec_fn=cap)


def outside(name):
    path = Path(os.environ.get("OMEGABOUND_OUTSIDE", "unset")) / name
    if not path.is_file():
        pytest.skip(f"{name} is other people's data: set OMEGABOUND_OUTSIDE to its folder")
    return path


slow = pytest.mark.skipif("OMEGABOUND_SLOW" not in os.environ, reason="is for scripts/test-slow")
