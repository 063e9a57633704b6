"""Python's threads may save to one path."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import omegabound as ob


@pytest.mark.filterwarnings("ignore:.*is kept as")
def test_threads_that_save_at_once_lose_no_point() -> None:
    points = [ob.search(level=2, q=q) for q in range(2, 10)]
    ready = threading.Barrier(len(points))

    def save(point: ob.Point) -> None:
        ready.wait()
        point.save("p.json")

    with ThreadPoolExecutor(len(points)) as pool:
        list(pool.map(save, points))
    assert sorted(ob.load(name).q for name in os.listdir()) == list(range(2, 10))
