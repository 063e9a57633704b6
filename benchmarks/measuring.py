"""Running the programs, and timing them."""

import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
OUTPUTS = {"optimize": "solution.json", "certify": "certificate.json.zst"}


def measure(*command: object) -> tuple[Any, float, float]:
    """The JSON that a command prints, its seconds, and its peak megabytes."""
    start = time.perf_counter()
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            list(map(str, command)), stdout=output, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            raise SystemExit(f"failed: {command}")
        output.seek(0)
        return json.load(output), seconds, usage.ru_maxrss / 1024


def run(program: str, *flags: object, build: Path = BUILD) -> tuple[Any, float, float]:
    if program in OUTPUTS:  # Else a better file from the last run would stay in its place.
        Path(OUTPUTS[program]).unlink(missing_ok=True)
    return measure(build / "bin" / program, *flags, "--json")


def all_blocks_alive(**stage: object) -> list[str]:
    """Flags for a short search. It must beat its start, or that would be the result."""
    stages = [{"perturb": 0.02, "steps": 5, **stage}]
    recipe = {"format": "omega-recipe", "version": 1, "start": "uniform", "stages": stages}
    Path("recipe.json").write_text(json.dumps(recipe))
    return ["--recipe", "recipe.json"]
