"""No signal, crash, full disk or careless path loses a result."""

import os
import re
import resource
import shutil
import signal
from pathlib import Path

import pytest
from support import (
    CASES,
    CERTIFICATES,
    error,
    evaluate,
    load,
    recipe,
    report,
    run,
    start,
    wait_until,
)

OUT = Path("solution.json")
BEST = CERTIFICATES / "level3.json.zst"


def endless_search():
    stages = recipe({"steps": 5}, {"method": "adam", "steps": 10**9}, {"steps": 5})
    return start("optimize", "--level", 3, "--recipe", stages)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_and_says_how_to_go_on(number):
    process = endless_search()
    while "stage 2/3" not in process.stderr.readline():
        assert process.poll() is None
    process.send_signal(number)
    _, messages = process.communicate()
    assert process.returncode == 128 + number
    assert "optimize --from solution.json --out solution.json" in messages
    assert load(OUT)["search"]["stages_done"] == 1


def test_after_a_kill_the_file_is_whole_and_the_run_resumes():
    process = endless_search()
    # Reading while it is being replaced must never show a part of a file.
    wait_until(lambda: OUT.exists() and load(OUT)["search"]["stages_done"] == 1, process)
    process.kill()
    process.wait()
    before = evaluate(OUT)
    messages = run("optimize", "--from", OUT, "--time-limit", 0.2).stderr
    assert "resuming at stage 2" in messages and "stage 1/3" not in messages
    assert evaluate(OUT) <= before + 1e-13


@pytest.mark.parametrize("path", ["no/folder/out.json", ".", ""])
def test_an_unwritable_path_is_reported_before_the_search(path):
    stages = recipe({"method": "adam", "steps": 10**9})
    assert re.search(
        "cannot be written|empty", error("optimize", "--recipe", stages, "--out", path)
    )


def test_a_full_disk_leaves_the_old_file_whole():
    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    run("optimize", "--level", 3, "--evaluate", "--out", OUT)
    run("certify", OUT)
    run("optimize", "--from", BEST, "--evaluate", "--out", "better.json")
    before = {name: Path(name).read_bytes() for name in os.listdir()}
    for command in (["optimize", "--level", 3], ["certify", "better.json"]):
        assert "cannot be written" in run(*command, code=2, preexec_fn=no_room).stderr
    assert {name: Path(name).read_bytes() for name in os.listdir()} == before


def test_a_better_solution_stays_and_the_message_says_where_ours_went():
    run("optimize", "--from", BEST, "--evaluate", "--out", OUT)
    best = OUT.read_bytes()
    result = run("optimize", "--level", 3, "--target", "2.372")
    assert OUT.read_bytes() == best
    assert "solution.run.json" in result.stderr and "certify solution.run.json" in result.stdout
    assert evaluate("solution.run.json") <= 2.372


def test_a_run_that_overtakes_the_old_solution_replaces_it():
    run("optimize", "--level", 3, "--target", "2.372")
    assert report("optimize", "--level", 3)["file"] == str(OUT)
    assert os.listdir() == [str(OUT)]


def test_a_better_certificate_stays():
    shutil.copy(BEST, "certificate.json.zst")
    assert report("certify", CASES / "level3-axes-all.json")["file"] == "certificate.run.json.zst"
    assert Path("certificate.json.zst").read_bytes() == BEST.read_bytes()


def test_anything_else_at_the_path_is_kept():
    shutil.copy(BEST, OUT)
    assert "solution.previous.json" in run("optimize", "--level", 2).stderr
    assert Path("solution.previous.json").read_bytes() == BEST.read_bytes()
    assert "needs for something else" in error("certify", OUT, "--out", f"./{OUT}")
    assert "no HTML page" in error("certify", OUT, "--report", "solution.previous.json")


def test_links_are_followed_and_devices_are_written_through():
    OUT.symlink_to("target.json")
    Path("target.json").touch()
    run("optimize", "--level", 2)
    assert OUT.is_symlink() and load("target.json")["level"] == 2
    os.mkfifo("pipe")
    process = start("certify", OUT, "--out", "pipe")
    run("verify", "pipe")
    assert process.wait() == 0 and Path("pipe").is_fifo()
