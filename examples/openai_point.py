"""Builds OpenAI's point from its 300 integers, and certifies it.

    python examples/openai_point.py parameters.json

The point is that of "Staggered extraction for exact matrix multiplication over every field"
(github.com/openai/math), for shared extraction at level 4 with q = 5. Their file is not ours to
ship. It has five arrays of integers, a, P, p, d and z, each explained below where it is read.
Most stand for a factor F(n) = exp(n / 10000) of a probability.

docs/solution-format.md describes the dict that we fill in.
"""

import argparse
import itertools
import json
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import omegabound as ob

Shape = tuple[int, ...]
Word = tuple[int, ...]
Json = dict[str, Any]

# An order lists the three axes. In this sequence, the orders are those of regions 1 to 6.
Order = tuple[int, ...]
ORDERS: list[Order] = list(itertools.permutations(range(3)))

Q = 5
LENGTHS = {"a": 17, "P": 118, "p": 54, "d": 75, "z": 36}
# For every leaf, the share whose doubled axis takes each role.
LEAF_ROLES = (0.363761291246081, 0.472890166361139, 0.163348542392779)
# Each positive shape of level 3, with its coordinates in the order of their roles.
SHAPES_BY_ROLE = {(1, 1, 6), (1, 2, 5), (1, 3, 4), (2, 2, 4), (3, 2, 3)}
# The words of two letters, but for their order.
HALVES = [(0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2)]


def factor(n: int) -> float:
    return math.exp(n / 10_000)


def normalized(weights: Iterable[float]) -> list[float]:
    listed = list(weights)
    total = math.fsum(listed)
    return [weight / total for weight in listed]


def shapes(total: int) -> list[Shape]:
    """In lexicographic order, as splits and words are too."""
    return [(x, y, total - x - y) for x in range(total + 1) for y in range(total - x + 1)]


