"""What a user of Python and NumPy expects to work."""

import warnings
from pathlib import Path

import numpy
import pytest
from support import CASES, CERTIFICATES, recipe, run

import omegabound as ob

ENDLESS = {"stages": [{"method": "adam", "steps": 10**9}]}
SHORT = {"stages": [{"steps": 3}]}


def averaged(t):
    root = sum(t.root(role) for role in range(3)) / 3
    leaves = sum(t.leaves(axis=axis) for axis in range(3)) / 3
    return root + leaves, sum(t.size(axis) for axis in range(3)) / 3


@pytest.fixture(scope="module")
def savable():
    certificate = ob.verify(CERTIFICATES / "level2.json.zst")
    guess = ob.search(level=2, assembly=averaged, recipe=SHORT)
    return {
        "point": certificate.point,
        "certificate": certificate,
        "conditional": ob.certify(guess, conditional=True),
    }


def test_numpy_integers_are_integers():
    two, six = numpy.int64(2), numpy.uint8(6)
    point = ob.search(level=two, q=six, k=two, seed=two, threads=two, recipe=SHORT)
    assert (point.level, point.q, point.k) == (2, 6, 2)
    assert point.node(two).mu == point.node(2).mu
    assert ob.load(CASES / "level2-q6.json", q=six).q == 6


@pytest.mark.parametrize(
    ("answer", "ending"),
    [(False, "stopped"), (numpy.False_, "stopped")]
    + [(answer, "finished") for answer in (None, 0, numpy.True_, numpy.zeros(2))],
)
def test_only_a_false_stops_a_search(answer, ending):
    assert ob.search(level=2, recipe=SHORT, on_progress=lambda now: answer).ending == ending


def test_a_point_tells_how_its_search_ended():
    point = ob.search(level=2, target=2.4)
    assert point.ending == "target"
    assert ob.search(start=point, recipe=ENDLESS, time_limit=0.05).ending == "time limit"
    assert ob.load(point.to_dict()).ending is None


def test_a_recipe_may_be_a_dict():
    stage = {"perturb": 0.1, "steps": 5}
    from_file = ob.search(level=2, recipe=recipe(stage)).to_dict()
    for given in ({"stages": [stage | {"steps": numpy.int64(5)}]}, from_file["search"]["recipe"]):
        assert ob.search(level=2, recipe=given).to_dict()["root"] == from_file["root"]
    with pytest.raises(ob.BadInput, match=r"^recipe: stages\[0\]\.stpes: a stage has no such key"):
        ob.search(level=2, recipe={"stages": [{"stpes": 5}]})
    with pytest.warns(UserWarning, match="^recipe: the key .*colour"):
        ob.search(level=2, recipe=SHORT | {"colour": 1})


def test_a_certificate_has_its_point():
    certificate = ob.verify(CERTIFICATES / "level2.json.zst")
    assert certificate.point.omega == pytest.approx(float(certificate.omega), abs=1e-12)


@pytest.mark.parametrize("k", ["0.321334", "1/3", "2"])
def test_k_is_shown_as_it_was_written(k):
    point = ob.search(level=2, k=k, recipe=SHORT)
    assert f"k = {k}," in repr(point) and f"omega(1, {k}, 1)" in repr(ob.certify(point))


def test_the_version_is_that_of_the_programs():
    assert run("verify", "--version").stdout.split()[2] == ob.__version__


@pytest.mark.parametrize(
    ("kind", "name", "held"),
    [
        ("point", "p.npy", "plain JSON"),
        ("point", "p.json.gz", "plain JSON"),
        ("point", "p.html", "plain JSON"),
        ("point", "p.npy.ZST", "plain JSON"),
        ("certificate", "c.pkl", "zstd"),
        ("certificate", "c.txt", "zstd"),
        ("conditional", "c.NPY", "zstd"),
    ],
)
def test_a_name_that_misleads_is_saved_with_a_warning(savable, kind, name, held):
    with pytest.warns(UserWarning, match=f"^{name} holds .*{held}") as caught:
        savable[kind].save(Path(name))
    assert caught[0].filename == __file__ and Path(name).stat().st_size > 0


@pytest.mark.parametrize("kind", ["point", "certificate"])
@pytest.mark.parametrize("name", ["p", "p.json", "p.json.zst", "p.mat", "p.npz.xz", "k0.5"])
def test_other_names_get_no_warning(savable, kind, name):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        savable[kind].save(name)
    assert not caught
