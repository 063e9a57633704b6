"""This checkout against release 1.1, side by side."""

import argparse
import os
import statistics
import subprocess
from pathlib import Path

from measuring import BUILD, ROOT, all_blocks_alive, run

RELEASE = "79bfd16"


def start_quickstart(commit: str) -> subprocess.Popen[bytes]:
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, commit], check=True)
    subprocess.run(["git", "-C", commit, "checkout", "--quiet", commit], check=True)
    return subprocess.Popen(
        [f"{commit}/scripts/quickstart"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )


def cpu_seconds(process: subprocess.Popen[bytes]) -> float:
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"failed: {process.args!r}")
    return usage.ru_utime + usage.ru_stime


def release_build(arguments: argparse.Namespace) -> Path:
    if arguments.release is None and not Path(RELEASE).exists():
        cpu_seconds(start_quickstart(RELEASE))
    return Path(arguments.release or Path(RELEASE, "build").resolve())


def quickstart(_: argparse.Namespace) -> None:
    """Both at once, in new clones of what is committed. Install their packages first."""
    theirs, ours = start_quickstart(RELEASE), start_quickstart("HEAD")
    new, old = cpu_seconds(ours), cpu_seconds(theirs)
    print(f"quickstart: {new:.0f} CPU seconds against {old:.0f}, {new / old:.3f}")


def compare(
    arguments: argparse.Namespace, name: str, times: int, program: str, *flags: object
) -> None:
    builds = (release_build(arguments), BUILD)
    results = [[run(program, *flags, build=build) for build in builds] for _ in range(times)]
    turns = [[result[1:] for result in turn] for turn in results]
    old_omega, new_omega = (float(result[0]["omega"]) for result in results[-1])
    (old, old_size), (new, new_size) = (
        [statistics.median(figures) for figures in zip(*side, strict=True)]
        for side in zip(*turns, strict=True)
    )
    print(
        f"{program} {name}: {old:.2f} s and {old_size:.0f} MB,"
        f" now {new:.2f} s and {new_size:.0f} MB: {old / new:.1f} times,"
        f" from Omega {old_omega:.10f} to {new_omega:.10f}",
        flush=True,
    )


def proofs(arguments: argparse.Namespace) -> None:
    for name in ("level4", "level4-shared"):
        path = ROOT / f"certificates/{name}.json.zst"
        compare(arguments, name, 15, "verify", path)
        run("optimize", "--evaluate", "--from", path, "--out", f"{name}.json")
        compare(arguments, name, 5, "certify", f"{name}.json")


def level5(arguments: argparse.Namespace) -> None:
    compare(arguments, "level5", 3, "verify", ROOT / "certificates/level5.json.zst")


def literal(arguments: argparse.Namespace) -> None:
    run(
        "optimize",
        *all_blocks_alive(axes="none", words="plain", sharing="none"),
        "--out",
        "literal.json",
    )
    compare(arguments, "literal", 1, "certify", "literal.json")


def searches(arguments: argparse.Namespace) -> None:
    compare(arguments, "by default", 25, "optimize")
    compare(arguments, "level 3, k = 3/2", 15, "optimize", "--level", 3, "--k", "3/2")
    compare(arguments, "k = 2, to 3.249526", 3, "optimize", "--k", 2, "--target", "3.249526")


def search_level5(arguments: argparse.Namespace) -> None:
    compare(arguments, "at level 5", 1, "optimize", "--level", 5)


ALL = (quickstart, proofs, level5, literal, searches, search_level5)
