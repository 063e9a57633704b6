"""evolve, alone and under mpirun."""

import json
import shutil
import signal
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
from support import BIN, ENVIRONMENT, error, evaluate, report, run, start, wait_until

LINEAGE = Path("run/lineage.jsonl")


def lineage():
    lines = LINEAGE.read_text().split("\n")[:-1] if LINEAGE.exists() else []
    return [json.loads(line) for line in lines]


def assert_folder_is_consistent():
    best = min(Fraction(child["certified"]) for child in lineage() if child.get("certified"))
    assert Fraction(report("verify", "run/best.certificate.json.zst")["omega"]) == best
    assert evaluate("run/best.json") == pytest.approx(float(best), abs=1e-11)
    ids = [child["id"] for child in lineage()]
    assert len(set(ids)) == len(ids)
    assert all(child["parent"] in [None, *ids] for child in lineage())


def test_it_evolves_and_goes_on():
    first = report("evolve", "--out", "run", "--level", 3, "--children", 6, "--threads", 2)
    assert float(first["omega"]) <= 2.3712754
    assert any(not child["afresh"] for child in lineage())
    second = report("evolve", "--out", "run", "--children", 2)
    assert (second["children"], second["level"]) == (8, 3)
    assert second["omega"] <= first["omega"]
    assert_folder_is_consistent()
    run("optimize", "--from", "run/best.json", "--recipe", "run/best.recipe.json")
    assert "holds an evolution of level 3" in error("evolve", "--out", "run", "--level", 2)


def test_a_kill_loses_only_the_runs_in_flight():
    process = start("evolve", "--out", "run", "--level", 2)
    wait_until(lambda: len(lineage()) >= 5, process)
    assert "another evolve" in error("evolve", "--out", "run")
    process.kill()
    process.communicate()
    done = lineage()
    # The worst moments: in the middle of a line, and before the best was copied out.
    with LINEAGE.open("a") as file:
        file.write('{"id": 99999, "par')
    Path("run/best.json").unlink()
    assert report("evolve", "--out", "run", "--children", 1)["children"] == len(done) + 1
    assert lineage()[: len(done)] == done
    assert_folder_is_consistent()


def test_a_signal_stops_it():
    process = start("evolve", "--out", "run", "--level", 2)
    wait_until(lineage, process)
    process.send_signal(signal.SIGTERM)
    assert "to go on" in process.communicate()[1]
    assert process.returncode == 143
    assert_folder_is_consistent()


def test_children_that_overrun_fail_and_the_search_continues():
    run("evolve", "--out", "run", "--level", 2, "--children", 1)
    found = report("evolve", "--out", "run", "--children", 3, "--child-time-limit", 0)
    assert (found["children"], found["failed"]) == (4, 3)
    assert "overran" in lineage()[-1]["failure"]


def test_three_ranks_with_no_shared_disk():
    linked = subprocess.run(["ldd", BIN / "evolve"], capture_output=True, text=True).stdout
    if "libmpi" not in linked or not shutil.which("mpirun"):
        pytest.skip("this build has no MPI")
    Path("elsewhere").mkdir()
    evolve = [BIN / "evolve", "--out", "run", "--level", "3", "--children", "6", "--json"]
    loopback = (
        "--mca btl self,tcp --mca btl_tcp_if_include lo --mca oob_tcp_if_include lo --mca pml ob1"
    )
    command = ["mpirun", "--allow-run-as-root", "--oversubscribe", *loopback.split()]
    command += ["-n", "1", *evolve, ":", "-n", "2", "-wdir", Path("elsewhere").resolve(), *evolve]
    result = subprocess.run(command, capture_output=True, text=True, env=ENVIRONMENT, timeout=300)
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout)["children"] == 6
    assert "2 at once" in result.stderr
    assert list(Path("elsewhere").iterdir()) == []
    assert_folder_is_consistent()
