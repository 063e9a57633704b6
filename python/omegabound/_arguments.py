"""Checks of arguments, so that a wrong one is named before it reaches C++."""

import math
import numbers
import operator
import os
from decimal import Decimal
from fractions import Fraction

from omegabound._errors import BadInput

Number = int | float | str | Fraction | Decimal
FilePath = str | os.PathLike[str]


def whole(name: str, value: object, least: int, greatest: int = 2**63 - 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    number = operator.index(value)
    if not least <= number <= greatest:
        raise BadInput(f"{name} must be from {least} to {greatest}, not {number}")
    return number


def real(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if math.isnan(value):
        raise BadInput(f"{name} is not a number")
    return float(value)


def exact(name: str, value: object) -> str:
    """A float means the decimal that Python shows for it."""
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
        raise TypeError(f"{name} must be a number, or a string such as '3/2', not {value!r}")
    return str(value)


def path(name: FilePath | bytes) -> bytes:
    encoded = os.fsencode(name)
    if b"\0" in encoded:
        raise BadInput("a path cannot hold a null character")
    return encoded
