"""Conditional certificates give exact figures, and never pass for a proof about omega."""

import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import check_conditional
import pytest
from assemblies import as_conditional, every_total, levels_assembly, shared_assembly, with_assembly
from check_certificate import RefusedError
from support import CASES, CERTIFICATES, CHECKER, ROOT, error, evaluate, load, report, run, save

FILE = "conditional.json"


@pytest.fixture
def conditional():
    guess = with_assembly("level2-q6", levels_assembly(2))
    run("certify", guess, "--conditional", "--out", FILE)
    return load(FILE)


def holds_at(*arguments):
    return Fraction(report("verify", "--conditional", *arguments)["holds_at"])


def test_both_checkers_take_leaves_that_choose_their_roles():
    assembly = {"E_total": [[{"leaves_role[1]": 1}]], "M_total": [[{"size[0]": 1}]]}
    solution = load(with_assembly("level2-q6", assembly))
    for node in solution["nodes"]:
        if "mu" in node:
            node["roles"] = [0.2, 0.7, 0.1]
    found = report("certify", save(solution, "roles.json"), "--conditional", "--out", FILE)
    assert float(found["holds_at"]) == pytest.approx(evaluate("roles.json"), abs=1e-11)
    assert found["holds_at"][:-2] in check_conditional.check(Path(FILE).read_bytes())


def with_branch(certificate, branch):
    assembly = levels_assembly(2)
    assembly["E_total"].append([branch])
    return save({**certificate, "assembly": assembly, "claim": "99"}, "changed.json")


@pytest.mark.parametrize(
    ("branch", "words"),
    [
        ({"size[1]": "-1/1000"}, "size[1] is subtracted"),
        ({"marginal[root][1][2]": -1}, "marginal[root][1][2] is subtracted"),
        ({"penalty[root][1]": 1}, "penalty[root][1] is added"),
    ],
)
def test_verifier_refuses_a_total_in_the_direction_that_has_no_bound(conditional, branch, words):
    message = error("verify", "--conditional", with_branch(conditional, branch), code=1)
    assert words in message and message.endswith("[direction]\n")
    with pytest.raises(RefusedError, match="direction"):
        check_conditional.check(Path("changed.json").read_bytes())


def test_verifier_takes_a_third_as_a_third(conditional):
    assembly = {"E_total": [[{"constant": 5}]], "M_total": [[{"constant": "1/3"}]]}
    path = save({**conditional, "assembly": assembly, "claim": "99"}, "third.json")
    assert holds_at(path) == 3  # Since 2 log2(8) = 6. The double nearest 1/3 would give more.


def test_verifier_gives_no_omega_below_zero(conditional):
    assert holds_at(with_branch(conditional, {"constant": 10})) == 0
    error("verify", "--conditional", "changed.json", "--claim", "-1", code=1)


def test_verifier_checks_both_claims(conditional):
    least = holds_at(FILE)
    below = least - Fraction(1, 10**15)
    run("verify", "--conditional", FILE, "--claim", least)
    assert "[claim]" in error("verify", "--conditional", FILE, "--claim", below, code=1)
    low = save({**conditional, "claim": str(below)}, "low.json")
    assert "[claim]" in error("verify", "--conditional", low, code=1)


def test_verifier_refuses_a_change_of_format_either_way(conditional):
    posing = save({**conditional, "format": "omega-certificate"}, "posing.json")
    for flags in ([], ["--conditional"]):
        assert "[layout]" in error("verify", posing, *flags, code=1)
    theorem = save({**conditional, "extraction": "levels"}, "theorem.json")
    assert "[conditional]" in error("verify", "--conditional", theorem, code=1)


@pytest.mark.parametrize(
    "case", ["level2-q6", "level3-asymmetric", "level3-axes-all", "level3-swap-k2", "level4-orbits"]
)
def test_verifier_and_optimizer_agree_on_every_total(case, certificate_of):
    proof = {**load(certificate_of(CASES / f"{case}.json")), "claim": "99"}
    assembly = every_total(proof["level"])
    found = holds_at(save(as_conditional(proof, assembly), FILE))
    assert found > 0
    assert float(found) == pytest.approx(evaluate(with_assembly(case, assembly)), abs=1e-9)


@pytest.mark.parametrize("case", sorted(path.stem for path in CASES.glob("*.json")))
def test_verifier_gives_each_theorem_written_as_an_assembly_its_own_bound(case, certificate_of):
    proof = load(certificate_of(CASES / f"{case}.json"))
    if proof["extraction"] == "shared":
        assembly = shared_assembly(int(proof["batches"]))
    else:
        assembly = levels_assembly(proof["level"], str(proof["k"]))
    found = holds_at(save(as_conditional(proof, assembly), FILE))
    omega = Fraction(report("verify", certificate_of(CASES / f"{case}.json"))["omega_exact"])
    assert abs(found - omega) <= Fraction(1, 10**15)