def splits(shape: Shape) -> list[Shape]:
    halves = shapes(sum(shape) // 2)
    return [u for u in halves if all(part <= n for part, n in zip(u, shape, strict=True))]


def words(shape: Shape) -> list[Word]:
    """Those of a zero shape's first nonzero axis."""
    total = next(n for n in shape if n > 0)
    every = itertools.product(range(3), repeat=sum(shape) // 2)
    return [word for word in every if sum(word) == total]


def read_in(order: Order, triple: Sequence[int]) -> tuple[int, ...]:
    return tuple(triple[axis] for axis in order)


def read_alphas(integers: list[int], parents: list[Shape]) -> dict[Shape, dict[Shape, float]]:
    """From P or p: the weight of each split u of each parent s.

    It has a factor for each axis, which depends on min(u, s - u) there. An even split has 1.
    """
    unread = iter(integers)
    alphas = {}
    for parent in parents:
        half = sum(parent) // 2
        factors = [
            {j: factor(next(unread)) for j in range(max(0, n - half), n // 2)} for n in parent
        ]
        alphas[parent] = {
            u: math.prod(factors[i].get(min(u[i], parent[i] - u[i]), 1) for i in range(3))
            for u in splits(parent)
        }
    return alphas


def read_leaf_masses(integers: list[int], parents: list[Shape]) -> dict[tuple[Shape, Shape], float]:
    """From d: by parent and split, the mass of the words 02 and 20 together, in millionths."""
    places = [(parent, u) for parent in parents for u in splits(parent) if max(u) == 2]
    return {place: n / 10**6 for place, n in zip(places, integers, strict=True)}


def read_betas(integers: list[int]) -> dict[Shape, dict[Word, float]]:
    """From z: the weight of each word of a zero shape of level 3, on its first greatest axis.

    Each pair of halves has a factor, and the last pair has 1. The words that differ from the pair
    only within their halves share that factor, and the pair in reverse has the same again.
    """
    unread = iter(integers)
    betas: dict[Shape, dict[Word, float]] = {shape: {} for shape in shapes(8) if 0 in shape}
    for shape, beta in betas.items():
        every_pair = itertools.combinations_with_replacement(HALVES, 2)
        pairs = [(left, right) for left, right in every_pair if sum(left + right) == max(shape)]
        factors = [factor(next(unread)) for _ in pairs[:-1]] + [1.0]
        for (left, right), weight in zip(pairs, factors, strict=True):
            ways = list(itertools.product({left, left[::-1]}, {right, right[::-1]}))
            for first, second in ways:
                beta[first + second] = beta[second + first] = weight / len(ways)
    return betas


class Builder:
    """Lays the tables out as nodes. The method for a level returns the index of a new node.

    The tables are for level-4 shapes that are sorted. So each block of level 4 has `labels`, an
    order that sorts its shape, and all shapes below it are looked up as read in that order.
    """

    def __init__(self, arrays: dict[str, list[int]]) -> None:
        lengths = {name: len(integers) for name, integers in arrays.items()}
        if lengths != LENGTHS:
            raise ValueError(f"expected arrays of the lengths {LENGTHS}, not {lengths}")
        sorted_level4 = [s for s in shapes(16) if 0 < s[0] <= s[1] <= s[2]]
        positive_level3 = [s for s in shapes(8) if 0 not in s]
        self.root_factors = [factor(n) for n in arrays["a"]]  # One for each value of a coordinate.
        self.alphas = read_alphas(arrays["P"], sorted_level4)
        self.alphas |= read_alphas(arrays["p"], positive_level3)
        self.leaf_masses = read_leaf_masses(arrays["d"], positive_level3)
        self.betas = read_betas(arrays["z"])
        self.nodes: list[Json] = []

    def solution(self) -> Json:
        alpha = normalized(math.prod(self.root_factors[n] for n in s) for s in shapes(16))
        children = [self.level4(shape) for shape in shapes(16)]
        return {
            "format": "omega-solution",
            "version": 1,
            "q": Q,
            "level": 4,
            "extraction": "shared",
            "root": [{"region": 1, "weight": 1, "alpha": alpha, "children": children}],
            "nodes": self.nodes,
        }

    def level4(self, shape: Shape) -> int:
        if 0 in shape:
            return self.add(shape, beta=normalized(Q ** word.count(1) for word in words(shape)))
        sorting = [order for order in ORDERS if read_in(order, shape) == tuple(sorted(shape))]
        blocks = []
        for labels in sorting:
            children = [self.level3(u, labels) for u in splits(shape)]
            blocks.append(self.block(shape, labels, labels, 1 / len(sorting), children))
        return self.add(shape, regions=blocks)

    def level3(self, shape: Shape, labels: Order) -> int:
        labelled = read_in(labels, shape)
        if 0 in shape:
            beta = self.betas[labelled]
            greatest_axis = labels[labelled.index(max(labelled))]
            listed = words(shape)
            if any(shape[:greatest_axis]):  # The table is for the other axis, where L is 2 - L.
                listed = [tuple(2 - letter for letter in word) for word in listed]
            return self.add(shape, beta=normalized(beta[word] for word in listed))
        by_role = next(order for order in ORDERS if read_in(order, labelled) in SHAPES_BY_ROLE)
        children = [
            self.level2(u, self.leaf_masses.get((labelled, read_in(labels, u))))
            for u in splits(shape)
        ]
        block = self.block(shape, labels, read_in(by_role, labels), 1, children)
        return self.add(shape, regions=[block])

    def level2(self, shape: Shape, mass: float | None) -> int:
        """`mass` is that of the words 02 and 20, if the shape has them."""
        if mass is None:
            return self.add(shape, beta=normalized(1 for _ in words(shape)))
        if 0 in shape:
            return self.add(shape, beta=[mass / 2, 1 - mass, mass / 2])
        return self.add(shape, mu=mass / 2, roles=LEAF_ROLES)

    def block(
        self, shape: Shape, labels: Order, roles: Order, weight: float, children: list[int]
    ) -> Json:
        weights = self.alphas[read_in(labels, shape)]
        alpha = normalized(weights[read_in(labels, u)] for u in splits(shape))
        region = ORDERS.index(roles) + 1
        return {"region": region, "weight": weight, "alpha": alpha, "children": children}

    def add(self, shape: Shape, **distributions: object) -> int:
        self.nodes.append({"shape": shape, **distributions})
        return len(self.nodes) - 1


def main() -> None:
    parser = argparse.ArgumentParser(description="Build OpenAI's point, and certify it.")
    parser.add_argument("parameters", type=Path, help="their file parameters.json")
    path = parser.parse_args().parameters
    try:
        builder = Builder(json.loads(path.read_bytes())["arrays"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        parser.error(f"cannot read OpenAI's arrays from {path}: {error!r}")
    point = ob.load(builder.solution())
    print(point)
    print(ob.certify(point))


if __name__ == "__main__":
    main()
