"""scripts/install-packages, with stand-ins for every program that would touch the system."""

import os
import subprocess
from pathlib import Path

import pytest
from support import ROOT

LOCKED = "E: Could not get lock /var/lib/apt/lists/lock. It is held by process 7 (apt-get)"
# It notes each call, and fails the first $FAILURES calls of $STEP.
APT_GET = """
echo "$1" >>calls
if [ "$1" = "$STEP" ] && [ "$(grep -c "$STEP" calls)" -le "$FAILURES" ]; then
  echo "$MESSAGE" >&2
  exit 100
fi
"""
STAND_INS = {"apt-get": APT_GET, "dpkg-query": "exit 1", "sleep": "exit 0", "sudo": 'exec "$@"'}


def install(step: str, failures: int, message: str) -> tuple[int, str, list[str]]:
    """The script's exit code, what it printed, and the steps that it asked of apt-get."""
    folder = Path("bin").resolve()
    folder.mkdir()
    for name, body in STAND_INS.items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    environment = {
        "PATH": f"{folder}:{os.environ['PATH']}",
        "STEP": step,
        "FAILURES": str(failures),
        "MESSAGE": message,
    }
    command = [str(ROOT / "scripts/install-packages"), "coq"]
    result = subprocess.run(command, env=environment, capture_output=True, text=True)
    return result.returncode, result.stderr, Path("calls").read_text().split()


@pytest.mark.parametrize("step", ["update", "install"])
def test_it_waits_for_a_lock(step: str) -> None:
    code, printed, calls = install(step, 3, LOCKED)
    assert code == 0
    assert printed.count("Waiting") == 1
    assert calls == ["update", step, step, step, "install"]


def test_it_does_not_wait_for_ever() -> None:
    code, printed, calls = install("update", 10**6, LOCKED)
    assert code == 100
    assert LOCKED in printed and "still locked" in printed
    assert "install" not in calls


@pytest.mark.parametrize(
    "message",
    [
        "E: Unable to locate package coq",
        "E: Could not open lock file /var/lib/dpkg/lock-frontend - open (13: Permission denied)",
    ],
)
def test_other_failures_end_it_at_once(message: str) -> None:
    code, printed, calls = install("install", 1, message)
    assert code == 100
    assert message in printed
    assert calls == ["update", "install"]
