"""An Objective with smoothed minima."""

import math
import re
from typing import Any

import numpy
import pytest
import scipy.optimize
from support import CASES, ROOT

import omegabound as ob


def test_the_manuals_descent_reaches_the_optimum() -> None:
    section = (ROOT / "docs/python.md").read_text().split("## A descent of your own")[1]
    example = re.findall(r"```python\n(.*?)```", section, re.S)[0]
    names: dict[str, Any] = {"ob": ob}
    exec(example, names)
    optimum = ob.search(level=2).omega
    assert names["f"](names["f"].logits)[0] > optimum + 1e-3
    assert float(ob.certify(names["better"]).omega) == pytest.approx(optimum, abs=1e-6)


def mean_of_roles(t: Any) -> Any:
    root = sum(t.root(role) for role in range(3)) / 3
    return root + ob.least(t.leaves(axis=a) for a in range(3)), ob.least(map(t.size, range(3)))


# At k = 2 L-BFGS-B converges slowly, as the manual says. Without smoothing it is 0.027 short.
@pytest.mark.parametrize(
    ("problem", "within"), [({"q": 6}, 1e-6), ({"assembly": mean_of_roles}, 1e-6), ({"k": 2}, 1e-4)]
)
def test_other_problems_near_their_optima(problem: dict[str, Any], within: float) -> None:
    optimum = ob.search(level=2, **problem).omega
    f = ob.Objective(ob.search(level=2, target=optimum + 0.03, **problem))
    logits = f.logits
    for smoothing in (1e-2, 1e-4, 1e-6):
        logits = scipy.optimize.minimize(
            f, logits, args=(smoothing,), jac=True, method="L-BFGS-B", tol=1e-12
        ).x
    assert f.point(logits).omega == pytest.approx(optimum, abs=within)


@pytest.mark.parametrize("case", ["level2-q6", "level3-swap-k2", "level4-shared"])
def test_smoothing_has_its_gradient_and_leaves_no_trace(case: str) -> None:
    point = ob.load(CASES / f"{case}.json")
    f = ob.Objective(point)
    smooth, gradient = f(f.logits, smoothing=0.5)
    assert smooth < point.omega - 1e-4
    step = 1e-5 * numpy.random.default_rng(1).normal(size=gradient.size)
    change = f(f.logits + step, 0.5)[0] - f(f.logits - step, 0.5)[0]
    assert change == pytest.approx(2 * step @ gradient, rel=1e-3)
    assert f(f.logits)[0] == pytest.approx(point.omega, abs=1e-10)
    for tiny in (1e-300, 5e-324):
        assert f(f.logits, tiny)[0] == pytest.approx(point.omega, abs=1e-10)


@pytest.mark.parametrize("smoothing", [-1e-9, 2, math.inf, math.nan, "1", None, True])
def test_a_wrong_smoothing_is_named(smoothing: Any) -> None:
    f = ob.Objective(ob.load(CASES / "level2-q6.json"))
    with pytest.raises((ob.BadInput, TypeError), match="smoothing"):
        f(f.logits, smoothing)
