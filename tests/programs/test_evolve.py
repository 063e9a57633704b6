"""evolve, alone and under mpirun."""

import json
import os
import shutil
import signal
import subprocess
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

import pytest
from support import BIN, ENVIRONMENT, ROOT, error, evaluate, report, run, start, wait_until

LINEAGE = Path("run/lineage.jsonl")
RELEASED = ROOT / "tests/released/v1/evolution"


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


def test_it_keeps_to_the_cores_that_it_may_use():
    one_core = {min(os.sched_getaffinity(0))}
    arguments = ["--out", "run", "--level", 2, "--children", 1]
    assert (
        "1 at once"
        in run("evolve", *arguments, preexec_fn=lambda: os.sched_setaffinity(0, one_core)).stderr
    )


def contents():
    return {path: path.read_bytes() for path in Path("run").rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "spoil",
    [
        LINEAGE.unlink,
        lambda: LINEAGE.write_text(""),
        lambda: LINEAGE.write_text("no line of ours, and with no end"),
        lambda: LINEAGE.write_text("x" + LINEAGE.read_text()),
        lambda: (LINEAGE.unlink(), LINEAGE.mkdir()),
        lambda: (LINEAGE.unlink(), os.mkfifo(LINEAGE)),
    ],
)
def test_a_lineage_that_cannot_be_read_changes_nothing(spoil):
    shutil.copytree(RELEASED, "run")
    spoil()
    before = contents()
    assert "lineage.jsonl" in error("evolve", "--out", "run", "--children", 1)
    assert contents() == before


def test_a_last_line_that_only_lacks_its_end_is_kept():
    shutil.copytree(RELEASED, "run")
    LINEAGE.write_text(LINEAGE.read_text().rstrip())
    assert report("evolve", "--out", "run", "--children", 1)["children"] == len(lineage()) == 4


@pytest.mark.parametrize("gone", ["members/2.*", "members/1.json*", "members/*", "**/*.zst"])
def test_missing_members_do_not_stop_it(gone):
    shutil.copytree(RELEASED, "run")
    for path in list(Path("run").glob(gone)):
        path.unlink()
    for _ in range(2):
        found = report("evolve", "--out", "run", "--children", 4)
        assert found["failed"] == 0 and float(found["omega"]) < 2.3743261


def replace_by_another_run(path: Path, *flags: str | int) -> None:
    """Puts a sound file of the same kind at `path`: that of a search's start."""
    run("optimize", "--evaluate", "--level", 2, *flags, "--out", "other.json")
    run("certify", "other.json", "--out", "other.zst")
    shutil.copy("other.zst" if "certificate" in path.name else "other.json", path)


def flip_a_bit(path: Path) -> None:
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


def replace_by_a_folder(path: Path) -> None:
    path.unlink()
    (path / "inside").mkdir(parents=True)


def replace_by_a_pipe(path: Path) -> None:
    path.unlink()
    os.mkfifo(path)


DAMAGES: dict[str, Callable[[Path], object]] = {
    "cut short": lambda path: os.truncate(path, 400),
    "empty": lambda path: os.truncate(path, 0),
    "one bit": flip_a_bit,
    "a folder": replace_by_a_folder,
    "a pipe": replace_by_a_pipe,
    "another problem": lambda path: replace_by_another_run(path, "--k", "1/2"),
    "a worse point": replace_by_another_run,
}


@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.parametrize("files", ["1.certificate.*", "1.json.*", "1.*"])
def test_damage_to_the_best_member_is_mended_and_never_published(files: str, damage: str) -> None:
    shutil.copytree(RELEASED, "run")
    damaged = list(Path("run/members").glob(files))
    for path in damaged:
        DAMAGES[damage](path)
    run("evolve", "--out", "run", "--children", 0)
    for name in ["best.certificate.json.zst", "best.json", "members/1.certificate.json.zst"]:
        assert Path("run", name).read_bytes() == (RELEASED / name).read_bytes()
    assert evaluate("run/members/1.json.zst") == evaluate("run/best.json")
    assert damaged and all(Path(f"{path}.damaged").exists() for path in damaged)


@pytest.mark.parametrize("damage", [name for name in DAMAGES if name != "a worse point"])
def test_a_damaged_parent_fails_no_child(damage: str) -> None:
    shutil.copytree(RELEASED, "run")
    for name in ["2.json.zst", "3.json.zst"]:
        DAMAGES[damage](Path("run/members", name))
    result = run("evolve", "--out", "run", "--children", 6, "--threads", 1, "--json")
    assert "going on without that member" in result.stderr
    assert json.loads(result.stdout)["failed"] == 0
    assert_folder_is_consistent()


def test_it_goes_on_when_every_copy_of_the_best_is_damaged() -> None:
    shutil.copytree(RELEASED, "run")
    for path in [*Path("run").glob("**/*.zst"), Path("run/best.json")]:
        os.truncate(path, 400)
    found = report("evolve", "--out", "run", "--children", 4)
    assert found["failed"] == 0 and float(found["omega"]) < 2.3743261
    assert report("verify", "run/best.certificate.json.zst")["omega"] == found["omega"]


def test_a_file_that_someone_changed_is_kept():
    shutil.copytree(RELEASED, "run")
    Path("run/best.recipe.json").write_text("my notes")
    run("evolve", "--out", "run", "--children", 0)
    assert Path("run/best.recipe.previous.json").read_text() == "my notes"


def mpirun(ranks, *command, workers_first):
    """Runs `command` on each rank. All but rank 0 run the shell line `workers_first` before it."""
    linked = subprocess.run(["ldd", BIN / "evolve"], capture_output=True, text=True).stdout
    if "libmpi" not in linked or not shutil.which("mpirun"):
        pytest.skip("this build has no MPI")
    # Only the ranks are held to it: Open MPI 5's launcher refuses loopback if there is any other.
    loopback = "--mca btl self,tcp --mca btl_tcp_if_include lo --mca pml ob1"
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", *loopback.split()]
    # One line for all ranks, since the launcher of Open MPI 5.0.7 crashes on "first : second".
    line = f'if ((OMPI_COMM_WORLD_RANK)); then {workers_first}; fi; exec "$@"'
    return [*launcher, "-n", str(ranks), "bash", "-ec", line, "bash", *command]


def test_a_signal_to_one_worker_stops_the_run_and_makes_no_false_success():
    evolve = [BIN / "evolve", "--out", "run", "--level", "3", "--time-limit", "100"]
    command = mpirun(2, *evolve, workers_first="echo $$ >worker")
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=ENVIRONMENT)
    wait_until(lineage, process)
    os.kill(int(Path("worker").read_text()), signal.SIGTERM)
    assert "rank 1 got a signal" in process.communicate(timeout=60)[1]
    assert process.returncode == 143
    assert all(child["evaluations"] > 20 for child in lineage() if child["status"] == "ok")
    assert sum(child["status"] != "ok" for child in lineage()) <= 2
    assert_folder_is_consistent()


def test_three_ranks_with_no_shared_disk():
    Path("elsewhere").mkdir()
    evolve = [BIN / "evolve", "--out", "run", "--level", "3", "--children", "6", "--json"]
    command = mpirun(3, *evolve, workers_first="cd elsewhere; touch ../moved-$OMPI_COMM_WORLD_RANK")
    result = subprocess.run(command, capture_output=True, text=True, env=ENVIRONMENT, timeout=300)
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout)["children"] == 6
    assert "2 at once" in result.stderr
    assert sorted(path.name for path in Path().glob("moved-*")) == ["moved-1", "moved-2"]
    assert list(Path("elsewhere").iterdir()) == []
    assert_folder_is_consistent()
