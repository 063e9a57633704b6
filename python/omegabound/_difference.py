"""The difference of two points' omega, split among the minima of an assembly.

Omega is (N - E) / M, where N = 2^(level - 1) log2(q + 2), E is E_total and M is M_total. With a
prime for the other point,

    omega - omega' = ((N - N') - (E - E') - omega' (M - M')) / M.

This is exact, and linear in the differences. E and M are sums of minima, so each minimum has its
own part of it. The other point may have another assembly. So we take our minima at its totals, and
what they add up to there, less its own E' and M', makes one more part.
"""

import math

from omegabound import _core
from omegabound._errors import BadInput


def omega_difference(ours: _core.Point, theirs: _core.Point) -> dict[str, float]:
    program = ours.program
    if theirs.program.level != program.level:
        raise BadInput(
            f"points of levels {program.level} and {theirs.program.level} have different totals,"
            " so no assembly fits both; difference() compares them in the paper's terms"
        )

    def in_omega(bits: float, *, of_size: bool) -> float:
        """What so many more bits of M_total, or else of E_total, add to omega."""
        return -bits * (theirs.omega if of_size else 1) / ours.m_total + 0.0  # Never -0.0.

    at_ours = _core.minima_at(program, ours.totals())
    at_theirs = _core.minima_at(program, theirs.totals())
    parts = {
        here.name: in_omega(here.bits - there.bits, of_size=here.is_matrix_size)
        for here, there in zip(at_ours, at_theirs, strict=True)
    }
    more_e = sum(each.bits for each in at_theirs if not each.is_matrix_size) - theirs.e_total
    more_m = sum(each.bits for each in at_theirs if each.is_matrix_size) - theirs.m_total
    parts["assembly"] = in_omega(more_e, of_size=False) + in_omega(more_m, of_size=True)
    more_n = 2 ** (program.level - 1) * math.log2((program.q + 2) / (theirs.program.q + 2))
    parts["q"] = more_n / ours.m_total
    return parts
