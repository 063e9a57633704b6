"""No full disk or careless path loses a file, whoever wrote it."""

import hashlib
import json
import os
import re
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
import scipy.io
from support import (
    BIN,
    CASES,
    CERTIFICATES,
    ENVIRONMENT,
    FAULTS,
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
SMALL = CERTIFICATES / "level2.json.zst"
ENDLESS = {"method": "adam", "steps": 10**9}
NOBODY = 65534
# Each command's last flag takes the path.
OUTPUTS = {
    "a.json": ["optimize", "--level", 2, "--out"],
    "a.json.zst": ["certify", CASES / "level2-q6.json", "--out"],
    "index.html": ["certify", SMALL, "--report"],
    "a.tex": ["certify", SMALL, "--latex"],
    "a.npz": ["certify", SMALL, "--export"],
    "a.npz.xz": ["certify", SMALL, "--export"],
    "a.mat": ["certify", SMALL, "--export"],
}
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="needs root")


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


@pytest.mark.parametrize("name", OUTPUTS)
def test_every_output_keeps_what_is_not_ours_and_replaces_what_is(name):
    Path(name).write_text("<!DOCTYPE html>\nmine\n")
    kept = name.replace(".", ".previous.", 1)
    assert kept in run(*OUTPUTS[name], name).stderr
    before = sorted(os.listdir())
    run(*OUTPUTS[name], name)
    assert sorted(os.listdir()) == before
    assert Path(kept).read_text() == "<!DOCTYPE html>\nmine\n"


def test_our_own_text_is_replaced_only_until_someone_edits_it():
    run("certify", SMALL, "--latex", "a.tex")
    run("certify", BEST, "--latex", "a.tex")
    assert sorted(os.listdir()) == ["a.bib", "a.tex"]
    Path("a.tex").write_text(Path("a.tex").read_text().replace("Exact", "Careful"))
    run("certify", SMALL, "--latex", "a.tex")
    assert "Careful" in Path("a.previous.tex").read_text()


def test_someone_elses_file_of_the_same_point_is_kept():
    run("certify", SMALL, "--export", "a.mat")
    scipy.io.savemat("a.mat", {"params": scipy.io.loadmat("a.mat")["params"], "notes": "mine"})
    run("certify", SMALL, "--export", "a.mat")
    assert "notes" in scipy.io.loadmat("a.previous.mat")
    assert "needs for something else" in error("certify", "a.mat", "--q", 5, "--export", "a.mat")


@pytest.mark.parametrize("name", OUTPUTS)
def test_a_dangling_link_stays_a_link(name):
    Path("folder").mkdir()
    Path("folder/next").symlink_to("target")
    Path(name).symlink_to("folder/next")
    run(*OUTPUTS[name], name)
    assert Path(name).is_symlink() and Path("folder/next").is_symlink()
    assert Path("folder/target").stat().st_size > 0


def test_a_link_to_a_pipe_is_written_through():
    os.mkfifo("pipe")
    Path("link").symlink_to("pipe")
    process = start("optimize", "--level", 2, "--out", "link")
    assert json.loads(Path("pipe").read_text())["level"] == 2
    assert process.wait() == 0 and Path("link").is_symlink()


def test_the_summary_keeps_out_of_an_output_on_standard_output():
    result = run("optimize", "--level", 2, "--out", "-")
    assert "in floating point" in result.stderr and os.listdir() == []
    with open("same.json", "w") as same:
        command = [BIN / "certify", "-", "--out", "same.json"]
        done = subprocess.run(
            command, input=result.stdout.encode(), stdout=same, stderr=subprocess.PIPE
        )
    assert b"Proved" in done.stderr
    run("verify", "same.json")
    page = run("certify", "same.json", "--report", "-", "--json")
    assert page.stdout.startswith("<!DOCTYPE") and json.loads(page.stderr)["report"] == "-"
    assert "needs for something else" in error("certify", SMALL, "--report", "-", "--latex", "-")


def test_if_the_last_save_fails_the_work_goes_elsewhere():
    Path("folder").mkdir()
    process = start("optimize", "--level", 3, "--recipe", recipe(ENDLESS), "--out", "folder/a.json")
    wait_until(Path("folder/a.json").exists, process)
    Path("folder").rename("moved")
    process.send_signal(signal.SIGINT)
    assert "saved as a.rescued.json" in process.communicate()[1]
    assert process.returncode == 2 and load("a.rescued.json")["level"] == 3


@as_root
def test_a_mount_point_is_refused_before_the_search():
    if subprocess.run(["unshare", "--mount", "true"]).returncode != 0:
        pytest.skip("may not mount")
    script = f"touch a b; mount --bind a b; {BIN}/optimize --recipe {recipe(ENDLESS)} --out b"
    result = subprocess.run(
        ["unshare", "--mount", "sh", "-ec", script], capture_output=True, timeout=60
    )
    assert result.returncode == 2 and b"mount point" in result.stderr


@as_root
def test_another_users_file_in_a_sticky_folder_is_refused_before_the_search():
    os.chmod(".", 0o1777)
    OUT.touch()
    OUT.chmod(0o666)
    shutil.copy(BIN / "optimize", ".")
    result = subprocess.run(
        ["./optimize", "--recipe", recipe(ENDLESS)], user=NOBODY, capture_output=True, timeout=60
    )
    assert result.returncode == 2 and b"sticky folder" in result.stderr


