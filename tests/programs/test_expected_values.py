"""All three evaluators against the values of a separate float64 evaluator."""

import re

import pytest
from check_certificate import check
from support import ROOT, load, outside, report

EXPECTED = load(ROOT / "data/expected.json")


def path_of(case):
    return outside(case.split("/")[1]) if case.startswith("outside") else ROOT / "data" / case


def assert_matches(found, expected, place):
    if isinstance(expected, dict):
        assert place == "" or set(found) == set(expected), place
        for key, value in expected.items():
            assert_matches(found[key], value, f"{place}.{key}")
    elif isinstance(expected, list):
        for index, pair in enumerate(zip(found, expected, strict=True)):
            assert_matches(*pair, f"{place}[{index}]")
    else:
        assert float(found) == pytest.approx(expected, abs=1e-9), place


@pytest.mark.parametrize("case", EXPECTED)
def test_verifier(case, certificate_of):
    assert_matches(report("verify", certificate_of(path_of(case))), EXPECTED[case], "")


@pytest.mark.parametrize("backend", ["cpu", "scalar"])
@pytest.mark.parametrize("case", EXPECTED)
def test_optimizer(case, backend):
    found = report("optimize", "--evaluate", "--from", path_of(case), "--backend", backend)
    assert_matches(found, EXPECTED[case], "")


@pytest.mark.parametrize("case", EXPECTED)
def test_second_checker(case, certificate_of):
    omega = re.search(r"<= ([\d.]+)", check(certificate_of(path_of(case)).read_bytes()))[1]
    assert_matches(omega, EXPECTED[case]["omega"], "omega")
