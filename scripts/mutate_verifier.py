#!/usr/bin/env python3
"""Mutation testing: makes one wrong change to verifier/ at a time, and sees the tests catch it.

Run scripts/test first, then this with build/venv/bin/python. It works on copies, and exits 1 if a
mutant survives. A mutant that does not compile was caught by the types of the bounds.
"""

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
SOURCES = sorted((ROOT / "verifier").rglob("*.cc"))
HEADERS = sorted((ROOT / "verifier").rglob("*.h"))
UNIT_TESTS = [ROOT / "tests/unit/enclosure_test.cc", ROOT / "tests/unit/verdict_test.cc"]
PROGRAM = [
    ROOT / "apps/verify.cc",
    *(path for path in sorted((ROOT / "apps/cli").glob("*.cc")) if path.stem != "problem_flags"),
    *(ROOT / f"apps/conditional/{name}.cc" for name in ("statement", "verify_each")),
]
# A run ends at its first failure, so the mutants of verifier/conditional/ take these in reverse.
TESTS = ["test_expected_values.py::test_verifier", "test_tampering.py", "test_conditional.py"]
TEST_SECONDS = 900

# Within a set, each token is replaced by each of the others.
SWAPS = {
    "rounding": [
        ["Side::kLower", "Side::kUpper"],
        ["MPFR_RNDD", "MPFR_RNDU"],
        ["known.lower", "known.upper"],
        ["mpz_cdiv_q", "mpz_fdiv_q"],
        ["Ceiling(", "Floor("],
        ["DecimalBelow(", "DecimalAbove("],
    ],
    "role": [
        ["kFirstRole", "kSecondRole", "kThirdRole"],
        ["kX", "kY", "kZ"],
        ["FirstZeroAxis(", "FirstNonzeroAxis("],
    ],
}
REWRITES = [
    ("rounding", r"!is_exact", "false"),
    ("rounding", r"(?<=kFractionBits - kEnclosureBits)(?=\))", " - 8"),
    ("rounding", r"Opposite\(side\)(?=[)>])", "side"),
    ("rounding", r"(?<=, )side(?=\))", "Opposite(side)"),
    ("rounding", r"(?<=a\.value\(\) )<", ">"),
    ("check", r"(?m)(?<=  )(?=(Require\w*|Check[A-Z]\w*|assembly\.Check\w*)\()", "if (false) "),
    ("check", r"\b2 \* (?=witness\.epsilon)", ""),
    ("check", r"\bint axis = 0(?=; axis < 3)", "int axis = 1"),
    ("check", r"(?<=; )axis < 3", "axis < 2"),
    ("check", r"(?<=coefficient )<= 0", "!= 0"),
    ("check", r"(?<=coefficient )>= 0", "!= 0"),
    ("check", r"(?<=LowerBound sum\()branch\.constant", "0"),
    ("check", r"(?<=m_total\), )0(?=\))", "-99"),
    ("check", r"assembly\.UsesRoleParts\(\)", "false"),
    ("role", r"total\.Image\(g\)", "total"),
    ("role", r"(?<=\.at\()total\.index", "0"),
    ("role", r"(?<=region\.region\)\[)role(?=\])", "0"),
    ("role", r"\bg\[axis\]", "axis"),
    ("role", r"ImageOfRegion\(g, region\)", "region"),
    ("role", r"(?<=rounds\[)[0-3](?=\])", "4"),
]


@dataclass
class Mutant:
    kind: str
    path: Path
    text: str
    label: str


def mutants() -> Iterator[Mutant]:
    rules = list(REWRITES)
    for kind, sets in SWAPS.items():
        for tokens in sets:
            for old in tokens:
                pattern = r"\b" + re.escape(old) + (r"\b" if old[-1].isalnum() else "")
                rules += [(kind, pattern, new) for new in tokens if new != old]
    for path in HEADERS + SOURCES:
        text = path.read_text()
        for kind, pattern, new in rules:
            for match in re.finditer(pattern, text):
                before = text[: match.start()]
                if "//" not in before.rsplit("\n", 1)[-1]:
                    line = before.count("\n") + 1
                    label = f"{path.name}:{line}: '{match[0]}' -> '{new}'"
                    yield Mutant(kind, path, before + new + text[match.end() :], label)


def succeeds(command: list[str | Path], environment: dict[str, str] | None = None) -> bool:
    try:
        result = subprocess.run(
            command,
            capture_output=True,
            cwd=ROOT,
            timeout=TEST_SECONDS,
            env={**os.environ, **(environment or {})},
        )
    except subprocess.TimeoutExpired:
        return False
    return result.returncode == 0


