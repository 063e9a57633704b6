"""What is printed about a bound must bear a referee's own arithmetic."""

import json
import re
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path

import pytest
from check_certificate import check
from support import CASES, CERTIFICATES, report, run, unpacked

NUMBER = r"(\d+\.\d+)"


def assert_follows(omega, e_total, m_total, level):
    with localcontext() as context:
        context.prec = 80
        needed = Fraction(2 ** (level - 1) * Decimal(7).ln() / Decimal(2).ln()) + Fraction(
            1, 10**70
        )
    assert Fraction(e_total) + Fraction(m_total) * Fraction(omega) >= needed


@pytest.mark.parametrize(
    "name", ["level2", "level3", "level4", "level4-shared", "rectangular/k0.4"]
)
def test_the_printed_figures_satisfy_the_printed_inequality(name):
    path = CERTIFICATES / f"{name}.json.zst"
    found = report("certify", path, "--report", "page.html", "--latex", "bound.tex")
    assert_follows(found["omega"], found["E_total"], found["M_total"], found["level"])
    page = re.sub("<[^>]*>", "", Path("page.html").read_text())
    shown = [
        (run("verify", path).stdout, "≤ ", "E_total +≥ ", "M_total +≥ "),
        (page, "≤ ", "= Etotal", r"Mtotal, the[^\d]*"),
        (
            Path("bound.tex").read_text(),
            r"\\le ",
            r"E_\S+total}} & \\ge & ",
            r"M_\S+total}} & \\ge & ",
        ),
    ]
    if found["level"] < 4:
        shown.append((check(unpacked(path)), "<= ", "E_total +>= ", "M_total +>= "))
    for text, *labels in shown:
        assert_follows(*(re.search(label + NUMBER, text)[1] for label in labels), found["level"])


def test_a_bound_above_the_trivial_one_says_so():
    assert "above the trivial bound, 3," in run("certify", CASES / "level3-zeros.json").stdout
    assert "trivial bound, 4," in report("certify", CASES / "level3-swap-k2.json")["warning"]
    assert "trivial" not in run("verify", CERTIFICATES / "level2.json.zst").stdout


@pytest.mark.parametrize(
    ("command", "code"),
    [
        (["verify", CERTIFICATES / "level2.json.zst", "--claim", 2], 1),
        (["certify", CASES / "level2-q6.json", "--claim", 2], 1),
        (["verify", "missing"], 2),
        (["optimize", "--level", 9], 2),
    ],
)
def test_with_json_a_refusal_is_an_object_too(command, code):
    result = run(*command, "--json", code=code)
    printed = json.loads(result.stdout)
    assert printed["exit_code"] == code and printed["error"] in result.stderr
    assert "omega" not in printed
