"""OpenEvolve's evaluator: scores a candidate's recipe by what it proves from a fresh start.

From the best point so far, a recipe that did nothing would inherit the best bound. So a second run
starts there, and may improve the point that is kept, but it does not count in the score.

The candidate runs in a process of its own, and all that is taken from it is a recipe file. Every
figure in the score comes from `certify`. That is no sandbox: see docs/evolution.md.
"""

import contextlib
import fcntl
import json
import math
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any

from openevolve.evaluation_result import EvaluationResult

STATE = Path(os.environ.get("OMEGABOUND_STATE", "omegabound-state")).resolve()
FLAGS = shlex.split(os.environ.get("OMEGABOUND_FLAGS", ""))
SEARCH_SECONDS = float(os.environ.get("OMEGABOUND_SECONDS", "120"))
RECIPE_SECONDS = 20
CHECK_SECONDS = 600
# A second costs this much Omega, so that of two recipes that end alike the quicker wins.
COST_PER_SECOND = 1e-10
WRITE_RECIPE = (
    "import json, runpy, sys;"
    "text = json.dumps(runpy.run_path(sys.argv[1])['recipe']());"
    "open('recipe.json', 'w').write(text)"
)


def run(command: list[str], folder: Path, seconds: float) -> str:
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=seconds)
    if result.returncode != 0:
        raise subprocess.SubprocessError(result.stderr[-2000:])
    return result.stdout


def report(command: list[str], folder: Path, seconds: float) -> dict[str, Any]:
    found: dict[str, Any] = json.loads(run([*command, "--json"], folder, seconds))
    return found


def keep_if_best(folder: Path, omega: Fraction) -> None:
    """The record to beat is what the kept certificate proves, not a number on file."""
    STATE.mkdir(parents=True, exist_ok=True)
    kept = STATE / "best.certificate.json.zst"
    with (STATE / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if kept.exists():
            record = report(["verify", str(kept)], folder, CHECK_SECONDS)
            if Fraction(record["omega_exact"]) <= omega:
                return
        names = {
            "solution.json": "best.json",
            "recipe.json": "best.recipe.json",
            "certificate.json.zst": kept.name,
        }
        for name, new_name in names.items():
            shutil.copy(folder / name, STATE / "incoming")
            (STATE / "incoming").replace(STATE / new_name)


def search(recipe: Path, *start: str) -> tuple[dict[str, Any], float]:
    """The verdict on what the recipe reaches, and the seconds that it took."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(recipe, folder / "recipe.json")
        command = [
            "optimize",
            *FLAGS,
            *start,
            "--recipe",
            "recipe.json",
            "--time-limit",
            str(SEARCH_SECONDS),
        ]
        seconds = report(command, folder, SEARCH_SECONDS + CHECK_SECONDS)["seconds"]
        proof = report(["certify", "solution.json"], folder, CHECK_SECONDS)
        keep_if_best(folder, Fraction(proof["omega_exact"]))
        return proof, seconds


def score(program: Path, folder: Path) -> dict[str, float]:
    run([sys.executable, "-I", "-c", WRITE_RECIPE, str(program)], folder, RECIPE_SECONDS)
    best = STATE / "best.json"
    had_best = best.exists()
    proof, seconds = search(folder / "recipe.json")
    if had_best:
        with contextlib.suppress(subprocess.SubprocessError):
            search(folder / "recipe.json", "--from", str(best))
    omega = Fraction(proof["omega_exact"])
    # OpenEvolve wants a positive score to maximize, and shows the model four decimals of it.
    trivial = max(Fraction(2), 1 + Fraction(str(proof["k"])))
    excess = float(omega - trivial) + COST_PER_SECOND * seconds
    return {"combined_score": 1e6 * math.exp(-excess), "omega": float(omega), "seconds": seconds}


def evaluate(program_path: str) -> EvaluationResult:
    with tempfile.TemporaryDirectory() as folder:
        try:
            return EvaluationResult(score(Path(program_path).resolve(), Path(folder)))
        except (subprocess.SubprocessError, OSError) as error:
            return EvaluationResult({"combined_score": 0.0}, {"error": str(error)})


if __name__ == "__main__":
    outcome = evaluate(sys.argv[1])
    print(json.dumps({**outcome.metrics, **outcome.artifacts}))
