"""DeepMind's layout, read and checked from its description alone, with NumPy and Fractions."""

import io
import lzma
import math
from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import islice, product
from pathlib import Path

import numpy


def read(path):
    """Each number in turn."""
    if path.endswith(".npz"):
        with numpy.load(path, allow_pickle=False) as members:
            pairs = zip(members["numerators"], members["denominators"], strict=True)
        return (Fraction(int(a), int(b)) for a, b in pairs)
    members = numpy.load(io.BytesIO(lzma.decompress(Path(path).read_bytes())), allow_pickle=False)

    def integers(name):
        return (int.from_bytes(row.tobytes(), "big", signed=True) for row in members[name])

    rows = list(integers("denominators_dict_binary"))
    pairs = zip(integers("numerators_binary"), members["denominators_indices"], strict=True)
    return (Fraction(a, rows[index]) for a, index in pairs)


@cache
def shapes(bound, total):
    return [u for u in product(*(range(b + 1) for b in bound)) if sum(u) == total]


@cache
def word_count(length, total):
    return sum(sum(word) == total for word in product(range(3), repeat=length))


class Walk:
    """Asserts each demand of their verifier, and builds the point as a solution of ours."""

    def __init__(self, numbers, level):
        self.numbers, self.nodes = iter(numbers), []
        self.taken = 0  # How many numbers have been read.
        self.region_ends = []  # For each region, `taken` just after its constant.
        self.betas = []  # Above level 2, the slice of the numbers that each one fills.
        self.epsilon = 0  # The largest, in nats.
        root = self.regions(shapes((2**level,) * 3, 2**level), at_root=True)
        assert next(self.numbers, None) is None
        self.solution = {
            "format": "omega-solution",
            "version": 1,
            "q": 5,
            "level": level,
            "root": root,
            "nodes": self.nodes,
        }

    def take(self, count):
        taken = list(islice(self.numbers, count))
        assert len(taken) == count
        self.taken += count
        return taken

    def distribution(self, count):
        taken = self.take(count)
        assert min(taken) > 0 and sum(taken) == 1
        return taken

    def witness(self, domain, alpha, y):
        multipliers = []
        for axis in range(3):
            excess = defaultdict(Fraction)
            for u, a, b in zip(domain, alpha, y, strict=True):
                excess[u[axis]] += a - b
            assert not any(excess.values())
            multipliers.append(dict(zip(sorted(excess), self.take(len(excess)), strict=True)))
        (constant,) = self.take(1)
        self.region_ends.append(self.taken)
        for u, mass in zip(domain, y, strict=True):
            additive = constant - 1 + sum(multipliers[axis][u[axis]] for axis in range(3))
            self.epsilon = max(self.epsilon, abs(math.log(mass) - additive))

    def regions(self, domain, at_root=False):
        weights = self.distribution(6) if at_root else None
        pairs = [(self.distribution(len(domain)), self.distribution(len(domain))) for _ in range(6)]
        weights = weights or self.distribution(6)
        for alpha, y in pairs:
            self.witness(domain, alpha, y)
        order = list(range(len(domain)))
        if not at_root:
            order = list(
                dict.fromkeys(i for pair in zip(order, order[::-1], strict=True) for i in pair)
            )
        listed = []
        for r in range(6):
            children = {i: self.node(domain[i]) for i in order}
            listed.append(
                {
                    "region": r + 1,
                    "weight": float(weights[r]),
                    "alpha": list(map(float, pairs[r][0])),
                    "children": [children[i] for i in sorted(children)],
                }
            )
        return listed

    def node(self, shape):
        words = word_count(sum(shape) // 2, next(x for x in shape if x))
        if sum(shape) > 4 and all(shape):
            node = {"regions": self.regions(shapes(shape, sum(shape) // 2))}
        elif sum(shape) > 4:
            self.betas.append(slice(self.taken, self.taken + words))
            node = {"beta": list(map(float, self.distribution(words)))}
        elif sorted(shape) in ([1, 1, 2], [0, 2, 2]):
            (x,) = self.take(1)
            assert 0 < x < Fraction(1, 2)
            node = (
                {"mu": float(x)} if all(shape) else {"beta": [float(x), float(1 - 2 * x), float(x)]}
            )
        else:
            node = {"beta": [1 / words] * words}
        self.nodes.append({"shape": shape, **node})
        return len(self.nodes) - 1
