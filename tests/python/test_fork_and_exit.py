"""Forking and exiting while the package has threads at work. Each case is a process of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest
from support import BIN, CASES, CERTIFICATES, recipe

PRELUDE = f"""
import os, signal, sys, threading, time, warnings
import omegabound as ob

LARGE = {str(CASES / "level4-asymmetric.json")!r}
CERTIFICATE = {str(CERTIFICATES / "level4.json.zst")!r}
started = threading.Event()

def fork():
    warnings.simplefilter("ignore", DeprecationWarning)  # Of a fork with threads.
    child = os.fork()
    if child == 0:
        signal.alarm(60)  # A child that hangs must not outlive the test.
    return child

def wait_for(child):
    assert os.waitpid(child, 0)[1] == 0

def repeat_in_daemon(call):
    def repeat():
        while True:
            started.set()
            call()

    threading.Thread(target=repeat, daemon=True).start()
    started.wait()
    time.sleep(0.1)  # To let it get into the call. The tests hold wherever it is.
"""


def endless_recipe() -> str:
    return str(recipe({"method": "adam", "steps": 10**9}))


def run_python(code: str) -> tuple[int, str, str]:
    environment = {**os.environ, "PYTHONPATH": str(BIN.parent / "python")}
    result = subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True, timeout=120
    )
    return result.returncode, result.stdout, result.stderr


def run_script(script: str) -> None:
    """The script must reach its end, and then exit in silence."""
    code = f"{PRELUDE}\nENDLESS = {endless_recipe()!r}\n{dedent(script)}\nprint('the end')"
    assert run_python(code) == (0, "the end\n", "")


@pytest.mark.parametrize(
    "in_child",
    [
        "pass",
        "del f",
        "assert abs(f(f.logits)[0] - omega) < 1e-10; del f",
        "assert abs(f.point(f.logits).omega - omega) < 1e-10",
    ],
)
def test_a_child_frees_or_uses_an_objective(in_child: str) -> None:
    run_script(f"""
        f = ob.Objective(ob.load(LARGE), threads=4)
        before = len(os.listdir("/proc/self/task"))
        omega = f(f.logits)[0]
        assert len(os.listdir("/proc/self/task")) >= before + 3
        time.sleep(0.1)  # The helpers fall asleep.
        if (child := fork()) == 0:
            {in_child}
            sys.exit()
        wait_for(child)
        assert abs(f(f.logits)[0] - omega) < 1e-10
    """)


def test_a_child_uses_an_objective_that_another_thread_was_in() -> None:
    run_script("""
        f = ob.Objective(ob.load(LARGE), threads=2)
        logits = f.logits
        omega = f(logits)[0]
        repeat_in_daemon(lambda: f(logits))
        for _ in range(5):
            if (child := fork()) == 0:
                assert abs(f(logits)[0] - omega) < 1e-10
                sys.exit()
            wait_for(child)
    """)


def test_a_child_finishes_the_search_that_it_was_forked_in() -> None:
    run_script("""
        steps, children = [], []

        def fork_at_third_step(now):
            steps.append(now)
            if len(steps) == 3:
                children.append(fork())
            return len(steps) < 6

        start = ob.load(LARGE)
        found = ob.search(start=start, recipe=ENDLESS, threads=4, on_progress=fork_at_third_step)
        assert len(steps) == 6 and found.omega < start.omega
        if children == [0]:
            sys.exit()
        wait_for(children[0])
    """)


@pytest.mark.parametrize(
    "call",
    [
        "ob.search(level=3, recipe=ENDLESS)",
        "ob.search(start=point, recipe=ENDLESS, threads=4, on_progress=lambda now: None)",
        "ob.search(level=2, recipe=ENDLESS, on_progress=lambda now: time.sleep(0.01))",
        "ob.search(level=2, on_progress=lambda now: threading.Event().wait())",
        "ob.search(level=2, recipe=ENDLESS, on_progress=lambda now: [f(f.logits), f(f.logits)])",
        "f(f.logits)",
        "ob.Objective(point)",
        "ob.load(LARGE)",
        "point.explain()",
        "ob.certify(point)",
        "ob.verify(CERTIFICATE)",
    ],
)
def test_exit_while_a_daemon_thread_works(call: str) -> None:
    run_script(f"""
        class SlowToFree:
            def __del__(self, sleep=time.sleep):
                sleep(0.2)

        # Python frees this late in its exit, which gives the thread time to ask for the GIL.
        sys.slow = SlowToFree()
        point = ob.load(LARGE)
        f = ob.Objective(point, threads=2)
        repeat_in_daemon(lambda: {call})
    """)


def test_exit_leaves_no_half_written_file() -> None:
    run_script("""
        os.mkdir("saved")
        point = ob.load(LARGE)
        point.save("saved/p.json")
        repeat_in_daemon(lambda: point.save("saved/p.json"))
    """)
    assert os.listdir("saved") == ["p.json"]
    assert json.loads(Path("saved/p.json").read_text())["level"] == 4


def test_the_exiting_thread_can_still_work_and_join_a_daemon() -> None:
    # Registered before the import, so it runs after the package's own atexit function.
    script = """
        import atexit, threading

        @atexit.register
        def finish():
            thread.join()
            print(round(ob.search(level=2).omega, 4))

        import omegabound as ob

        started = threading.Event()
        options = {"level": 2, "recipe": %r, "on_progress": lambda now: started.set()}
        thread = threading.Thread(target=ob.search, kwargs=options, daemon=True)
        thread.start()
        started.wait()
    """
    result = run_python(dedent(script) % endless_recipe())
    assert result == (0, "2.3743\n", "")
