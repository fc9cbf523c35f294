"""The numbers of a case that a fit varies, and the scale on which it varies them."""

import difflib
import math
import re
from dataclasses import dataclass
from typing import Any

from ingot.results import IngotError

# A temperature changes by this many kelvin for each unit of the search.
TEMPERATURE_SCALE = 100
# The search stays this far inside a key's range, whose ends may be excluded.
MARGIN = 1e-9


@dataclass(frozen=True)
class Parameter:
    """The search is in the logarithm of a positive number, and starts from zero."""

    key: str
    start: float
    unit: str
    low: float
    high: float

    @property
    def logarithmic(self) -> bool:
        return self.start > 0 and self.low >= 0

    @property
    def scale(self) -> float:
        return TEMPERATURE_SCALE if self.unit == "C" else abs(self.start) or 1

    def value(self, place: float) -> float:
        return self.start * math.exp(place) if self.logarithmic else self.start + self.scale * place

    def slope(self, place: float) -> float:
        return self.value(place) if self.logarithmic else self.scale

    def bounds(self) -> tuple[float, float]:
        if self.logarithmic:
            low, high = math.log(max(self.low / self.start, 1e-9)), math.log(min(self.high / self.start, 1e9))
        else:
            low, high = (self.low - self.start) / self.scale, (self.high - self.start) / self.scale
        return min(low + MARGIN, 0), max(high - MARGIN, 0)


def matching_keys(key: str, numbers: dict[str, Any]) -> list[str]:
    """The number at this path or, of a table, the value of each row."""
    exact = [path for path in numbers if path == key] or [path for path in numbers if path.lower() == key.lower()]
    rows = re.compile(re.escape(key) + r"((\.(time|temperature|liquid_fraction))?\[\d+\])?\[1\]", re.IGNORECASE)
    return exact or [path for path in numbers if rows.fullmatch(path) and re.search(r"\]\[1\]$", path)]


def find_parameters(keys: list[str], numbers: dict[str, Any]) -> list[Parameter]:
    parameters: list[Parameter] = []
    for key in keys:
        paths = matching_keys(key, numbers)
        if not paths:
            near = difflib.get_close_matches(key, numbers, 1)
            raise IngotError(f"--vary {key}: the case has no number or table there"
                             + (f"; did you mean {near[0]}?" if near else ".")
                             + " Give it a starting value with --set; a table must be in the case, not in a file")
        for path in paths:
            number = numbers[path]
            if number["whole"] or path in [known.key for known in parameters]:
                raise IngotError(f"--vary {key}: {path} is {'a whole number' if number['whole'] else 'given twice'}")
            low, high = (number[end] if number[end] is not None else sign * math.inf
                         for end, sign in (("low", -1), ("high", 1)))
            parameters.append(Parameter(key if len(paths) == 1 and path.lower() == key.lower() else path,
                                        number["value"], number["unit"], low, high))
    return parameters
