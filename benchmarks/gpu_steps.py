"""What one step of descent asks of a GPU, counted by the interpreter in tests/ptx."""

import argparse
import json
import subprocess
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from measuring import BUILD, ROOT

# The last is counted. The first would include the work of starting the stage.
STEPS = 2


@dataclass(frozen=True)
class Point:
    recipe: str  # A built-in one.
    stage: int  # The index of the stage whose step is counted.
    certificate: str = ""  # Where to start, if not where the recipe does.
    changes: dict[str, object] = field(default_factory=dict)  # To the stage.


POINTS = {
    "default": Point("default", -2, "level4.json.zst"),
    "literal": Point("paper", 0),
    "literal-lbfgs": Point(
        "default", 0, changes={"axes": "none", "words": "plain", "sharing": "none"}
    ),
    "level5": Point("level5", -2, "level5.json.zst"),
}


def count_step(name: str) -> Any:
    point = POINTS[name]
    recipe = json.loads((ROOT / f"data/recipes/{point.recipe}.json").read_text())
    stage = {**recipe["stages"][point.stage], **point.changes, "steps": STEPS}
    stage.pop("prune", None)  # So that a published point stays as it is.
    start = [ROOT / "certificates" / point.certificate] if point.certificate else []
    Path("step.json").write_text(json.dumps({**recipe, "stages": [stage]}))
    command = [BUILD / "benchmarks/gpu_counts", Path("step.json"), *start]
    result = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if result.returncode != 0:
        raise SystemExit(f"gpu_counts failed on the point {name}")
    return json.loads(result.stdout)


def total(launches: list[Any], key: str) -> int:
    return sum(launch[key] for launch in launches)


def print_kernels(launches: list[Any]) -> None:
    by_kernel = defaultdict(list)
    for launch in launches:
        by_kernel[launch["kernel"]].append(launch)
    print("   serial path  share    instructions  kernel: blocks x threads (serial path), ...")
    for kernel, own in sorted(by_kernel.items(), key=lambda item: -total(item[1], "serial path")):
        path = total(own, "serial path")
        grids = [f"{one['blocks']}x{one['threads']} ({one['serial path']:,})" for one in own]
        print(
            f"{path:14,} {path / total(launches, 'serial path'):6.1%}"
            f" {total(own, 'instructions'):15,}  {kernel}: {', '.join(grids)}"
        )


def gpu_counts(arguments: argparse.Namespace) -> None:
    if not (BUILD / "benchmarks/gpu_counts").exists():
        raise SystemExit("gpu-counts needs a build with nvcc")
    for point in arguments.point or POINTS:
        step = count_step(point)
        launches = step["launches"]
        print(
            f"{point}: {len(launches)} launches, serial path {total(launches, 'serial path'):,},"
            f" {total(launches, 'instructions'):,} instructions in all,"
            f" {step['device bytes'] / 1e6:.0f} MB on the device",
            flush=True,
        )
        if arguments.kernels:
            print_kernels(launches)
