"""Points, certificates and exceptions pickle and copy, and so come back from a process pool."""

import copy
import json
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import pytest
from support import CERTIFICATES, unpacked

import omegabound as ob


def with_halved_size(t):
    return t.root(0), (t.size(0) + t.size(1)) / 2


def refuse(progress):
    raise ob.Refused("enough")


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as workers:
        yield workers


def test_a_pool_searches_and_certifies(pool):
    point = pool.submit(ob.search, level=2, k="1/3", target=2.1).result()
    assert point.omega <= 2.1 and point.ending == "target"
    certificate = pool.submit(ob.certify, point).result()
    assert bytes(certificate) == bytes(ob.certify(point))
    assert pool.submit(ob.search, start=point).result().omega < point.omega


def test_a_workers_error_comes_back_with_its_point(pool):
    with pytest.raises(ob.Refused, match="enough") as raised:
        pool.submit(ob.search, level=2, on_progress=refuse).result()
    assert raised.value.point.level == 2 and raised.value.point.ending == "stopped"
    assert copy.deepcopy(raised.value).point.omega == raised.value.point.omega
    with pytest.raises(ob.BadInput, match="level must be from 2 to 5"):
        pool.submit(ob.search, level=9).result()


@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
def test_a_point_comes_back_whole(protocol):
    point = ob.search(level=2)
    assert point.totals.size(0) > 0 and point.root  # What these cache is no obstacle.
    again = pickle.loads(pickle.dumps(point, protocol))
    assert again.to_dict() == point.to_dict() and again.ending == "finished"
    assert again.omega == pytest.approx(point.omega, abs=1e-14)


@pytest.mark.filterwarnings("ignore")  # The assembly is no theorem.
def test_a_conjecture_stays_one():
    point = ob.search(level=2, assembly=with_halved_size, recipe={"stages": [{"steps": 2}]})
    again = pickle.loads(pickle.dumps(point))
    assert again.to_dict() == point.to_dict()
    with pytest.raises(ob.Refused):
        ob.certify(again)


def test_what_never_changes_is_its_own_copy():
    certificate = ob.verify(CERTIFICATES / "level2.json.zst")
    for thing in (certificate, certificate.point):
        assert copy.copy(thing) is thing and copy.deepcopy([thing])[0] is thing


def test_an_unpickled_certificate_is_verified_again():
    document = json.loads(unpacked(CERTIFICATES / "level2.json.zst"))
    certificate = ob.verify(json.dumps(document | {"claim": "2.4"}).encode())
    pickled = pickle.dumps(certificate)
    assert pickle.loads(pickled).omega == certificate.omega
    with pytest.raises(ob.Refused, match=r"\[claim\]"):
        pickle.loads(pickled.replace(b'"claim": "2.4"', b'"claim": "2.3"'))