class Workshop:
    """Holds the objects of the true verifier, so that a mutant recompiles only what it changes."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        flags = [
            "pkg-config",
            "--libs",
            "absl_statusor",
            "absl_str_format",
            "gmpxx",
            "mpfr",
            "libzstd",
        ]
        self.libraries: list[str | Path] = [BUILD / "common/libomegabound_common.a"]
        self.libraries += shlex.split(subprocess.check_output(flags, text=True))
        (folder / "cache").mkdir()
        (folder / "common.h").write_text(
            '#include "common/files/certificate_file.h"\n#include "common/math/parts.h"\n'
        )
        subprocess.run(
            [*self.compiler(folder), "-o", folder / "common.h.gch", folder / "common.h"], check=True
        )
        if not self.compile(folder, SOURCES + UNIT_TESTS + PROGRAM) or not self.passes(
            folder, TESTS
        ):
            sys.exit("The tests fail without any mutant.")

    def compiler(self, folder: Path) -> list[str | Path]:
        includes = [f"-I{path}" for path in (folder, ROOT, ROOT / "library/include")]
        return [
            "g++",
            "-std=c++20",
            "-D_GLIBCXX_ASSERTIONS",
            f'-DOMEGABOUND_SOURCE="{ROOT}"',
            '-DOMEGABOUND_VERSION="mutant"',
            *includes,
        ]

    def object_of(self, folder: Path, source: Path) -> Path:
        return folder / f"{source.parent.name}-{source.stem}.o"

    def compile(self, folder: Path, sources: list[Path]) -> bool:
        command = [*self.compiler(folder), "-include", self.folder / "common.h", "-c"]
        return all(
            succeeds([*command, path, "-o", self.object_of(folder, path)]) for path in sources
        )

    def link(self, folder: Path, name: str, sources: list[Path], *more: str | Path) -> Path:
        objects = [self.object_of(folder, path) for path in SOURCES + sources]
        objects = [path if path.exists() else self.folder / path.name for path in objects]
        succeeds(["g++", "-o", folder / name, *objects, *more, *self.libraries])
        return folder / name

    def passes(self, folder: Path, tests: list[str]) -> bool:
        unit_tests = self.link(folder, "unit_tests", UNIT_TESTS, "-lgtest_main", "-lgtest")
        if not unit_tests.exists() or not succeeds([unit_tests, "--gtest_fail_fast"]):
            return False
        self.link(folder, "verify", PROGRAM)
        for program in ("optimize", "certify"):
            (folder / program).symlink_to(BUILD / "bin" / program)
        command: list[str | Path] = [
            sys.executable,
            "-m",
            "pytest",
            "-xq",
            "-p",
            "no:cacheprovider",
        ]
        command += ["--basetemp", folder / "pytest", *(f"tests/programs/{test}" for test in tests)]
        cache = str(self.folder / "cache")
        return succeeds(command, {"OMEGABOUND_BIN": str(folder), "OMEGABOUND_TEST_CACHE": cache})

    def fate(self, mutant: Mutant) -> str:
        with tempfile.TemporaryDirectory(dir=self.folder) as name:
            folder = Path(name)
            shutil.copytree(ROOT / "verifier", folder / "verifier")
            (folder / mutant.path.relative_to(ROOT)).write_text(mutant.text)
            changed = SOURCES if mutant.path in HEADERS else [mutant.path]
            if not self.compile(folder, [folder / path.relative_to(ROOT) for path in changed]):
                fate = "caught by the compiler"
            else:
                tests = TESTS[::-1] if mutant.path.parent.name == "conditional" else TESTS
                fate = "SURVIVED" if self.passes(folder, tests) else "caught by a test"
        print(f"{fate}: {mutant.label}", flush=True)
        return fate


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="a pattern that a mutant's label must match")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    chosen = [mutant for mutant in mutants() if re.search(arguments.only, mutant.label)]
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(arguments.jobs) as pool:
        fates = list(pool.map(Workshop(Path(name)).fate, chosen))
    counts = Counter((mutant.kind, fate) for mutant, fate in zip(chosen, fates, strict=True))
    for (kind, fate), count in sorted(counts.items()):
        print(f"{count:4} {kind} mutants {fate}")
    print(f"{len(chosen)} mutants, {fates.count('SURVIVED')} survived")
    return 1 if "SURVIVED" in fates else 0


if __name__ == "__main__":
    sys.exit(main())
