"""Points that come from a dict, bytes or a vector, and not from a file."""

import json
import os
import runpy
import sys
from fractions import Fraction
from pathlib import Path

import numpy
import pytest
import scipy.io
from support import CASES, CERTIFICATES, FAULTS, ROOT, load, outside

import omegabound as ob

SMALL = CASES / "level2-q6.json"
EXAMPLE = str(ROOT / "examples/openai_point.py")


@pytest.fixture
def vector():
    ob.search(level=2, q=6).save("p.mat")
    return scipy.io.loadmat("p.mat")["params"].ravel()


@pytest.mark.parametrize("path", [SMALL, CASES / "level3-swap-k2.json"])
def test_the_dict_is_the_solution_file(path):
    point = ob.load(path)
    point.save("p.json")
    document = point.to_dict()
    assert document == load("p.json") == ob.load(document).to_dict()
    assert ob.load(document).omega == point.omega
    document["nodes"].clear()
    assert point.to_dict() == load("p.json")


@pytest.mark.parametrize("k", ["1/3", "0.321334", "1.00000000000000000001"])
def test_k_stays_exact_in_a_dict(k):
    point = ob.load(load(SMALL) | {"k": Fraction(k)})
    assert ob.load(point.to_dict()).k == Fraction(k)


def test_a_dict_may_hold_arrays_and_fractions():
    document = ob.load(SMALL).to_dict()
    document["q"] = numpy.int32(6)
    for block in document["root"]:
        block["alpha"] = numpy.array(block["alpha"])
        block["children"] = numpy.array(block["children"])
        block["weight"] = Fraction(block["weight"])
    assert ob.load(document).to_dict() == ob.load(SMALL).to_dict()


@pytest.mark.parametrize(
    ("alpha", "error", "message"),
    [
        ([1], ob.BadInput, r"root\[0\]\.alpha: has 1 entries, expected 15"),
        (numpy.ones(15), ob.BadInput, r"root\[0\]\.alpha: sums to 15"),
        (numpy.array([0, numpy.nan]), ob.BadInput, r"root\[0\]\.alpha\[1\]: nan is not a finite"),
        ({1, 2}, TypeError, "expected numbers, strings, lists and dicts, not set"),
    ],
)
def test_a_fault_in_a_dict_is_named(alpha, error, message):
    document = load(SMALL)
    document["root"][0]["alpha"] = alpha
    with pytest.raises(error, match="^the dict: " + message):
        ob.load(document)


def test_a_dict_that_holds_itself_is_bad_input():
    document = load(SMALL)
    document["root"] = [document]
    with pytest.raises(ob.BadInput, match="holds itself"):
        ob.load(document)


@pytest.mark.parametrize(
    "path", [SMALL, CERTIFICATES / "level2.json.zst", FAULTS / "params-twice.mat"]
)
@pytest.mark.parametrize("kind", [bytes, bytearray, memoryview])
def test_bytes_are_read_as_their_file_is(path, kind):
    q = 5 if path.suffix == ".mat" else None
    assert ob.load(kind(path.read_bytes()), q).to_dict() == ob.load(path, q).to_dict()


@pytest.mark.parametrize("name", [b"p.json", b"{odd}\n.json", b"\xff.json"])
def test_bytes_that_name_a_file_are_still_its_path(name):
    Path(os.fsdecode(name)).write_bytes(SMALL.read_bytes())
    assert ob.load(path=name).omega == ob.load(SMALL).omega


def test_bytes_that_cannot_be_read_say_how_they_were_taken():
    with pytest.raises(ob.BadInput, match="^missing.json: "):
        ob.load(b"missing.json")
    for data in (b"", SMALL.read_bytes()[:100]):
        with pytest.raises(ob.BadInput, match="^the bytes: "):
            ob.load(data)
    with pytest.raises(ob.BadInput, match="^the bytes: is for q = 6, not 5"):
        ob.load(SMALL.read_bytes(), q=5)


def test_a_vector_is_read_as_its_file_is(vector):
    expected = ob.load("p.mat", q=6).to_dict()
    strided = numpy.repeat(vector, 2)[::2]
    for given in (vector, vector[:, None], strided, list(vector), tuple(map(Fraction, vector))):
        assert ob.load(given, q=6).to_dict() == expected
    with pytest.warns(UserWarning, match="^the vector: its stored Ω") as caught:
        ob.load(vector, q=5)
    assert caught[0].filename == __file__


def test_a_fault_in_a_vector_is_named(vector):
    with pytest.raises(ob.BadInput, match="as in q=5$"):
        ob.load(vector)
    with pytest.raises(ob.BadInput, match="has 7 entries"):
        ob.load(vector[:7], q=6)
    with pytest.raises(ob.BadInput, match="no flat list of numbers"):
        ob.load([[1, 2], [3]], q=6)
    with pytest.raises(TypeError, match="real numbers"):
        ob.load(vector + 1j, q=6)


def test_the_example_certifies_openais_point(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [EXAMPLE, str(outside("openai/parameters.json"))])
    runpy.run_path(EXAMPLE, run_name="__main__")
    assert "<Certificate: omega(1, 1, 1) <= 2.371054886006877>" in capsys.readouterr().out


def test_the_example_makes_a_point_of_any_300_integers():
    example = runpy.run_path(EXAMPLE)
    arrays = {name: list(range(length)) for name, length in example["LENGTHS"].items()}
    point = ob.load(example["Builder"](arrays).solution())
    assert point.extraction == "shared" and 2.3711 < point.omega < 4


def test_the_example_names_a_short_array(monkeypatch, capsys):
    Path("short.json").write_text(json.dumps({"arrays": {"a": [1]}}))
    monkeypatch.setattr(sys, "argv", [EXAMPLE, "short.json"])
    with pytest.raises(SystemExit):
        runpy.run_path(EXAMPLE, run_name="__main__")
    assert "expected arrays of the lengths" in capsys.readouterr().err
