"""The checker in Coq. A specification can be wrong or empty, so it is tested too."""

import json
import os
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import check_certificate
import prove
import pytest
from axioms import foreign_assumptions
from check_certificate import RefusedError
from support import CERTIFICATES, FAULTS, ROOT, load, outside, report, save, slow
from test_tampering import TAMPERINGS, certificate  # noqa: F401
from translate import Translation, read_certificate, translate

EXPECTED = load(ROOT / "data/expected.json")
SCRIPT = ROOT / "scripts/check-in-coq"
# Gibbs' bound needs only the multipliers, so Coq reads neither y nor epsilon; and it is given its
# own claim.
UNREAD = re.compile(r"y_|marginal_|epsilon=|lambda0=|claim=")


@pytest.fixture(scope="session")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("coq")
    prove.compile_checker(folder)
    return folder


def verdicts(compiled, path, *claims):
    """What the checker computes for each claim."""
    try:
        problem = translate(read_certificate(Path(path)))
    except RefusedError:
        return [False] * len(claims)
    calls = (prove.verdict_and_statement(problem, Fraction(c), "Case")[0] for c in claims)
    (compiled / "Case.v").write_text(
        prove.DATA_HEADING
        + problem.definition
        + "From Coq Require Import ZArith.\n"
        + f"From Omegabound Require {prove.theorem_of(problem).module} Unfold.\n"
        + "".join(f"Eval vm_compute in {call}.\n" for call in calls)
    )
    result = prove.coqc(compiled, "Case")
    assert result.returncode == 0, result.stderr
    return [word == "true" for word in re.findall(r"= (true|false)", result.stdout)]


