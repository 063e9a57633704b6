"""OpenEvolve's evaluator: runs a candidate's recipe from the best point so far, and certifies it.

The candidate runs in a process of its own, and all that is taken from it is a recipe file. Every
figure in the score comes from `certify`. That is no sandbox: see docs/evolution.md.
"""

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


def score(program: Path, candidate_folder: Path, folder: Path) -> dict[str, float]:
    run([sys.executable, "-I", "-c", WRITE_RECIPE, str(program)], candidate_folder, RECIPE_SECONDS)
    shutil.copy(candidate_folder / "recipe.json", folder)
    best = STATE / "best.json"
    search = ["optimize", *FLAGS, "--recipe", "recipe.json", "--time-limit", str(SEARCH_SECONDS)]
    search += ["--from", str(best)] if best.exists() else []
    seconds = report(search, folder, SEARCH_SECONDS + CHECK_SECONDS)["seconds"]
    proof = report(["certify", "solution.json"], folder, CHECK_SECONDS)
    omega = Fraction(proof["omega_exact"])
    keep_if_best(folder, omega)
    # OpenEvolve wants a positive score to maximize, and shows the model four decimals of it.
    trivial = max(Fraction(2), 1 + Fraction(str(proof["k"])))
    excess = float(omega - trivial) + COST_PER_SECOND * seconds
    return {"combined_score": 1e6 * math.exp(-excess), "omega": float(omega), "seconds": seconds}


def evaluate(program_path: str) -> EvaluationResult:
    with tempfile.TemporaryDirectory() as theirs, tempfile.TemporaryDirectory() as ours:
        try:
            return EvaluationResult(score(Path(program_path).resolve(), Path(theirs), Path(ours)))
        except (subprocess.SubprocessError, OSError) as error:
            return EvaluationResult({"combined_score": 0.0}, {"error": str(error)})


if __name__ == "__main__":
    outcome = evaluate(sys.argv[1])
    print(json.dumps({**outcome.metrics, **outcome.artifacts}))
