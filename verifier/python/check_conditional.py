#!/usr/bin/env python3
"""A second checker of conditional certificates, from docs/conditional.md.

Usage: check_conditional.py CERT [--claim X]
Exits 0 if the inequality holds, 1 if the file is refused, 2 if it cannot be read.

It proves nothing about omega. It needs check_certificate.py beside it, which checks the point.
"""

from __future__ import annotations

import json
import sys
from collections import defaultdict
from fractions import Fraction
from itertools import product
from math import ceil, floor
from typing import Any, NoReturn

import check_certificate as ordinary
from check_certificate import REGIONS, Beta, Json, Shape, Totals, at, exact, listed, need

Formula = list[list[dict[str, Fraction]]]  # A sum of minima of branches: a coefficient by name.


def read_formula(value: object) -> Formula:
    formula = [
        [{name: branch.read(name, exact) for name in branch} for branch in ordinary.objects(each)]
        for each in listed(value)
    ]
    need(all(formula), "layout")  # A minimum needs a branch.
    return formula


def no_theorem(*_: object) -> NoReturn:
    raise ordinary.RefusedError("conditional")


class ConditionalChecker(ordinary.Checker):
    def __init__(self, file: Json) -> None:
        assembly = file.read("assembly", ordinary.an_object)
        with at("assembly"):
            assembly.has_just("E_total", "M_total")
            self.formulas = {key: assembly.read(key, read_formula) for key in assembly}
        branches = [b for formula in self.formulas.values() for each in formula for b in each]
        stand_in = ordinary.Theorem(
            citation="",
            needs_palindromes=False,
            leaves_choose_roles=any(n.startswith("leaves_role[") for b in branches for n in b),
            read_parameters=lambda checker, file: {},
            assemble=no_theorem,
        )
        super().__init__(file, {"assembly": stand_in})

    def block(self, index: int, region: Json, domain: list[Shape]) -> list[Beta]:
        """Also adds the entropy of each of alpha's marginals."""
        beta = super().block(index, region, domain)
        alpha = region.read("alpha", ordinary.wholes)
        weight = Fraction(region.read("weight", ordinary.whole), self.unit)
        order = REGIONS[region.read("region", ordinary.whole) - 1]
        place = "root" if index < 0 else sum(self.shapes[index])
        for role, axis in enumerate(order):
            marginal: dict[int, int] = defaultdict(int)
            for u, mass in zip(domain, alpha):
                marginal[u[axis]] += mass
            entropy = ordinary.entropy(marginal.values())[0]
            self.adds[index]["H", place, order, role] = weight * entropy
        return beta

    def named_totals(self, totals: Totals) -> dict[str, Fraction]:
        """In the whole tree: an upper bound on each penalty, and a lower bound on the others."""
        named = {f"size[{w}]": size for w, size in enumerate(self.over_images(totals, "M"))}
        for w, by_axis in enumerate(self.over_images(totals, "E2")):
            if self.theorem.leaves_choose_roles:
                named[f"leaves_role[{w}]"] = totals["E2", w]
            else:
                named[f"leaves_axis[{w}]"] = by_axis

        def mean(kind: str, place: Any, order: Shape, role: int) -> Fraction:
            images = [tuple(g[w] for w in order) for g in self.group]
            return Fraction(sum(totals[kind, place, image, role] for image in images), len(images))

        places = [("root", "root"), *((n, 2**n) for n in range(3, self.level + 1))]
        for (level, place), (number, order) in product(places, enumerate(REGIONS, 1)):
            retained = "root" if level == "root" else f"level[{level}]"
            for role in range(3):
                named[f"{retained}[{number}][{role}]"] = mean("E", place, order, role)
                named[f"marginal[{level}][{number}][{role}]"] = mean("H", place, order, role)
            # The first role's bound is this very bound on its marginal, less an upper one on P.
            penalty = mean("H", place, order, 0) - mean("E", place, order, 0)
            named[f"penalty[{level}][{number}]"] = penalty
        return named


def branch_below(branch: dict[str, Fraction], named: dict[str, Fraction]) -> Fraction:
    value = branch.get("constant", Fraction(0))
    for name, coefficient in branch.items():
        if name != "constant":
            need(name in named, "layout", "assembly", name)
            is_penalty = name.startswith("penalty[")
            need(coefficient <= 0 if is_penalty else coefficient >= 0, "direction", name)
            value += coefficient * named[name]
    return value


def check(data: bytes, claim: str | None = None) -> str:
    """Return what is shown, or raise RefusedError."""
    file = ordinary.read_file(data, "omega-conditional")
    checker = ConditionalChecker(file)
    named = checker.named_totals(checker.totals())
    below = {
        key: sum((min(branch_below(b, named) for b in each) for each in formula), Fraction(0))
        for key, formula in checker.formulas.items()
    }
    need(below["M_total"] > 0, "matrix-size", "M_total")
    least = max((checker.needed() - below["E_total"]) / below["M_total"], Fraction(0))
    need(least <= file.read("claim", exact), "claim", "claim")
    need(claim is None or least <= exact(claim), "claim", "--claim")
    return "\n".join(
        [
            f"conditional: the inequality holds at Omega = {ordinary.decimal(least, 15, ceil)}",
            "  This bounds an exponent only if the assembly is a theorem.",
            f"  assembly: {json.dumps(file['assembly'])}",
            *(f"  {key} >= {ordinary.decimal(x, 15, floor)}" for key, x in below.items()),
        ]
    )


if __name__ == "__main__":
    sys.exit(ordinary.main(check, "Check the inequality of a conditional certificate."))
