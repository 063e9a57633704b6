"""Each condition of the specification, broken alone, is refused by name by both checkers."""

import json
from fractions import Fraction
from itertools import permutations, product
from pathlib import Path

import check_conditional
import pytest
from assemblies import as_conditional, levels_assembly
from check_certificate import RefusedError, check
from support import CASES, error, load, report, run, save

TAMPERINGS = []


def breaks(condition, base="level3-asymmetric"):
    def register(change):
        TAMPERINGS.append(pytest.param(base, change, condition, id=f"{change.__name__}-{base}"))
        return change

    return register


@pytest.fixture
def certificate(certificate_of):
    """A valid certificate, with a claim so loose that no tampering can be caught by that alone."""

    def make(base):
        solution = CASES / f"{base}.json"
        if base == "orbits":
            solution = "orbits.json"
            run("optimize", "--level", 3, "--evaluate", "--out", solution)
        if base == "shared":
            solution = "shared.json"
            run("optimize", "--extraction", "shared", "--evaluate", "--out", solution)
            save(with_one_region_each(load(solution)), solution)
        return {**load(certificate_of(solution)), "claim": "99"}

    return make


def with_one_region_each(solution):
    for index, n in enumerate(solution["nodes"]):
        if "regions" in n:
            n["regions"] = [{**n["regions"][index % 6], "weight": 1}]
    return solution


def node(c, shape):
    return next(n for n in c["nodes"] if n["shape"] == list(shape))


def block(c):
    return node(c, (2, 3, 3))["regions"][0]


def witness(c):
    return block(c)["witness"]


def add(values, index, amount):
    values[index] = str(int(values[index]) + amount)


def hexagon():
    """Indices and signs of a change to a distribution on Split(2,3,3) that keeps its marginals."""
    splits = [u for u in product(range(3), range(4), range(4)) if sum(u) == 4]
    for a, b, c in permutations(range(3)):
        yield splits.index((a, b + 1, c)), 1 if (b - a) % 3 == 1 else -1


def set_key(key, value, condition, base="level3-asymmetric", where=lambda c: c):
    def change(c):
        where(c)[key] = value

    change.__name__ = f"{key}={value}"
    breaks(condition, base)(change)


def leaf(c):
    return node(c, (1, 1, 2))


set_key("denominator", 0, "denominator")
set_key("k", 0, "k")
set_key("k", "-1/2", "k")
set_key("mu", -1, "mu", where=leaf)
set_key("mu", 5 * 10**14 + 1, "mu", where=leaf)
set_key("mu", 0.5, "layout", where=leaf)
set_key("beta", [1], "layout", where=leaf)
set_key("region", 0, "region", where=block)
set_key("region", 7, "region", where=block)
set_key("epsilon", 0, "epsilon", where=witness)
set_key("epsilon", -1, "epsilon", where=witness)
set_key("lambda0", 1000, "epsilon", where=witness)
set_key("lambda0", -1000, "epsilon", where=witness)
set_key("lambda", [[], []], "layout", where=witness)
set_key("axes", "some", "layout")
set_key("axes", "swap", "region-images")
set_key("axes", "all", "region-images", "level3-swap-k2")
set_key("claim", "-1", "claim")
set_key("k", 2, "shared-k", "shared")
set_key("batches", 1, "batches", "shared")
set_key("roles", [10**15, 0, 1], "sum", "shared", leaf)
set_key("roles", [10**15 + 1, 0, -1], "nonnegative", "shared", leaf)
set_key("roles", [10**15, 0], "length", "shared", leaf)


@breaks("sum")
def beta_off_by_one(c):
    add(node(c, (0, 4, 4))["beta"], 0, 1)


@breaks("sum")
def weight_off_by_one(c):
    add(block(c), "weight", -1)


@breaks("sum")
def root_weight_off_by_one(c):
    add(c["root"][0], "weight", 1)


@breaks("sum")
def alpha_off_by_one(c):
    add(c["root"][0]["alpha"], 0, 1)


@breaks("sum")
def no_regions(c):
    node(c, (2, 3, 3))["regions"] = []


@breaks("nonnegative")
def negative_beta(c):
    beta = node(c, (0, 4, 4))["beta"]
    beta[0], beta[1] = -1, beta[0] + beta[1] + 1


@breaks("nonnegative")
def negative_weight(c):
    first, second = c["root"][:2]
    first["weight"], second["weight"] = -1, first["weight"] + second["weight"] + 1


@breaks("length")
def beta_too_long(c):
    node(c, (0, 4, 4))["beta"].append(0)


@breaks("length")
def alpha_too_long(c):
    block(c)["alpha"].append(0)


@breaks("length")
def children_too_short(c):
    block(c)["children"].pop()


@breaks("length")
def y_too_long(c):
    witness(c)["y"].append(1)
    add(witness(c), "y_denominator", 1)


@breaks("length")
def multipliers_too_long(c):
    witness(c)["lambda"][2].append(0)


@breaks("y-positive")
def y_with_a_zero(c):
    y = witness(c)["y"]
    amount = min(int(y[index]) for index, sign in hexagon() if sign < 0)
    for index, sign in hexagon():
        add(y, index, sign * amount)


@breaks("y-sum")
def y_off_by_one(c):
    add(witness(c), "y_denominator", 1)


@breaks("marginal")
def marginal_off_by_one(c):
    add(witness(c)["y"], 0, 1)
    add(witness(c)["y"], 1, -1)
    witness(c)["epsilon"] = 10**12


