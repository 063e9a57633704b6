"""Assemblies of one's own, and the multipliers, which are checked by means of them."""

import math
from pathlib import Path

import numpy
import pytest
from support import CASES, CERTIFICATES, error, load, recipe, report, run, save

import omegabound as ob

ROLES, REGIONS = range(3), range(1, 7)


def root(t):
    return sum(ob.least(t.root(role, region=r) for role in ROLES) for r in REGIONS)


def mean_size(t):
    return (t.size(0) + t.size(1) + t.size(2)) / 3


def pooled(t):
    return root(t) + ob.least(t.level(3, role) + t.leaves(role=role) for role in ROLES), mean_size(
        t
    )


def levels(top, k=1, gain=lambda name, branch: 0):
    """The paper's. `gain` is added to each branch of each minimum."""

    def assembly(t):
        def least(name, branches, share=1):
            return ob.least(x + share * gain(name, b) for b, x in enumerate(branches))

        e = least("level 2", [t.leaves(axis=axis) for axis in ROLES])
        for r in REGIONS:
            e += least("root region 1", [t.root(role, r) for role in ROLES], 1 / 6)
            for n in range(3, top + 1):
                e += least(f"level {n} region 1", [t.level(n, role, r) for role in ROLES], 1 / 6)
        return e, least("matrix size", [t.size(0), t.size(1), t.size(2) / k])

    return assembly


def shared(t, batches=10**12):
    e = [
        lambda role: t.level(4, role),
        lambda role: t.level(3, role),
        lambda role: t.leaves(role=role),
    ]
    stacks = [e[:1], e[:2], e, e[1:], e[2:]]
    rounds = [ob.least(sum(each(role) for each in stack) for role in ROLES) for stack in stacks]
    s = rounds.pop(2)
    return root(t) + (1 - 2 / batches) * s + sum(rounds) / batches, mean_size(t)


@pytest.mark.parametrize(
    ("problem", "assembly", "bound"),
    [
        ({"level": 3}, levels(3), 2.3712754),
        ({"level": 4}, levels(4), 2.371154),
        ({"level": 2, "k": 2}, levels(2, k=2), 3.2554693),
        ({"level": 4}, shared, 2.370992),
        ({"level": 3}, pooled, 2.3711146),
    ],
)
def test_each_theorem_reaches_its_own_value(problem, assembly, bound):
    point = ob.search(**problem, assembly=assembly)
    assert bound - 1e-6 < point.omega <= bound
    assert assembly(point.totals) == pytest.approx((point.e_total, point.m_total), abs=1e-12)


@pytest.mark.parametrize(
    "case", ["level3-asymmetric", "level3-swap-k2", "level4-orbits", "level4-shared"]
)
def test_the_totals_are_those_of_the_literal_program(case):
    path = CASES / f"{case}.json"
    point = ob.load(path)
    batches = load(path).get("batches", 10**12)
    written = (lambda t: shared(t, batches)) if "shared" in case else levels(point.level, point.k)
    same = ob.search(start=point, assembly=written, recipe=recipe({"steps": 0}))
    assert same.extraction == "assembly" and same.omega == pytest.approx(point.omega, abs=1e-11)


def test_minima_nest_and_numbers_add():
    def nested(t):
        inner = 2 * ob.least(t.leaves(axis=0), t.leaves(axis=1) - 0.25) + 1
        return root(t) + ob.least(
            inner, 3 - t.size(1), numpy.float64(2) * t.size(0)
        ) / 2, mean_size(t)

    point = ob.search(level=2, assembly=nested)
    assert nested(point.totals) == pytest.approx((point.e_total, point.m_total), abs=1e-12)
    point.save("p.json")
    assert load("p.json")["axes"] == "none"


def test_a_conjecture_is_never_passed_off_as_proved():
    point = ob.search(level=3, assembly=pooled, target=2.3712)
    point.save("p.json")
    again = ob.load("p.json")
    assert again.omega == pytest.approx(point.omega, abs=1e-13) and "unproved" in repr(again)
    with pytest.raises(ob.Refused, match="conjecture"):
        ob.certify(again)
    with pytest.raises(ob.BadInput, match="no place"):
        again.save("p.mat")
    assert "conjecture" in error("certify", "p.json", code=1)
    printed = run("optimize", "--from", "p.json").stdout
    assert "Ω = 2.371114" in printed and "unproved" in printed and "certify" not in printed
    assert "unproved" in report("optimize", "--from", "p.json", "--evaluate")["theorem"]
    assert ob.certify(ob.search(start=again, extraction="levels")).omega > 2.37127

    ob.certify(ob.search(level=3)).save("c.json")
    forged = {**load("c.json"), **{key: load("p.json")[key] for key in ("extraction", "assembly")}}
    assert "[layout]" in error("verify", save(forged, "forged.json"), code=1)
    Path("bad.json").write_text(Path("p.json").read_text().replace("size[0]", "size[7]"))
    assert "size[7]: is no total" in error("optimize", "--from", "bad.json")


