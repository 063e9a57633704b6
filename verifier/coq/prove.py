"""Has Coq prove that a certificate's point is feasible at a claim. Run it as scripts/check-in-coq.

Exits 0 if Coq proved the claim, 1 if the checker said false on a point within its range, and 2 for
other trouble.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import time
import traceback
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from axioms import foreign_assumptions
from translate import Translation, read_certificate, second, translate


@dataclass(frozen=True)
class Theorem:
    """Where a theorem is in Coq.

    In `arguments` and `statement`, braces stand for q, level, k, omega (the claim), and the
    theorem's own keys of the certificate.
    """

    module: str  # It defines `wanted` and `check`, and proves `sound`.
    arguments: str  # Those of `check` that come before the claim and the graph.
    statement: str  # What `sound` concludes.
    trusted_files: str  # Those that define the statement's words.


# By a certificate's "extraction". Any other is refused.
THEOREMS = {
    "levels": Theorem(
        module="LevelsCheck",
        arguments="{q} {level} {k.numerator} {k.denominator}",
        statement="Program.feasible {q} {level} ({k.numerator} / {k.denominator}) {omega}",
        trusted_files="Program.v",
    ),
    "shared": Theorem(
        module="SharedCheck",
        arguments="{q} {batches}",
        statement="Shared.feasible {q} {omega}",
        trusted_files="Program.v and Shared.v",
    ),
}
PROJECT = Path(__file__).with_name("_CoqProject")
SOURCES = re.findall(r"^(\w+)\.v$", PROJECT.read_text(), re.MULTILINE)
SECONDS_BETWEEN_NOTES = 30
# A float ends near 10^308. This leaves room for the products in the final inequality.
MOST_DIGITS = 100
DATA_HEADING = "From Coq Require Import PArray Uint63.\n"


class NotProvedError(Exception):
    """Coq ran, and the checker said false on a point within its range."""


def coqc(folder: Path, name: str) -> subprocess.CompletedProcess[str]:
    command = ["coqc", "-q", "-w", "-all", "-Q", ".", "Omegabound", f"{name}.v"]
    started = time.monotonic()
    with subprocess.Popen(
        command, cwd=folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        while True:
            try:
                printed = process.communicate(timeout=SECONDS_BETWEEN_NOTES)
                return subprocess.CompletedProcess(command, process.returncode, *printed)
            except subprocess.TimeoutExpired:
                print(f"  {name}.v: {time.monotonic() - started:.0f} s so far", file=sys.stderr)


def compile_checker(folder: Path) -> None:
    """From its sources every time, so that no file of an earlier run needs trust."""
    for name in SOURCES:
        shutil.copy(Path(__file__).with_name(f"{name}.v"), folder)
        coqc(folder, name).check_returncode()


def theorem_of(problem: Translation) -> Theorem:
    if problem.extraction not in THEOREMS:
        raise ValueError(f"the checker in Coq has no theorem for {problem.extraction!a}")
    return THEOREMS[problem.extraction]


def verdict_and_statement(problem: Translation, claim: Fraction, data: str) -> tuple[str, str]:
    """The checker's call on the module `data`, and the statement that its truth proves."""
    theorem = theorem_of(problem)
    values = {
        "q": problem.q,
        "level": problem.level,
        "k": problem.k,
        "omega": f"({claim.numerator} / {claim.denominator})",
        **problem.parameters,
    }
    verdict = (
        f"{theorem.module}.check {theorem.arguments.format_map(values)}"
        f" ({claim.numerator}) {claim.denominator} (Unfold.unfold {data}.arrays)"
    )
    return verdict, theorem.statement.format_map(values)


