"""verify --at."""

from fractions import Fraction

import pytest
from support import error, load, report, run, save


@pytest.fixture
def points(certificate_of):
    """At k = 1/2, 1 and 2. The middle one is a poor bound, above the chord of the others."""
    paths = []
    for name, flags in {"half": ["--k", "1/2"], "poor": ["--q", 30], "two": ["--k", 2]}.items():
        run("optimize", "--level", 2, *flags, "--out", f"{name}.json")
        paths.append(certificate_of(f"{name}.json"))
    return paths


def test_the_lowest_chord_is_taken_exactly(points):
    half, poor, two = (Fraction(report("verify", path)["omega_exact"]) for path in points)
    assert poor > (2 * half + two) / 3
    for k in (Fraction(1), Fraction(7, 6)):
        found = report("verify", "--at", k, *points)
        assert Fraction(found["omega_exact"]) == half + (two - half) * (k - Fraction(1, 2)) * 2 / 3
        assert 0 <= Fraction(found["omega"]) - Fraction(found["omega_exact"]) < Fraction(1, 10**15)
        assert [used["file"] for used in found["certificates"]] == [str(p) for p in points[::2]]
    assert len(report("verify", "--at", 2, *points)["certificates"]) == 1
    assert "[claim]" in error("verify", "--at", 1, "--claim", 2.3, *points, code=1)


def test_only_the_chosen_are_verified_and_no_claim_is_believed(points):
    half, poor, two = points
    broken = save({**load(poor), "denominator": 7}, "broken.json")
    assert report("verify", "--at", 1, half, broken, two) == report("verify", "--at", 1, *points)
    liar = save({**load(poor), "claim": 2}, "liar.json")
    assert "liar.json: claim" in error("verify", "--at", 1, half, liar, two, code=1)
    run("verify", "--at", 1, "-", two, input=half.read_bytes())


@pytest.mark.parametrize("k", ["0.49", "2.01"])
def test_outside_their_range(points, k):
    assert "outside the range" in error("verify", "--at", k, *points, code=1)
