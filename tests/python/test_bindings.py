"""What crosses between C++ and the package: names, errors, and who keeps what alive."""

import ast
import gc
import shutil
import weakref
from pathlib import Path

import pytest
from support import CASES, FAULTS

import omegabound as ob
from omegabound import _core


def test_the_stub_has_the_whole_module_and_names_every_argument():
    stub = ast.parse(Path(_core.__file__).with_name("_core.pyi").read_text())
    declared = {each.name for each in stub.body if isinstance(each, ast.ClassDef | ast.FunctionDef)}
    assert declared == {name for name in vars(_core) if not name.startswith("_")}
    for function in ast.walk(stub):
        # Only the setter of a field, which has a decorator, takes a value without a name.
        if isinstance(function, ast.FunctionDef) and not function.decorator_list:
            assert not function.args.posonlyargs, function.name


def test_a_missing_q_is_asked_for_as_python_gives_it():
    name = "as in --q 5.mat"  # The programs' hint, which must come through unchanged as a name.
    shutil.copy(FAULTS / "params-twice.mat", name)
    with pytest.raises(ob.BadInput) as raised:
        ob.load(name)
    assert str(raised.value).startswith(name) and str(raised.value).endswith("as in q=5")


def test_a_wrong_type_of_extraction_is_told_every_theorem():
    with pytest.raises(TypeError, match="extraction must be 'levels' or ") as raised:
        ob.search(extraction=1)
    assert all(repr(name) in str(raised.value) for name in _core.extraction_names())


def test_a_part_keeps_its_point_alive():
    path = CASES / "level3-swap-k2.json"
    expected = ob.load(path).root[0].alpha.tolist()
    region = ob.load(path)._core.root[0]
    gc.collect()
    assert region.alpha == expected


def test_the_point_of_a_failed_search_is_freed_with_its_exception():
    with pytest.raises(ZeroDivisionError) as raised:
        ob.search(level=2, on_progress=lambda now: 1 / 0)
    point = weakref.ref(raised.value.point)
    del raised
    gc.collect()
    assert point() is None
