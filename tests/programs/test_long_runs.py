"""No signal, crash or lack of memory loses a result."""

import os
import re
import resource
import signal
import subprocess
from pathlib import Path

import pytest
from support import (
    BIN,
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


def until_it_says(process, phrase):
    while phrase not in process.stderr.readline():
        assert process.poll() is None


def assert_stops(process):
    process.send_signal(signal.SIGTERM)
    messages = process.communicate(timeout=120)[1]
    assert process.returncode == 143
    return messages


@pytest.mark.parametrize("command", [["optimize", "--from"], ["optimize", "--recipe"]])
@pytest.mark.parametrize("has_writer", [False, True])
def test_a_pipe_that_gives_nothing_is_no_obstacle(command, has_writer):
    os.mkfifo("pipe")
    writer = os.open("pipe", os.O_RDWR) if has_writer else None
    assert "time limit" in error(*command, "pipe", "--time-limit", 0.1)
    process = start(*command, "pipe")
    until_it_says(process, "waiting for a pipe")
    assert_stops(process)
    if writer:
        os.close(writer)


def test_a_pipe_that_no_one_reads_does_not_take_the_work_with_it():
    os.mkfifo("pipe")
    process = start("optimize", "--level", 2, "--out", "pipe")
    until_it_says(process, "waiting for a pipe")
    assert "saved as pipe.rescued" in assert_stops(process)
    assert evaluate("pipe.rescued") < 2.3743261


def test_choosing_q_keeps_to_the_time_limit_and_counts_in_the_time():
    result = run(
        "optimize", "--level", 2, "--k", 1000, "--q", "auto", "--time-limit", 0.3, "--json"
    )
    assert "of those tried so far" in result.stderr
    assert '"ending":"time limit"' in result.stdout
    assert float(re.search(r'"seconds":([\d.]+)', result.stdout)[1]) >= 0.3


def test_choosing_q_shows_progress_and_answers_a_signal():
    process = start("optimize", "--level", 2, "--k", 1000, "--q", "auto")
    until_it_says(process, "choosing q")
    assert "of those tried so far" in assert_stops(process)
    assert load(OUT)["k"] == 1000


def test_a_search_that_runs_out_of_memory_saves_its_best_point():
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2**27, 2**27))

    stages = recipe({"steps": 30}, {"axes": "none", "words": "plain", "sharing": "none"})
    messages = run("optimize", "--recipe", stages, code=2, preexec_fn=cap).stderr
    assert "out of memory" in messages and "is saved as solution.json" in messages
    assert evaluate(OUT) < report("optimize", "--evaluate")["omega"] - 1e-3


def test_a_lack_of_memory_anywhere_in_the_verifier_is_exit_code_2():
    outcomes = set()
    for kilobytes in range(3000, 24_000, 1000):
        command = f"ulimit -d {kilobytes}; exec {BIN}/verify {CERTIFICATES}/level4.json.zst"
        result = subprocess.run(["bash", "-c", command], capture_output=True, text=True)
        outcomes.add(result.returncode)
        assert result.returncode == 0 or "out of memory" in result.stderr
    assert outcomes - {0} == {2}
