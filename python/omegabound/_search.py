"""The search."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from omegabound import _arguments, _core
from omegabound._assembly import Assembly, traced
from omegabound._errors import BadInput
from omegabound._point import Point, as_point

_DEFAULT_LEVEL = 4


class Progress(NamedTuple):
    """What `on_progress` is given after every step."""

    stage: int
    stages: int
    omega: float
    seconds: float


def search(
    *,
    level: int | None = None,
    q: int | Literal["auto"] | None = None,
    k: _arguments.Number | None = None,
    seed: int | None = None,
    start: Point | None = None,
    extraction: Literal["levels", "shared"] | None = None,
    assembly: Assembly | None = None,
    recipe: _arguments.FilePath | None = None,
    time_limit: float | None = None,
    target: float | None = None,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
) -> Point:
    """Search for a low bound on omega(1, k, 1), and return the best point.

    What is left out is as in `start`; with none, it is level 4, q = 5, k = 1 and the paper's
    theorem. The result is never worse than `start` is for the same problem.

    `assembly` replaces the theorem's last step by a conjecture of your own: a function from the
    `Totals` to E_total and M_total, which is run once. `recipe` is a built-in one's name, or a
    file. `time_limit` is in seconds. The search also ends once omega is at most `target`, or when
    `on_progress` returns False.

    If an exception ends it, KeyboardInterrupt included, its attribute `point` is the best so far.
    """
    if start is not None:
        as_point(start)
    if level is not None:
        level = _arguments.whole("level", level, 2, 5)
    if extraction is not None and not isinstance(extraction, str):
        raise TypeError(f"extraction must be 'levels' or 'shared', not {extraction!r}")
    if assembly is not None and extraction is not None:
        raise BadInput("an assembly takes the place of the extraction, so give only one")
    if on_progress is not None and not callable(on_progress):
        raise TypeError(f"on_progress must be a function, not {on_progress!r}")
    if time_limit is not None and _arguments.real("time_limit", time_limit) < 0:
        raise BadInput("time_limit cannot be negative")
    top_level = level or (start.level if start else _DEFAULT_LEVEL)
    core, error = _core.search(
        level,
        None if q in (None, "auto") else _arguments.whole("q", q, 1),
        q == "auto",
        None if k is None else _arguments.exact("k", k),
        extraction,
        None if assembly is None else traced(assembly, top_level),
        None if start is None else start._core,
        None if recipe is None else _arguments.path(recipe),
        None if seed is None else _arguments.whole("seed", seed, 0),
        0 if threads is None else _arguments.whole("threads", threads, 1, 1024),
        None if time_limit is None else float(time_limit),
        None if target is None else _arguments.real("target", target),
        None if on_progress is None else lambda *status: on_progress(Progress(*status)),
    )
    if error is not None:
        vars(error)["point"] = Point(core)
        raise error
    return Point(core)