@pytest.mark.parametrize(
    ("e_total", "message"),
    [
        (lambda t: t.size(0) * t.size(1), "multiply two totals"),
        (lambda t: 1 / t.size(0), "divide by a total"),
        (lambda t: 1 - root(t), "subtract a minimum"),
        (lambda t: min(t.size(0), t.size(1)), "omegabound.least"),
        (lambda t: t.size(0) == 1, "compare totals"),
        (lambda t: math.log(t.size(0)), "apply a function"),
        (lambda t: t.size(0) + "1", "compute with '1'"),
        (lambda t: t.size(0) * math.nan, "nan"),
        (lambda t: t.level(4, 0), "program of level 3"),
        (lambda t: t.root(0, region=0), "region must be from 1 to 6"),
        (lambda t: t.leaves(), "either axis= or role="),
        (lambda t: t.leaves(axis=0) + t.leaves(role=0), "not both"),
        (lambda t: ob.least(root(t) + root(t), 0), "1000 branches"),
        (lambda t: ob.least([]), "at least one"),
    ],
)
def test_what_cannot_be_expressed(e_total, message):
    with pytest.raises((TypeError, ob.BadInput), match=message):
        ob.search(level=3, assembly=lambda t: (e_total(t), mean_size(t)))


def test_an_assembly_with_no_matrix_size():
    with pytest.raises(ob.BadInput, match="M_total"):
        ob.search(level=2, assembly=lambda t: (root(t), -t.size(0)))


@pytest.mark.parametrize("branch", ROLES)
@pytest.mark.parametrize("minimum", ["root region 1", "level 3 region 1", "level 2", "matrix size"])
def test_multipliers_against_finite_differences(minimum, branch):
    point = ob.load(CERTIFICATES / "level3.json.zst")

    def optimum(bits):
        assembly = levels(3, gain=lambda name, b: bits * ((name, b) == (minimum, branch)))
        return ob.search(start=point, assembly=assembly).omega

    slope = (optimum(-1e-3) - optimum(1e-3)) / 2e-3
    assert point.explain().multipliers[minimum][branch] == pytest.approx(slope, abs=1e-3)


def entropy(p):
    return -sum(x * math.log2(x) for x in p if x > 0)


def test_the_losses_against_a_sum_by_hand():
    point = ob.load(CASES / "level2-q6.json")
    marginals = eta_y = 0
    for block in point.root:
        x, y, z = [(0, 1, 2), (0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 0, 1), (2, 1, 0)][
            block.region - 1
        ]
        marginals += block.weight * entropy(numpy.bincount(block.shapes[:, x], block.alpha))
        pools = {}
        for i, (s, alpha, child) in enumerate(
            zip(block.shapes, block.alpha, block.children, strict=True)
        ):
            node = point.node(child)
            if node.mu is not None:
                beta = [node.mu, 1 - 2 * node.mu, node.mu] if s[y] == 2 else [0.5, 0.5]
            else:
                beta = [1] if s[y] == 0 else node.beta[:: 1 if y == s.nonzero()[0][0] else -1]
            key = s[y] if s[z] else -1 - i
            pools[key] = pools.get(key, 0) + alpha * numpy.array(beta)
        eta_y += block.weight * sum(p.sum() * entropy(p / p.sum()) for p in pools.values())
    losses = point.explain().losses["root"]
    assert losses[:2] == pytest.approx([marginals - point.totals.root(0), eta_y], abs=1e-12)


def test_the_difference_of_two_points_adds_up():
    three, two = (ob.load(CERTIFICATES / f"level{n}.json.zst") for n in (3, 2))
    terms = three.difference(two)
    assert terms["omega"] == three.omega - two.omega
    assert terms["E_G"] + terms["E_3"] + terms["E_2"] == pytest.approx(terms["E_total"])
    assert terms["eta_Y at level 3"] == three.explain().losses[3][1] > 0
    assert not any(three.difference(three).values())
