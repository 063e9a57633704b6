"""Dicts and vectors as the contents of a file, so that the readers of files check them too."""

import io
import json
import math
import os
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from omegabound._errors import BadInput

# No file of a point is like this: one short line of text, which does not open as JSON does.
_LIKE_A_PATH = re.compile(rb"(?![{\[])[^\x00-\x1f]{1,255}")


def is_path(data: bytes) -> bool:
    """Whether the bytes are the name of a file, as `os.fsencode` gives it, and not its contents."""
    return _LIKE_A_PATH.fullmatch(data) is not None or os.path.lexists(data)


def of_dict(name: str, document: Mapping[str, Any]) -> bytes:
    """As JSON. Messages call the document `name`."""
    try:
        return json.dumps(document, default=_plain, allow_nan=False).encode()
    except TypeError as error:
        raise TypeError(f"{name}: {error}") from None
    except ValueError as error:
        raise BadInput(f"{name}: {_why_not_json(document, error)}") from None


def of_vector(vector: object) -> bytes:
    """As NumPy's file of one array."""
    try:
        array = np.asarray(vector)
        if array.dtype.kind in "OU":  # Such as Fractions, or decimals in strings.
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise BadInput(f"the vector: is no flat list of numbers: {error}") from None
    if array.dtype.kind not in "fiu":
        raise TypeError(f"the vector must hold real numbers, not {array.dtype}")
    file = io.BytesIO()
    np.save(file, array.astype(np.float64) if array.itemsize > 8 else array)
    return file.getvalue()


def _plain(value: object) -> object:
    """What to write for a value that the json module does not know."""
    if isinstance(value, np.floating):
        return float(value)
    if isinstance(value, np.ndarray | np.integer | np.bool_):
        return value.tolist()
    if isinstance(value, Fraction | Decimal):
        return str(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"expected numbers, strings, lists and dicts, not {type(value).__name__}")


def _why_not_json(document: Mapping[str, Any], error: ValueError) -> str:
    """The json module does not say where a number is that it cannot write."""
    try:
        return next(_numbers_not_finite(document, ""), str(error))
    except RecursionError:
        return "holds itself"


def _numbers_not_finite(value: object, place: str) -> Iterator[str]:
    if isinstance(value, Mapping):
        for key, member in value.items():
            yield from _numbers_not_finite(member, f"{place}.{key}" if place else str(key))
    elif isinstance(value, np.ndarray):
        yield from _numbers_not_finite(value.tolist(), place)
    elif isinstance(value, list | tuple):
        for index, entry in enumerate(value):
            yield from _numbers_not_finite(entry, f"{place}[{index}]")
    elif isinstance(value, float | np.floating) and not math.isfinite(value):
        yield f"{place}: {value} is not a finite number"
