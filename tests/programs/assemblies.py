"""Assemblies as JSON, and points that have them."""

from fractions import Fraction

from support import CASES, load, save

REGIONS = range(1, 7)
ROLES = range(3)


def root_exponent():
    return [[{f"root[{r}][{role}]": 1} for role in ROLES] for r in REGIONS]


def levels_assembly(level, k=1):
    """The paper's section 2.4."""
    inner = [
        [{f"level[{n}][{r}][{role}]": 1} for role in ROLES]
        for n in range(3, level + 1)
        for r in REGIONS
    ]
    leaves = [{f"leaves_axis[{axis}]": 1} for axis in range(3)]
    size = [{"size[0]": 1}, {"size[1]": 1}, {"size[2]": str(1 / Fraction(k))}]
    return {"E_total": [*root_exponent(), *inner, leaves], "M_total": [size]}


def shared_assembly(batches):
    """E_G + (1 - 2 / K) S + (the other four rounds) / K, and the mean size."""

    def names(level, role):
        if level == 2:
            return [f"leaves_role[{role}]"]
        return [f"level[{level}][{r}][{role}]" for r in REGIONS]

    def a_round(levels):
        factor = 1 - Fraction(2, batches) if len(levels) == 3 else Fraction(1, batches)
        return [{name: str(factor) for n in levels for name in names(n, role)} for role in ROLES]

    rounds = [a_round(levels) for levels in ([4], [4, 3], [4, 3, 2], [3, 2], [2])]
    mean = {f"size[{axis}]": "1/3" for axis in range(3)}
    return {"E_total": [*root_exponent(), *rounds], "M_total": [[mean]]}


def every_total(level):
    """An assembly in which each total has a coefficient of its own, so that no two can swap."""
    places = ["root", *range(3, level + 1)]
    names = [f"leaves_axis[{axis}]" for axis in range(3)]
    for r in REGIONS:
        for role in ROLES:
            names.append(f"root[{r}][{role}]")
            names += [f"level[{n}][{r}][{role}]" for n in places[1:]]
            names += [f"marginal[{n}][{r}][{role}]" for n in places]
    penalties = [f"penalty[{n}][{r}]" for n in places for r in REGIONS]
    retained = {name: f"{i + 1}/1000" for i, name in enumerate(names)}
    retained |= {name: f"-{i + 1}/7" for i, name in enumerate(penalties)}
    size = {f"size[{axis}]": f"{axis + 1}/6" for axis in range(3)}
    return {"E_total": [[{**retained, "constant": "1/7"}]], "M_total": [[size]]}


def with_assembly(case, assembly, path="guess.json"):
    """A solution of data/cases, with this assembly in place of its theorem."""
    solution = load(CASES / f"{case}.json")
    return save({**solution, "extraction": "assembly", "assembly": assembly}, path)


def as_conditional(certificate, assembly):
    changes = {"format": "omega-conditional", "extraction": "assembly", "assembly": assembly}
    return {**certificate, **changes}