@pytest.mark.parametrize("case", ["level2-q6", "level3-asymmetric", "level3-swap-k2"])
def test_the_python_checker_agrees_on_every_total(case, certificate_of):
    proof = {**load(certificate_of(CASES / f"{case}.json")), "claim": "99"}
    found = holds_at(save(as_conditional(proof, every_total(proof["level"])), FILE))
    shown = check_conditional.check(Path(FILE).read_bytes(), str(found + Fraction(1, 10**14)))
    assert "proved" not in shown.lower() and "only if the assembly is a theorem" in shown
    with pytest.raises(RefusedError, match="claim"):
        check_conditional.check(Path(FILE).read_bytes(), str(found - Fraction(1, 10**14)))


@pytest.mark.usefixtures("conditional")
@pytest.mark.parametrize(
    "command",
    [
        ["verify", FILE],
        ["verify", FILE, "--at", 1],
        ["verify", FILE, "--at", 1, "--conditional"],
        ["verify", CERTIFICATES / "level2.json.zst", FILE, "--at", 1, "--conditional"],
        ["certify", FILE],
        ["certify", FILE, "--latex", "bound.tex"],
        ["certify", FILE, "--report", "bound.html"],
        ["certify", FILE, "--export", "bound.npz"],
        ["optimize", "--from", FILE],
        ["optimize", "--evaluate", "--from", FILE],
    ],
)
def test_without_the_flag_every_command_refuses_it(command):
    assert "[conditional]" in error(*command, code=1)


@pytest.mark.usefixtures("conditional")
def test_the_python_checker_refuses_it():
    result = subprocess.run([sys.executable, CHECKER, FILE], capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (1, "")
    assert "check_conditional.py" in result.stderr


@pytest.mark.usefixtures("conditional")
def test_coq_says_that_it_does_not_check_it():
    command = [sys.executable, ROOT / "verifier/coq/prove.py", FILE, "3"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 2 and "does not check conditional" in result.stderr


@pytest.mark.usefixtures("conditional")
@pytest.mark.parametrize("command", [["verify", FILE], ["certify", "guess.json"]])
def test_it_shows_the_assembly_and_never_says_proved(command):
    result = run(*command, "--conditional")
    assert "proved" not in (result.stdout + result.stderr).lower() and "ω" not in result.stdout
    assert "only if the assembly is a theorem" in result.stdout
    assert "M_total = min(size[0], size[1], size[2])" in result.stdout
    found = report(*command, "--conditional")
    assert not [key for key in found if "omega" in key or key == "theorem"]
    assert found["assembly"] == levels_assembly(2)


def test_without_the_flag_its_point_is_not_certified():
    error("certify", with_assembly("level2-q6", levels_assembly(2)), code=1)


@pytest.mark.usefixtures("conditional")
def test_the_flag_changes_nothing_for_an_ordinary_file():
    ordinary = CERTIFICATES / "level2.json.zst"
    lines = run("verify", "--conditional", "--json", ordinary, FILE).stdout.splitlines()
    assert json.loads(lines[0]) == report("verify", ordinary)
    assert "omega" not in json.loads(lines[1])
    assert "omega" in report("certify", CASES / "level2-q6.json", "--conditional")


def test_neither_kind_of_certificate_replaces_the_other(conditional):
    run("certify", CASES / "level2-q6.json", "--out", FILE)
    assert load("conditional.previous.json") == conditional
    ordinary = Path(FILE).read_bytes()
    run("certify", "guess.json", "--conditional", "--out", FILE)
    assert Path("conditional.previous-2.json").read_bytes() == ordinary


PAPER = r"""\documentclass{amsart}
\newtheorem{lemma}{Lemma}
\begin{document}
\input{lemma}
\bibliographystyle{plain}
\bibliography{lemma}
\end{document}
"""


def test_its_latex_is_a_lemma_about_the_inequality():
    guess = with_assembly("level3-axes-all", every_total(3))
    run("certify", guess, "--conditional", "--latex", "first.tex")
    run("certify", "conditional.json.zst", "--conditional", "--latex", "lemma.tex")
    lemma = Path("lemma.tex").read_text()
    assert lemma == Path("first.tex").read_text()
    assert r"\omega" not in lemma and "{theorem}" not in lemma
    Path("paper.tex").write_text(PAPER)
    latex = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"]
    for command in (latex, ["bibtex", "paper"], latex, latex):
        log = subprocess.run(command, capture_output=True, check=True).stdout
    assert b"undefined" not in log and b"Overfull" not in log
    assert "no report" in error("certify", guess, "--conditional", "--report", "page.html")