def test_level_3_by_the_command():
    result = subprocess.run(
        [SCRIPT, CERTIFICATES / "level3.json.zst", "2.3712754"], capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    assert "Program.feasible 5 3 (1 / 1) (11856377 / 5000000)" in " ".join(result.stdout.split())
    assert "ClassicalDedekindReals.sig_forall_dec" in result.stdout


def test_the_project_lists_every_file():
    assert sorted(prove.SOURCES) == sorted(path.stem for path in prove.PROJECT.parent.glob("*.v"))


def test_an_extraction_that_only_python_knows_is_refused(monkeypatch, capsys):
    monkeypatch.setitem(check_certificate.THEOREMS, "third", check_certificate.THEOREMS["levels"])
    path = save({**load(FAULTS / "large-q.certificate.json"), "extraction": "third"}, "third.json")
    monkeypatch.setattr(sys, "argv", ["check-in-coq", str(path), "5"])
    assert prove.main() == 2
    printed = capsys.readouterr()
    assert "has no theorem for 'third'" in printed.err and not printed.out


def test_shared_extraction_gives_its_own_statement(compiled):
    """Coq checks that the statement follows from the verdict, without computing the verdict."""
    problem = Translation("shared", 5, 4, Fraction(1), {"batches": 2}, "")
    verdict, statement = prove.verdict_and_statement(problem, Fraction(5, 2), "Any")
    assert statement == "Shared.feasible 5 (5 / 2)"
    (compiled / "Follows.v").write_text(
        "From Coq Require Import Reals ZArith.\n"
        "From Omegabound Require SharedCheck Unfold.\n"
        "Module Any. Parameter arrays : list (PArray.array Uint63.int). End Any.\n"
        f"Goal {verdict} = true -> {statement}.\n"
        "Proof. apply SharedCheck.sound. Qed.\n"
    )
    result = prove.coqc(compiled, "Follows")
    assert result.returncode == 0, result.stderr


def test_the_largest_q_is_proved(compiled):
    path = FAULTS / "large-q.certificate.json"
    assert verdicts(compiled, path, "4.8623752", "4.8623751") == [True, False]


def test_the_other_exit_codes():
    def code(*arguments):
        return subprocess.run([SCRIPT, *arguments], capture_output=True).returncode

    assert code(CERTIFICATES / "level2.json.zst", "2.3743260") == 1
    assert code("missing", "2.4") == 2
    assert code(CERTIFICATES / "level2.json.zst", "2). Axiom") == 2
    assert code(ROOT / "data/cases/level2-q6.json", "3") == 2
    no_point = {**load(FAULTS / "large-q.certificate.json"), "root": 7}
    assert code(save(no_point, "no-point.json"), "5") == 2


@pytest.mark.parametrize(
    ("stand_in", "body", "message"),
    [
        ("coqc", "echo 'Error: Stack overflow.' >&2; exit 1", "Stack overflow"),
        ("coqc", "echo Axioms:; echo 'hole : False'", "does not assume ['hole']"),
        ("python3", "exit 1", "needs python3"),
    ],
)
def test_trouble_with_a_tool_is_no_verdict(stand_in, body, message):
    Path(stand_in).write_text(f"#!/bin/sh\n{body}\n")
    Path(stand_in).chmod(0o755)
    result = subprocess.run(
        [SCRIPT, FAULTS / "large-q.certificate.json", "5"],
        env={**os.environ, "PATH": f"{Path.cwd()}:{os.environ['PATH']}"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 2 and message in result.stderr


@pytest.mark.parametrize(
    ("change", "claim", "cause"),
    [
        (lambda c: c.update(q="1e400"), "99", "q is"),
        (lambda c: c.update(k="1e-400"), "99", "k is"),
        (lambda c: None, "5." + "0" * 400 + "1", "the claim is"),
        (lambda c: c["root"][0]["witness"].update(lambda0=10**20), "99", "its point is"),
    ],
)
def test_false_outside_the_range_is_no_verdict(compiled, change, claim, cause):
    c = load(FAULTS / "large-q.certificate.json")
    change(c)
    problem = translate(read_certificate(Path(save(c, "extreme.json"))))
    with pytest.raises(ValueError, match=f"{cause} outside the checker's range"):
        prove.prove(compiled, problem, Fraction(claim))


def test_an_invalid_point_is_within_the_range(compiled):
    c = load(FAULTS / "large-q.certificate.json")
    c["root"][0]["weight"] -= 1
    problem = translate(read_certificate(Path(save(c, "invalid.json"))))
    with pytest.raises(prove.NotProvedError):
        prove.prove(compiled, problem, Fraction(99))


@pytest.mark.parametrize(
    "case", [pytest.param(case, marks=[slow] if "level4" in case else []) for case in EXPECTED]
)
def test_the_expected_value_is_where_the_verdict_turns(compiled, certificate_of, case):
    path = outside(case.split("/")[1]) if case.startswith("outside") else ROOT / "data" / case
    omega = Fraction(f"{EXPECTED[case]['omega']:.12f}")
    step = Fraction(1, 10**7)
    assert verdicts(compiled, certificate_of(path), omega + step, omega - step) == [True, False]


@pytest.mark.parametrize(
    "base", ["level3-asymmetric", "level3-swap-k2", "level2-q6", "orbits", "shared"]
)
def test_what_the_tamperings_start_from_is_proved(compiled, certificate, base):  # noqa: F811
    path = save(certificate(base), "valid.json")
    assert verdicts(
        compiled, path, Fraction(report("verify", path)["omega"]) + Fraction(1, 10**9)
    ) == [True]


@pytest.mark.parametrize(
    ("base", "change", "condition"), [each for each in TAMPERINGS if not UNREAD.match(each.id)]
)
def test_each_condition_when_broken_fails(compiled, certificate, base, change, condition):  # noqa: F811
    c = certificate(base)
    change(c)
    assert verdicts(compiled, save(c, "tampered.json"), 99) == [False], condition


def test_coq_itself_demands_palindromes_of_shared_extraction(compiled, certificate):  # noqa: F811
    c = certificate("level4-asymmetric")
    c.update(extraction="shared", batches=2)
    for node in c["nodes"]:
        if "mu" in node:
            node["roles"] = [c["denominator"], 0, 0]
    path = Path(save(c, "plain.json"))
    assert translate(read_certificate(path)).parameters == {"batches": 2}
    assert verdicts(compiled, path, 99) == [False]


def test_wrong_multipliers_only_weaken_the_bound(compiled, certificate):  # noqa: F811
    c = certificate("level2-q6")
    omega = report("verify", save(c, "valid.json"))["omega"]
    for shift in (10**14, -(10**14)):
        changed = json.loads(json.dumps(c))
        changed["root"][0]["witness"]["lambda0"] = shift
        assert verdicts(compiled, save(changed, "shifted.json"), omega, 99) == [False, True]


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("Program", "| Y => H_words l (mean y) - eta_G_Y", "| Y => H_words l (mean z) - eta_G_Y"),
        (
            "Program",
            "sum (among (fun u => u@z =? 0)) (fun u => both u * H_words (l - 1) (b y u)) +",
            "",
        ),
        ("Program", "(u@z <? s@z)", "(u@z <=? s@z)"),
        ("Program", " - P (Split l s) alpha", ""),
        ("Program", "(alpha r u + alpha r (minus s u))", "alpha r u"),
        ("Program", "else given (two_minus L)", "else given L"),
        ("Program", "then 2 * mu else 1 - 2 * mu", "then 1 - 2 * mu else 2 * mu"),
        ("Program", "match W with Z => k", "match W with X => k"),
        ("Shared", "0 < shared_M_total q G", "0 > shared_M_total q G"),
        (
            "Shared",
            "min3 (fun role => e_3 role + e_2 role)",
            "min3 (fun role => e_4 role + e_2 role)",
        ),
    ],
)
def test_a_mutant_of_the_specification_breaks_the_proof(name, old, new):
    for source in (ROOT / "verifier/coq").glob("*.v"):
        shutil.copy(source, ".")
    text = Path(f"{name}.v").read_text()
    assert text.count(old) == 1
    Path(f"{name}.v").write_text(text.replace(old, new))
    first_failure = next(each for each in prove.SOURCES if prove.coqc(Path(), each).returncode != 0)
    # The mutant itself compiles, and so does the checker. It is a proof about them that fails.
    proofs = {
        "Program": ["Totals", "NodeSoundness", "Soundness", "LevelsCheck"],
        "Shared": ["SharedCheck"],
    }
    assert first_failure in proofs[name]


@pytest.mark.parametrize("hole", ["Axiom hole : False.", "Lemma hole : False. Admitted."])
def test_an_assumption_of_our_own_is_found(hole):
    Path("Hole.v").write_text(f"{hole}\nPrint Assumptions hole.\n")
    assert foreign_assumptions(prove.coqc(Path(), "Hole").stdout) == ["hole"]


def test_the_names_of_rocq_9_are_standard():
    """The names are from Rocq's sources, in the layout that Coq 8.16 prints."""
    printed = """Axioms:
Uint63Axioms.of_to_Z
  : forall x : PrimInt63.int, Uint63Axioms.of_Z (Uint63Axioms.to_Z x) = x
Sint63Axioms.asr_spec
  : forall x p : PrimInt63.int,
    Sint63Axioms.to_Z (PrimInt63.asr x p) = (Sint63Axioms.to_Z x / 2 ^ Sint63Axioms.to_Z p)%Z
PrimArray.array : Type -> Type
PrimArray.get : forall A : Type, PrimArray.array A -> PrimInt63.int -> A
ArrayAxioms.length_copy
  : forall (A : Type) (t : PrimArray.array A),
    PrimArray.length (PrimArray.copy t) = PrimArray.length t
"""
    assert foreign_assumptions(printed) == []


@pytest.mark.parametrize(
    "name",
    [
        "Uint63.hole",
        "Uint63Axioms.hole",
        "Uint63Axioms.add_spec2",
        "Data.Uint63Axioms.add_spec",
        "PrimArray.array_ext",
        "add_spec",
    ],
)
def test_a_name_that_only_looks_standard_is_found(name):
    printed = f"Axioms:\nPrimInt63.int : Set\n{name} : False\n"
    assert foreign_assumptions(printed) == [name]
