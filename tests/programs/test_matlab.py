"""MATLAB files, with SciPy as the independent reader and writer."""

import json
import re
from pathlib import Path

import numpy
import pytest
import scipy.io
from support import (
    CASES,
    CERTIFICATES,
    FAULTS,
    ROOT,
    error,
    evaluate,
    load,
    outside,
    recipe,
    report,
    run,
)

TOWNSEND = "W1.00_2.371310_safe_final.mat"


def parameters_of(source, *flags):
    run("optimize", "--from", source, *flags, "--evaluate", "--out", "point.mat")
    return scipy.io.loadmat("point.mat")["params"].ravel()


@pytest.mark.parametrize(("name", "length"), [("level3", 24_855), ("level4", 6_749_841)])
def test_a_round_trip_keeps_omega(name, length):
    source = CERTIFICATES / f"{name}.json.zst"
    assert len(parameters_of(source)) == length
    assert evaluate("point.mat", "--q", 5) == pytest.approx(evaluate(source), abs=1e-12)


def test_y_and_the_multipliers_are_filled_in():
    parameters = parameters_of(CERTIFICATES / "level3.json.zst")
    shapes = numpy.array([(x, y, 8 - x - y) for x in range(9) for y in range(9 - x)])
    alpha, y, multipliers = parameters[27:72], parameters[72:117], parameters[567:595]
    additive = multipliers[27] - 1 + sum(multipliers[9 * w + shapes[:, w]] for w in range(3))
    assert numpy.log(y) == pytest.approx(additive, abs=1e-12)
    for w in range(3):
        assert numpy.bincount(shapes[:, w], y - alpha) == pytest.approx(0, abs=1e-13)
    retained, size, omega = parameters[:18].sum(), parameters[18], parameters[19]
    assert retained + size * omega == pytest.approx(4 * numpy.log(7), abs=1e-12)


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("orientation", ["row", "column"])
def test_any_way_of_saving_the_vector(compressed, orientation):
    source = CERTIFICATES / "level2.json.zst"
    variables = {"note": "first", "params": parameters_of(source)}
    scipy.io.savemat("saved.mat", variables, do_compression=compressed, oned_as=orientation)
    assert float(report("certify", "saved.mat", "--q", 5)["omega"]) == pytest.approx(
        evaluate(source), abs=1e-12
    )
    Path("cut.mat").write_bytes(Path("saved.mat").read_bytes()[:-200])
    assert "cut.mat" in error("certify", "cut.mat", "--q", 5)


def test_messages_say_what_was_expected():
    assert "--q 5" in error("certify", FAULTS / "params-twice.mat")
    scipy.io.savemat("short.mat", {"params": numpy.ones(10)})
    assert "24855 for level 3" in error("certify", "short.mat", "--q", 5)
    scipy.io.savemat("other.mat", {"x": numpy.ones(10)})
    assert "no variable `params`" in error("certify", "other.mat", "--q", 5)
    convert = ["--evaluate", "--out", "out.mat", "--from"]
    assert "no place for shared" in error("optimize", *convert, CASES / "level4-shared.json")
    assert "their mean" in run("optimize", *convert, CASES / "level2-q6.json").stderr


@pytest.mark.parametrize(
    ("name", "omega", "note"),
    [
        ("k2-on-the-x-axis.mat", 3.2554692821, ""),
        ("k2-as-release-1.1-wrote-it.mat", 3.2554692821, "k on the Z axis"),
        ("entry-minus-4e-12.mat", 2.3746697176, "its stored Ω is 2.374326"),
        ("single-precision.mat", 2.3743260682, ""),
        ("octave-default-save.mat", 2.3743260644, ""),
        ("params-twice.mat", 2.3743260644, ""),
        ("level2-accepted-by-deepmind.npz.xz", 2.3743260644, ""),
    ],
)
def test_what_release_1_1_refused_or_misread(name, omega, note):
    result = run("certify", FAULTS / name, "--q", 5, "--json")
    assert float(json.loads(result.stdout)["omega"]) == pytest.approx(omega, abs=1e-10)
    assert note in result.stderr if note else "certify:" not in result.stderr


def test_our_files_have_k_on_the_x_axis():
    theirs = scipy.io.loadmat(FAULTS / "k2-on-the-x-axis.mat")["params"].ravel()
    run("certify", FAULTS / "k2-as-release-1.1-wrote-it.mat", "--q", 5, "--export", "ours.mat")
    ours = scipy.io.loadmat("ours.mat")["params"].ravel()
    # Omega, k, the weights, each alpha and y; then the leaves, after the multipliers.
    assert ours[13:201] == pytest.approx(theirs[13:201], abs=1e-9)
    assert ours[297:] == pytest.approx(theirs[297:], abs=1e-9)


def test_a_rectangular_round_trip_at_level_3():
    found = report("optimize", "--level", 3, "--k", "0.33", "--target", "2.001")
    run("certify", "solution.json", "--export", "point.mat")
    parameters = scipy.io.loadmat("point.mat")["params"]
    assert evaluate("point.mat", "--q", 5) == pytest.approx(found["omega"], abs=1e-12)
    scipy.io.savemat("single.mat", {"params": parameters.astype(numpy.float32)})
    assert report("certify", "single.mat", "--q", 5)["k"] == 0.33
    parameters[19] = 99
    scipy.io.savemat("other.mat", {"params": parameters})
    result = run("optimize", "--evaluate", "--from", "other.mat", "--q", 5)
    assert "stored Ω is 99" in result.stderr and f"{found['omega']:.8f}"[:-1] in result.stdout


def test_the_points_with_three_regions():
    expected = load(outside("vxxz/expected.json"))
    assert len(expected) == 24
    for name, entry in expected.items():
        found = report("certify", outside(f"vxxz/{name}"), "--q", 5, "--out", f"{name}.zst")
        assert float(found["omega"]) == pytest.approx(entry["omega"], abs=1e-8), name
        assert float(found["k"]) == entry["k"]


def test_the_readmes_table_of_other_peoples_points():
    rows = re.findall(r"`certify (\S+) --q 5` \| ([\d.]+)", (ROOT / "README.md").read_text())
    assert len(rows) >= 4
    for name, bound in rows:
        folder = {"l": "deepmind/", "K": "vxxz/", "W": ""}[name[0]]
        found = report(
            "certify", outside(folder + name), "--q", 5, "--claim", bound, "--out", f"{name}.zst"
        )
        assert float(found["omega"]) > float(bound) - 1e-10


def test_the_outside_point():
    path = outside(TOWNSEND)
    run("certify", path, "--q", 5, "--claim", "2.3713099")
    theirs = scipy.io.loadmat(path)["params"].ravel()
    assert parameters_of(path, "--q", 5)[:117] == pytest.approx(theirs[:117], abs=1e-6)
    steps = recipe({"revive": 0.01, "temperature": 3e-5, "region_curvature": 0.001, "steps": 600})
    assert report("optimize", "--from", path, "--q", 5, "--recipe", steps)["omega"] < 2.3713
