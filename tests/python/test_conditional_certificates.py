"""Conditional certificates in Python."""

import pickle
import re
from fractions import Fraction

import pytest
from support import ROOT, run

import omegabound as ob


def three_sides(t):
    """The paper's assembly at level 2, for omega(1, 2, 3)."""
    root = sum(ob.least(t.root(role, region=r) for role in range(3)) for r in range(1, 7))
    leaves = ob.least(t.leaves(axis=axis) for axis in range(3))
    return root + leaves, ob.least(t.size(0), t.size(1) / 2, t.size(2) / 3)


@pytest.fixture(scope="module")
def point():
    return ob.search(level=2, assembly=three_sides)


def test_it_has_a_class_of_its_own_and_an_exact_omega(point):
    shown = ob.certify(point, conditional=True)
    assert isinstance(shown, ob.ConditionalCertificate) and not isinstance(shown, ob.Certificate)
    assert isinstance(shown.omega, Fraction)
    assert float(shown.omega) == pytest.approx(point.omega, abs=1e-11)
    assert shown.point.omega == pytest.approx(point.omega, abs=1e-11)
    assert 2 ** float(shown.e_total + shown.m_total * shown.omega) == pytest.approx(7**2)
    assert "only if" in repr(shown) and not hasattr(shown, "theorem")


def test_it_is_read_back_only_by_those_who_ask(point):
    shown = ob.certify(point, conditional=True)
    shown.save("shown.json")
    for source in ("shown.json", bytes(shown), shown):
        assert ob.verify(source, conditional=True).omega == shown.omega
        with pytest.raises(ob.Refused, match="conditional"):
            ob.verify(source)
    with pytest.raises(ob.Refused, match="conditional"):
        ob.load("shown.json")
    with pytest.raises(ob.Refused, match="claim"):
        ob.verify(shown, shown.omega - Fraction(1, 10**15), conditional=True)
    assert pickle.loads(pickle.dumps(shown)).omega == shown.omega


def test_the_flag_changes_nothing_for_a_theorem():
    proved = ob.certify(ob.search(level=2), conditional=True)
    assert isinstance(proved, ob.Certificate)
    assert isinstance(ob.verify(proved, conditional=True), ob.Certificate)


def test_a_total_without_a_bound_is_refused():
    def subtracts(t):
        retained, size = three_sides(t)
        return retained - t.size(0) / 100, size

    with pytest.raises(ob.Refused, match=r"size\[0\] is subtracted"):
        ob.certify(ob.search(level=2, assembly=subtracts), conditional=True)


def test_the_example_of_the_manual():
    page = (ROOT / "docs/conditional.md").read_text()
    names = {"ob": ob}
    exec(page.split("```python\n")[1].split("```")[0], names)
    printed = run("verify", "--conditional", "sides.json.zst").stdout.splitlines()
    for line in page.split("```\n")[2].splitlines():
        # Up to the third place of its first long number.
        start = re.split(r"(?<=\.\d{3})\d{9}", line)[0]
        assert line.strip() == "…" or any(each.startswith(start) for each in printed), line