def marginal_alone(axis):
    """Moves mass round a rectangle whose sides keep the marginals of the two other axes."""

    def change(c):
        shapes = [s for s in product(range(9), repeat=3) if sum(s) == 8]
        for a, b, sign in [(1, 1, 1), (1, 2, -1), (2, 1, -1), (2, 2, 1)]:
            shape = [a, b]
            shape.insert(axis, 8 - a - b)
            add(c["root"][0]["alpha"], shapes.index(tuple(shape)), sign)

    change.__name__ = f"marginal_of_axis_{axis}"
    breaks("marginal")(change)


for each_axis in range(3):
    marginal_alone(each_axis)


@breaks("child-shape")
def child_of_the_wrong_shape(c):
    block(c)["children"][0] = block(c)["children"][1]


@breaks("child-index")
def child_past_the_end(c):
    block(c)["children"][0] = len(c["nodes"])


@breaks("child-index")
def child_before_the_start(c):
    block(c)["children"][0] -= len(c["nodes"])


@breaks("cycle")
def own_child(c):
    block(c)["children"][0] = c["nodes"].index(node(c, (2, 3, 3)))


@breaks("shape")
def shape_of_no_level(c):
    c["nodes"].append({"shape": [0, 0, 5], "beta": [c["denominator"]]})


@breaks("shape")
def shape_above_the_level(c):
    c["nodes"].append({"shape": [0, 0, 16], "beta": [c["denominator"]]})


@breaks("shape")
def shape_with_a_negative_entry(c):
    c["nodes"].append({"shape": [-1, 0, 5], "beta": [c["denominator"]]})


@breaks("palindrome", "orbits")
@breaks("palindrome", "shared")
def alpha_is_no_palindrome(c):
    for index, sign in hexagon():
        add(block(c)["alpha"], index, sign)


@breaks("region-twice")
def region_listed_twice(c):
    regions = node(c, (2, 3, 3))["regions"]
    regions.append({**regions[0], "weight": 0})


@breaks("region-twice")
def root_region_listed_twice(c):
    c["root"].append({**c["root"][0], "weight": 0})


@breaks("matrix-size", "level2-q6")
def no_matrix_size(c):
    c["q"] = 1
    for n in c["nodes"]:
        if "beta" in n:
            n["beta"] = [c["denominator"]] + [0] * (len(n["beta"]) - 1)


@breaks("layout")
def missing_key(c):
    del c["axes"]


@breaks("shared-level", "orbits")
def relabel_as_shared(c):
    c.update(extraction="shared", batches=2)
    for n in c["nodes"]:
        if "mu" in n:
            n["roles"] = [c["denominator"], 0, 0]


@breaks("rounds", "shared")
def a_round_of_zero(c):
    for n in c["nodes"]:
        if "mu" in n:
            n.update(mu=0, roles=[0, c["denominator"], 0])


def assert_refused(text, condition):
    Path("tampered.json").write_text(text)
    assert error("verify", "tampered.json", code=1).endswith(f"[{condition}]\n")
    with pytest.raises(RefusedError, match=f"^{condition}$"):
        check(text.encode())


@pytest.mark.parametrize(("base", "change", "condition"), TAMPERINGS)
def test_refused_by_name(certificate, base, change, condition):
    c = certificate(base)
    change(c)
    assert_refused(json.dumps(c), condition)


# The conditions that are not those of one theorem.
OF_ANY_POINT = [
    each for each in TAMPERINGS if "shared" not in each.values[0] + each.values[1].__name__
]


@pytest.mark.parametrize(("base", "change", "condition"), OF_ANY_POINT)
def test_refused_by_name_in_a_conditional_certificate(certificate, base, change, condition):
    c = certificate(base)
    c = as_conditional(c, levels_assembly(c["level"]))
    change(c)
    message = error("verify", "--conditional", save(c, "tampered.json"), code=1)
    assert message.endswith(f"[{condition}]\n")
    with pytest.raises(RefusedError, match=f"^{condition}$"):
        check_conditional.check(Path("tampered.json").read_bytes())


@pytest.mark.parametrize("key", ['"q": ', '"epsilon": ', '"mu": '])
def test_a_duplicate_key(certificate, key):
    text = json.dumps(certificate("level2-q6")).replace(key, f"{key}1, {key}", 1)
    assert_refused(text, "layout")
    assert "duplicate key" in error("verify", "tampered.json", code=1)


def test_a_claim_just_below_the_true_value(certificate):
    c = certificate("level3-asymmetric")
    omega = Fraction(report("verify", save(c, "valid.json"))["omega_exact"])
    below = str(omega - Fraction(1, 10**15))
    assert_refused(json.dumps({**c, "claim": below}), "claim")
    run("verify", "valid.json", "--claim", omega)
    assert "[claim]" in error("verify", "valid.json", "--claim", below, code=1)
    with pytest.raises(RefusedError):
        check(Path("valid.json").read_bytes(), below)


@pytest.mark.parametrize("base", ["orbits", "shared"])
def test_the_untouched_certificates_are_valid(certificate, base):
    omega = report("verify", save(certificate(base), "valid.json"))["omega"]
    assert omega in check(Path("valid.json").read_bytes())


def test_plain_words_need_palindromes_only_for_shared_extraction(certificate):
    c = certificate("level3-axes-all")
    alpha_is_no_palindrome(c)
    run("verify", save(c, "valid.json"))

    c = certificate("level4-asymmetric")
    relabel_as_shared(c)
    assert_refused(json.dumps(c), "palindrome")