def check_range(folder: Path, problem: Translation, claim: Fraction) -> None:
    """Raises ValueError if the limits of floats may be why the checker said false on Data.v."""
    numbers = {
        "q": Fraction(problem.q),
        "k": problem.k,
        **{name: Fraction(value) for name, value in problem.parameters.items()},
        "the claim": claim,
    }
    for name, number in numbers.items():
        if max(abs(number.numerator), number.denominator) >= 10**MOST_DIGITS:
            raise ValueError(
                f"{name} is outside the checker's range: as a fraction, it has more than"
                f" {MOST_DIGITS} digits above or below the line"
            )
    module = theorem_of(problem).module
    (folder / "Within.v").write_text(
        "From Coq Require Import ZArith.\n"
        f"From Omegabound Require {module} Range Unfold Data.\n"
        f"Eval vm_compute in Range.is_within {module}.wanted {problem.q} {problem.level}"
        " (Unfold.unfold Data.arrays).\n"
    )
    print("The checker said false. Coq is testing whether the point is in range", file=sys.stderr)
    result = coqc(folder, "Within")
    result.check_returncode()
    if result.stdout.split() != ["=", "true", ":", "bool"]:
        raise ValueError(
            "its point is outside the checker's range: a value is too large or too small for floats"
        )


def prove(folder: Path, problem: Translation, claim: Fraction) -> str:
    """Returns what Coq prints of the theorem. The checker must have been compiled in `folder`."""
    (folder / "Data.v").write_text(DATA_HEADING + problem.definition)
    coqc(folder, "Data").check_returncode()
    verdict, statement = verdict_and_statement(problem, claim, "Data")
    module = theorem_of(problem).module
    (folder / "Bound.v").write_text(
        "From Coq Require Import Reals ZArith.\n"
        f"From Omegabound Require {module} Unfold Data.\n"
        "Open Scope R_scope.\n"
        f"Lemma checked : {verdict} = true.\n"
        "Proof. vm_cast_no_check (eq_refl true). Qed.\n"  # The kernel computes it, at Qed.
        f"Theorem bound : {statement}.\n"
        f"Proof. eapply {module}.sound. exact checked. Qed.\n"
        "Check bound.\n"
        "Print Assumptions bound.\n"
    )
    result = coqc(folder, "Bound")
    if result.returncode != 0 and re.search(r'type\s+"true = true"', result.stderr):
        check_range(folder, problem, claim)
        raise NotProvedError
    result.check_returncode()
    return result.stdout


def main() -> int:
    parser = argparse.ArgumentParser(prog="check-in-coq", description=__doc__)
    parser.add_argument("certificate", type=Path)
    parser.add_argument("claim", help="a decimal or a fraction")
    arguments = parser.parse_args()
    if not second.NUMBER.fullmatch(arguments.claim):
        parser.error("the claim must be a decimal or a fraction")
    name = ascii(str(arguments.certificate))
    try:
        problem = translate(read_certificate(arguments.certificate))
        files = theorem_of(problem).trusted_files
        with tempfile.TemporaryDirectory() as folder:
            print("Coq is checking the proof that the checker is sound", file=sys.stderr)
            compile_checker(Path(folder))
            print("Coq is running the checker", file=sys.stderr)
            printed = prove(Path(folder), problem, Fraction(arguments.claim))
    except second.RefusedError as refusal:
        print(
            f"Not proved: {name} describes no point, at {', '.join(refusal.place)!a} [{refusal}]",
            file=sys.stderr,
        )
        return 2
    except NotProvedError:
        print(
            f"Not proved: the point of {name} is invalid,"
            f" or is not shown to be feasible at {arguments.claim}",
            file=sys.stderr,
        )
        return 1
    except subprocess.CalledProcessError as error:
        print(
            f"{' '.join(error.cmd)} ended with {error.returncode}: {error.stderr!s:.2000}",
            file=sys.stderr,
        )
        return 2
    except (OSError, ValueError, RecursionError, MemoryError) as error:
        print(f"{name} cannot be checked: {str(error) or 'out of memory'}", file=sys.stderr)
        return 2
    print(printed)
    if foreign := foreign_assumptions(printed):
        print(f"Not proved: Coq's standard library does not assume {foreign}", file=sys.stderr)
        return 2
    print(f"Coq has proved the theorem `bound` above, whose words verifier/coq/{files} define.")
    print(
        f"That the exponent is then at most {arguments.claim} is the cited theorem,"
        " which is not formalized."
    )
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Exception:  # Python would exit with 1, which is the checker's verdict.
        traceback.print_exc()
        sys.exit(2)
