"""DeepMind's .npz and .npz.xz, in both directions, and the vector that their optimizer returns."""

import io
import json
import lzma
import os
import re
import resource
import subprocess
from pathlib import Path

import numpy
import pytest
import scipy.io
from deepmind import Walk, read
from support import (
    BIN,
    CASES,
    CERTIFICATES,
    FAULTS,
    error,
    evaluate,
    load,
    outside,
    report,
    run,
    save,
    slow,
    unpacked,
)


def assert_export_is_exact(source, name):
    proved = report("certify", source, "--export", name)
    walk = Walk(read(name), proved["level"])
    # Their verifier charges twice epsilon for each unit of mass, of which there is under 8.
    charge = 16 * walk.epsilon / float(proved["M_total"])
    loss = evaluate(save(walk.solution, "theirs.json")) - float(proved["omega"])
    assert abs(loss) + charge < 1e-12
    assert evaluate(name, "--q", 5) == pytest.approx(float(proved["omega"]), abs=1e-13)


@pytest.mark.parametrize("name", ["point.npz", "point.npz.xz"])
@pytest.mark.parametrize("level", [2, 3])
def test_an_export_meets_every_demand_of_their_verifier(level, name):
    assert_export_is_exact(CERTIFICATES / f"level{level}.json.zst", name)


@slow
def test_level_4_does_too():
    assert_export_is_exact(CERTIFICATES / "level4.json.zst", "point.npz.xz")


@slow
def test_a_level_4_point_with_no_two_nodes_alike():
    """It stands in for theirs: ours, unfolded, with every probability raised by its own amount."""
    run("certify", CERTIFICATES / "level4.json.zst", "--export", "ours.mat")
    values = scipy.io.loadmat("ours.mat")["params"].ravel()[27:]
    assert len(values) == 6_749_814
    noise = numpy.random.default_rng(1).uniform(1e-12, 1e-10, len(values))
    scaled = numpy.round((numpy.clip(values, 0, 1) + noise) * 2**60).astype(">i8")
    # Times 2^32, as numbers that pass 64 bits.
    rows = numpy.pad(scaled.view("u1").reshape(-1, 8), [(0, 0), (0, 4)])
    file = io.BytesIO()
    numpy.savez(
        file,
        numerators_binary=rows,
        denominators_dict_binary=numpy.array([list((2**92).to_bytes(12, "big"))], "u1"),
        denominators_indices=numpy.zeros(len(values), "u2"),
    )
    Path("theirs.npz.xz").write_bytes(lzma.compress(file.getvalue(), preset=0))

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (4 * 10**9, 4 * 10**9))

    command = [BIN / "certify", "theirs.npz.xz", "--q", "5", "--claim", "2.37116"]
    result = subprocess.run(command, preexec_fn=cap, capture_output=True, text=True)
    assert result.returncode == 0 and re.search(r"verifying \d+%", result.stderr), result.stderr
    assert unpacked("certificate.json.zst").count(b'"alpha"') == 207_906


def test_exact_zeros_are_raised():
    solution = load(CASES / "level3-zeros.json")
    for index, node in enumerate(solution["nodes"]):
        if "mu" in node:
            node["mu"] = [0, 0.5, node["mu"]][index % 3]
        if "beta" in node and sum(node["shape"]) == 4:
            node["beta"] = [
                (a + b) / 2 for a, b in zip(node["beta"], node["beta"][::-1], strict=True)
            ]
    assert_export_is_exact(save({**solution, "q": 5}, "zeros.json"), "point.npz")


def test_a_zero_in_the_alpha_of_someones_own_certificate():
    c = json.loads(unpacked(CERTIFICATES / "level2.json.zst"))
    shapes = [(x, y) for x in range(5) for y in range(5 - x)]
    alpha = c["root"][0]["alpha"]
    falling = [shapes.index(u) for u in [(0, 1), (1, 2), (2, 0)]]
    amount = min(alpha[i] for i in falling)
    for i, u in zip(falling, [(1, 0), (2, 1), (0, 2)], strict=True):
        alpha[i] -= amount
        alpha[shapes.index(u)] += amount
    assert 0 in alpha
    assert_export_is_exact(save({**c, "claim": 9}, "own.json"), "point.npz.xz")


@pytest.mark.parametrize(
    ("source", "name", "message"),
    [
        (CASES / "level3-swap-k2.json", "a.npz", "no place for k"),
        (CASES / "level4-shared.json", "a.npz.xz", "no place for shared extraction"),
        (CASES / "level4-shared.json", "a.mat", "no place for shared extraction"),
        (CASES / "level2-q6.json", "a.npy", "ends in .npz, .npz.xz or .mat"),
    ],
)
def test_what_a_layout_cannot_hold_is_refused_before_any_work(source, name, message):
    assert message in error("certify", source, "--export", name)
    assert os.listdir() == []


def test_level_5_is_refused():
    run("optimize", "--evaluate", "--level", 5, "--recipe", "small", "--out", "five.json")
    assert "level 5" in error("certify", "five.json", "--export", "a.npz")


