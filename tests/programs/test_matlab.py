"""MATLAB files, with SciPy as the independent reader and writer."""

from pathlib import Path

import numpy
import pytest
import scipy.io
from support import CASES, CERTIFICATES, error, evaluate, outside, recipe, report, run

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
    scipy.io.savemat("short.mat", {"params": numpy.ones(10)})
    assert "--q 5" in error("certify", "short.mat")
    assert "24855 for level 3" in error("certify", "short.mat", "--q", 5)
    scipy.io.savemat("other.mat", {"x": numpy.ones(10)})
    assert "no variable `params`" in error("certify", "other.mat", "--q", 5)
    convert = ["--evaluate", "--out", "out.mat", "--from"]
    assert "no place for shared" in error("optimize", *convert, CASES / "level4-shared.json")
    assert "their mean" in run("optimize", *convert, CASES / "level2-q6.json").stderr


def test_the_outside_point():
    path = outside(TOWNSEND)
    run("certify", path, "--q", 5, "--claim", "2.3713099")
    theirs = scipy.io.loadmat(path)["params"].ravel()
    assert parameters_of(path, "--q", 5)[:117] == pytest.approx(theirs[:117], abs=1e-6)
    steps = recipe({"revive": 0.01, "temperature": 3e-5, "region_curvature": 0.001, "steps": 600})
    assert report("optimize", "--from", path, "--q", 5, "--recipe", steps)["omega"] < 2.3713
