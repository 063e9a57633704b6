"""Why a bound is what it is."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Explanation:
    """Multipliers, losses and masses. All are floating point, and none is proved.

    The first two are by the name of a minimum, with an entry for each branch. Where regions are
    images of each other, one minimum stands for all of them. The next two are by level, or by
    "root", with an entry for each role: the max-entropy penalty P, and the two terms eta.
    """

    branches: dict[str, NDArray[np.float64]]
    """In bits."""
    multipliers: dict[str, NDArray[np.float64]]
    """How far omega falls for a bit gained in each branch."""
    losses: dict[int | str, NDArray[np.float64]]
    """In bits."""
    costs: dict[int | str, NDArray[np.float64]]
    """The losses in units of omega: each bit times its branch's multiplier."""
    masses: dict[tuple[int, ...], float]
    """By shape, in the whole tree."""
    unsettled: float
    """About how far one step could still lower omega. The multipliers hold if this is small."""
