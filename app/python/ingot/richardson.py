"""From three results, each twice as fine as the last, to the error of one of them."""

import math
from dataclasses import dataclass
from typing import Optional

MOST_ORDER = 2  # that of the method
# Under this order, differences shrink too slowly to be carried on to a limit.
LEAST_ORDER = 0.5
# A change under this share of the value is lost among the solvers' own errors.
NEGLIGIBLE = 1e-3
# Changes of opposite sign under this share scatter about the limit.
SCATTER = 1e-2
# So do any under this share between tolerances, as fronts cross cells at other moments of a step.
STEP_SCATTER = 2e-2


@dataclass(frozen=True)
class Estimate:
    order: Optional[float]
    error: Optional[float]  # None where it is not converging
    converging: bool
    changes: tuple[float, float]  # from the coarse to the middle run, and from that to the fine one


def estimate(first: float, second: float, scale: float, of_middle: bool, most_order: int = MOST_ORDER) -> Estimate:
    """Richardson's extrapolation. No order beyond that of the method is trusted."""
    order = math.log2(first / second) if first * second > 0 else None
    changes = (first, second)
    if order is not None and order >= LEAST_ORDER:
        rest = abs(second) / (2**min(order, most_order) - 1)
        return Estimate(order, rest + abs(second) * of_middle, True, changes)
    small = scale * (STEP_SCATTER if of_middle else SCATTER if first * second < 0 else NEGLIGIBLE)
    if max(abs(first), abs(second)) <= small or abs(second) < abs(first) / 2**MOST_ORDER:
        return Estimate(order, abs(first) + abs(second), True, changes)
    return Estimate(order, None, False, changes)
