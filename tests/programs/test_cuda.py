"""optimize with the real CUDA back end, on the interpreter in tests/ptx."""

import json
import re
import subprocess
from pathlib import Path

import pytest
from support import BIN, ENVIRONMENT, evaluate, recipe, report, run, slow

ON_PTX = BIN.parent / "tests/ptx/optimize_on_ptx"

pytestmark = pytest.mark.skipif(not ON_PTX.exists(), reason="needs a build with nvcc")


def optimize(*arguments, code=0, **settings):
    """Each setting NAME stands for the interpreter's variable OMEGABOUND_PTX_NAME."""
    variables = {f"OMEGABOUND_PTX_{name}": str(value) for name, value in settings.items()}
    result = subprocess.run(
        [ON_PTX, "--backend", "cuda", "--json", *map(str, arguments)],
        capture_output=True,
        text=True,
        env={**ENVIRONMENT, **variables},
        timeout=3600,
    )
    assert result.returncode == code, result.stderr
    return result


def search_and_certify(claim, *arguments):
    found = json.loads(optimize(*arguments).stdout)
    assert (found["backend"], found["ending"]) == ("CUDA, PTX interpreter", "finished")
    assert evaluate("solution.json") == pytest.approx(found["omega"], abs=1e-11)
    run("certify", "solution.json", "--out", "certificate.json")
    run("verify", "certificate.json", "--claim", claim)
    return found


def test_the_level_2_search_ends_where_the_cpu_does_and_is_certified():
    found = search_and_certify("2.374327", "--level", 2)
    on_cpu = report("optimize", "--level", 2, "--backend", "cpu", "--out", "cpu.json")
    assert found["omega"] == pytest.approx(on_cpu["omega"], abs=1e-11)


@slow
def test_the_default_search_is_certified():
    found = search_and_certify("2.371154")
    print(f"Omega {found['omega']} in {found['seconds']:.0f} s on the interpreter")


# The second stage changes the point, so it first fetches the best point and frees all memory.
STAGES = [
    {"temperature": 0.01, "perturb": 0.02, "steps": 6},
    {"temperature": 0.001, "sharing": "parent", "steps": 6},
]


def short_search(stages=2):
    return ["--level", 2, "--recipe", recipe(*STAGES[:stages])]


def unharmed(stages):
    """The Omega of a short search, and the name of each of its calls into the runtime."""
    result = optimize(*short_search(stages), "--out", f"{stages}.json", LOG="calls.log")
    lines = [line.split() for line in Path("calls.log").read_text().splitlines()]
    return json.loads(result.stdout)["omega"], [words[2] for words in lines if words[0] == "call"]


def saved_after_failure(**setting):
    """The Omega of the file that a failing search leaves."""
    Path("solution.json").unlink(missing_ok=True)
    result = optimize(*short_search(), code=2, **setting)
    assert re.fullmatch(r"CUDA cannot .* \(cudaError\w+\)", json.loads(result.stdout)["error"])
    stated = re.search(r"best point, with Ω = (\S+), is saved as solution.json", result.stderr)
    assert stated, result.stderr
    omega = evaluate("solution.json")
    assert omega == pytest.approx(float(stated[1]), abs=1e-11)
    return omega


@pytest.mark.parametrize("setting", ["FAIL_FROM", "FAIL_ONCE"])
def test_a_failure_of_any_kind_of_call_keeps_what_the_stage_before_found(setting):
    first_omega, first_calls = unharmed(stages=1)
    _, calls = unharmed(stages=2)
    # The two runs make the same calls until the first stage ends.
    parting = next(i for i, name in enumerate(first_calls) if name != calls[i])
    second_stage = calls.index("cudaFree", parting)
    # Calls are numbered from 1. The program may ignore a failure of its very last cudaFree.
    numbers = {second_stage + 1}
    for kind in ("cudaMalloc", "cudaMemset", "cudaLaunchKernel", "cudaMemcpy-to-host"):
        of_kind = [i + 1 for i in range(second_stage, len(calls)) if calls[i] == kind]
        numbers |= {of_kind[0], of_kind[len(of_kind) // 2], of_kind[-1]}
    for number in sorted(numbers):
        assert saved_after_failure(**{setting: number}) <= first_omega + 1e-11, number
    assert first_omega < report("optimize", "--level", 2, "--evaluate")["omega"] - 1e-3


def test_a_gpu_that_fails_before_the_search_is_refused():
    message = optimize("--level", 2, code=2, FAIL_FROM=1).stderr
    assert re.search("CUDA cannot find a driver.*use --backend cpu", message)
    assert not Path("solution.json").exists()


def test_a_fault_of_the_interpreter_ends_the_program():
    message = optimize("--level", 2, code=99, FAIL_FROM="soon").stderr
    assert message == "PTX interpreter: OMEGABOUND_PTX_FAIL_FROM must be a whole number\n"
