"""Point.omega_difference."""

import math
from typing import Any

import pytest
from support import CASES

import omegabound as ob


def pooled(t: Any) -> Any:
    root = sum(ob.least(t.root(role, region=r) for role in range(3)) for r in range(1, 7))
    below = ob.least(t.level(3, role) + t.leaves(role=role) for role in range(3))
    return root + below, (t.size(0) + t.size(1) + t.size(2)) / 3


def case(name: str) -> ob.Point:
    return ob.load(CASES / f"{name}.json")


def test_the_parts_of_a_conjectures_gain() -> None:
    paper, guess = ob.search(level=3), ob.search(level=3, assembly=pooled)
    parts = guess.omega_difference(paper)
    assert sum(parts.values()) == pytest.approx(guess.omega - paper.omega, abs=1e-10)

    def below(point: ob.Point) -> float:
        t = point.totals
        return min(t.level(3, role) + t.leaves(role=role) for role in range(3))

    expected = (below(paper) - below(guess)) / guess.m_total
    assert parts["E_total minimum 7"] == pytest.approx(expected, abs=1e-12)
    assert parts["q"] == 0


@pytest.mark.parametrize(
    "names",
    [
        ("level3-asymmetric", "level3-axes-all"),
        ("level3-swap-k2", "level3-zeros"),
        ("level4-shared", "level4-orbits"),
    ],
)
def test_the_parts_add_up_both_ways(names: tuple[str, str]) -> None:
    a, b = map(case, names)
    for ours, theirs in (a, b), (b, a):
        total = sum(ours.omega_difference(theirs).values())
        assert total == pytest.approx(ours.omega - theirs.omega, abs=1e-10)
        assert max(map(abs, ours.omega_difference(ours).values())) < 1e-10


def test_another_q_has_its_own_part() -> None:
    five, six = ob.search(level=2), ob.search(level=2, q=6)
    parts = six.omega_difference(five)
    assert parts["q"] == pytest.approx(2 * math.log2(8 / 7) / six.m_total)
    assert parts["assembly"] == pytest.approx(0, abs=1e-10)
    assert sum(parts.values()) == pytest.approx(six.omega - five.omega, abs=1e-10)


def test_what_cannot_be_compared() -> None:
    point = case("level2-q6")
    with pytest.raises(ob.BadInput, match="levels 2 and 3"):
        point.omega_difference(case("level3-zeros"))
    with pytest.raises(TypeError, match="expected a Point"):
        point.omega_difference(2.37)  # type: ignore[arg-type]