@pytest.mark.parametrize("dtype", ["S", "U", ">U50", "V", "bytes-in-S"])
def test_every_way_of_coding_the_integers(dtype):
    numbers = list(read(str(FAULTS / "level2-accepted-by-deepmind.npz.xz")))
    # Not reduced, past 64 bits, and with either sign below the line.
    above = [x.numerator * -(10**9) for x in numbers]
    below = [x.denominator * -(10**9) for x in numbers]
    file = io.BytesIO()
    if dtype in ("V", "bytes-in-S"):
        rows = sorted(set(below))

        def column(integers):
            raw = b"".join(x.to_bytes(20, "big", signed=True) for x in integers)
            return numpy.frombuffer(raw, f"{dtype[-1]}20")

        indices = numpy.array([rows.index(x) for x in below], ">i2")
        numpy.savez(
            file,
            numerators_binary=column(above),
            denominators_dict_binary=column(rows),
            denominators_indices=indices,
        )
        Path("point").write_bytes(lzma.compress(file.getvalue()))
    else:
        above, below = (numpy.array(list(map(str, each)), dtype) for each in (above, below))
        numpy.savez_compressed(file, numerators=above, denominators=below)
        Path("point").write_bytes(file.getvalue())
    assert evaluate("point", "--q", 5) == pytest.approx(2.3743260644, abs=1e-10)


def test_their_own_point_certifies_and_improves():
    path = outside("deepmind/level2.npz")
    proved = float(report("certify", path, "--q", 5)["omega"])
    assert proved == pytest.approx(2.37432606465422, abs=1e-13)
    assert report("optimize", "--from", path, "--q", 5)["omega"] < proved - 1e-10


def as_their_optimizer_returns(level: int) -> tuple[numpy.ndarray, Walk]:
    """Our published point of that level in their optimizer's layout, and the walk over it."""
    run("certify", CERTIFICATES / f"level{level}.json.zst", "--export", "exact.npz.xz")
    walk = Walk(read("exact.npz.xz"), level)
    values = numpy.fromiter(map(float, read("exact.npz.xz")), float)
    for number, beta in enumerate(walk.betas):
        values[beta] *= 0.3 + number % 7
    bookkeeping = [0.01] * (6 * level + 2) + [1]
    return numpy.concatenate([bookkeeping, numpy.insert(values, walk.region_ends, -7)]), walk


@pytest.mark.parametrize(
    ("level", "length"), [(2, 339), (3, 25_617), pytest.param(4, 6_957_747, marks=slow)]
)
def test_the_layout_of_their_optimizer(level: int, length: int) -> None:
    vector, _ = as_their_optimizer_returns(level)
    assert len(vector) == length
    numpy.save("best.npy", vector)
    result = run("optimize", "--evaluate", "--from", "best.npy", "--q", 5, "--json")
    expected = evaluate(CERTIFICATES / f"level{level}.json.zst")
    assert json.loads(result.stdout)["omega"] == pytest.approx(expected, abs=1e-12)
    assert "best.npy:" not in result.stderr


@pytest.mark.parametrize(
    ("mass", "message"), [(0, "sums to 0"), (-1, "is negative"), (numpy.inf, "not a finite")]
)
def test_a_beta_that_no_division_can_mend(mass: float, message: str) -> None:
    vector, walk = as_their_optimizer_returns(3)
    beta = walk.betas[1]
    shift = 21 + sum(end <= beta.start for end in walk.region_ends)
    vector[beta.start + shift : beta.stop + shift] = mass
    numpy.save("best.npy", vector)
    assert message in error("certify", "best.npy", "--q", 5)


def test_a_saved_vector_in_the_layout_of_their_optimizer() -> None:
    proved = report("certify", FAULTS / "deepmind-optimizer-layout.npy", "--q", 5)
    assert float(proved["omega"]) == pytest.approx(2.3743260644, abs=1e-10)


def test_what_their_optimizer_returned_certifies_and_improves() -> None:
    path = outside("deepmind/optimizer-level3.npy")
    result = run("certify", path, "--q", 5, "--json")
    assert float(json.loads(result.stdout)["omega"]) == pytest.approx(2.372170484753, abs=1e-12)
    assert "certify:" not in result.stderr
    assert report("optimize", "--from", path, "--q", 5, "--target", "2.372")["omega"] <= 2.372


def test_the_layout_of_their_optimizer_has_k_on_the_x_axis() -> None:
    values = scipy.io.loadmat(FAULTS / "k2-on-the-x-axis.mat")["params"].ravel()
    values[:14] = 0.01
    # The multipliers of the six regions start at entry 201, and each has 16.
    numpy.save("best.npy", numpy.insert(values, range(217, 298, 16), 0))
    assert evaluate("best.npy", "--q", 5) == pytest.approx(3.2554692821, abs=1e-10)


@pytest.mark.parametrize("digits", ["%.5g", "%.5f", "%.6f"])
def test_a_vector_saved_to_few_digits_is_rescaled_with_a_note(digits: str) -> None:
    numpy.savetxt("best.txt", as_their_optimizer_returns(3)[0], digits)
    result = run("certify", "best.txt", "--q", 5, "--json")
    assert float(json.loads(result.stdout)["omega"]) == pytest.approx(2.3712753, abs=1e-4)
    assert result.stderr.count("are rescaled") == 1