@as_root
def test_the_owner_the_group_and_the_permissions_stay():
    OUT.touch(0o640)
    os.chown(OUT, NOBODY, NOBODY)
    run("optimize", "--level", 2)
    status = OUT.stat()
    assert (status.st_uid, status.st_gid, status.st_mode & 0o777) == (NOBODY, NOBODY, 0o640)


def all_at_once(*commands: list[object]) -> None:
    for process in [start(*command) for command in commands]:
        errors = process.communicate()[1]
        assert process.returncode == 0, errors


def test_searches_of_different_problems_at_once_are_all_kept() -> None:
    all_at_once(*(["optimize", "--level", 2, "--q", q] for q in range(2, 10)))
    assert {load(name)["q"] for name in os.listdir()} == set(range(2, 10))


def test_of_certificates_made_at_once_the_best_gets_the_name() -> None:
    points = [f"{steps}.json" for steps in range(1, 9)]
    omegas = []
    for steps, point in enumerate(points, 1):
        stages = recipe({"method": "adam", "steps": steps})
        omegas.append(report("optimize", "--level", 2, "--recipe", stages, "--out", point)["omega"])
    for attempt in range(5):
        out = f"certificate{attempt}.json"
        all_at_once(*(["certify", point, "--out", out] for point in points))
        assert evaluate(out) == pytest.approx(min(omegas), abs=1e-11)


def test_two_long_runs_move_aside_once_and_each_names_its_own_file() -> None:
    endless = ["optimize", "--level", 3, "--recipe", recipe(ENDLESS), "--json", "--q"]
    first = start(*endless, 5)
    wait_until(OUT.exists, first)
    second = start(*endless, 6)
    wait_until(lambda: load(OUT)["q"] == 6, second)
    files = {}
    for q, process in ((5, first), (6, second)):
        process.send_signal(signal.SIGINT)
        files[q] = json.loads(process.communicate()[0])["file"]
    assert {q: load(name)["q"] for q, name in files.items()} == {5: 5, 6: 6}
    assert set(os.listdir()) == {"recipe.json", "solution.previous.json", *files.values()}


def test_a_lock_that_a_killed_run_left_is_removed() -> None:
    Path(".omegabound-solution.json.lock").touch()
    run("optimize", "--level", 2)
    assert os.listdir() == [str(OUT)]


def test_a_name_of_the_greatest_length_leaves_room_for_a_worse_result() -> None:
    name = "a" * (os.pathconf(".", "PC_NAME_MAX") - len(".json")) + ".json"
    run("optimize", "--level", 2, "--out", name)
    worse = report("optimize", "--level", 2, "--evaluate", "--out", name)
    assert worse["file"].endswith("a.run.json") and evaluate(worse["file"]) > evaluate(name)


@pytest.mark.parametrize("name", ["a.mat", "a.npz", "a.npz.xz"])
def test_an_export_for_another_q_is_kept(name: str) -> None:
    run("certify", CASES / "level2-q6.json", "--export", name)
    before = Path(name).read_bytes()
    assert report("certify", SMALL, "--export", name)["export"] == name
    assert Path(name.replace(".", ".previous.", 1)).read_bytes() == before


@pytest.mark.parametrize(("name", "kept"), [("a.mat", []), ("a.npz", ["a.previous.npz"])])
def test_a_better_export_stays_and_a_worse_goes_if_its_q_is_known(
    name: str, kept: list[str]
) -> None:
    worse = ["optimize", "--level", 2, "--q", 5, "--evaluate", "--out", name]
    run(*worse)
    run("certify", SMALL, "--export", name)
    assert sorted(os.listdir()) == [name, *kept]
    assert report(*worse)["file"] == name.replace(".", ".run.")


def test_a_certificate_that_does_not_verify_is_no_better_result() -> None:
    invalid = FAULTS / "invalid.certificate.json"
    shutil.copy(invalid, "a.json")
    run("optimize", "--level", 2, "--q", 5, "--evaluate", "--out", OUT)
    assert report("certify", OUT, "--out", "a.json")["file"] == "a.json"
    assert Path("a.previous.json").read_bytes() == invalid.read_bytes()


@pytest.mark.parametrize("name", ["index.html", "a.tex"])
def test_text_added_to_the_last_line_is_a_change(name: str) -> None:
    run(*OUTPUTS[name], name)
    edited = Path(name).read_text().removesuffix("\n") + " mine\n"
    Path(name).write_text(edited)
    run(*OUTPUTS[name], name)
    assert Path(name.replace(".", ".previous.")).read_text() == edited


def test_hashes_are_right_where_openssl_is_left_no_provider(
    monkeypatch: pytest.MonkeyPatch,
) -> None:
    monkeypatch.setitem(ENVIRONMENT, "OPENSSL_CONF", str(FAULTS / "no-provider.cnf"))
    run("certify", SMALL, "--report", "a.html")
    *text, seal = Path("a.html").read_bytes().splitlines(keepends=True)
    assert hashlib.sha256(b"".join(text)).hexdigest() in seal.decode()
    assert hashlib.sha256(SMALL.read_bytes()).hexdigest() in Path("a.html").read_text()
