"""What a report needs to know of a run's case, and that its snapshots do not hold."""

import re
from typing import Optional

# The solute of each binary preset, and its eutectic concentration, which tells that the case is still of that system.
BINARIES = {"Al-4.5Cu": ("Cu", 33.2), "Fe-C": ("C", 4.96), "Pb-18Sn": ("Sn", 61.9), "Pb-48Sn": ("Sn", 61.9),
            "Sn-10Pb": ("Pb", 38.1)}


class ResolvedCase:
    """The text of case.yaml as ingot writes it: one key on a line, and two spaces for each level."""

    def __init__(self, text: str) -> None:
        self.values: dict[str, str] = {}  # by keys such as "time.end"; lists of maps are not read
        path: list[str] = []
        for indent, key, value in re.findall(r"^( *)(\w+):(.*)$", text, re.MULTILINE):
            if len(indent) // 2 <= len(path):
                path[len(indent) // 2:] = [key]
                self.values[".".join(path)] = value.strip()

    def number(self, key: str) -> Optional[float]:
        try:
            return float(self.values[key])
        except (KeyError, ValueError):
            return None

    @property
    def is_strand(self) -> bool:
        return self.values.get("pull", "0") != "0"

    @property
    def seeks_steady_state(self) -> bool:
        return self.values.get("time.end") == "steady"

    @property
    def density_ratio(self) -> float:
        """The solid's over the liquid's."""
        solid, liquid = (self.number(f"alloy.density.{phase}") for phase in ("solid", "liquid"))
        return solid / liquid if solid and liquid else 1

    @property
    def symmetry_planes(self) -> list[str]:
        """The names of those walls. The axis of a round casting is not one."""
        axes = "y" if self.values.get("domain.geometry") == "axisymmetric" else "xyz"
        walls = [f"{axis}_{end}" for axis in axes for end in ("min", "max")]
        return [wall for wall in walls if self.values.get(f"boundaries.{wall}.flow") == "symmetry"]

    @property
    def solute_name(self) -> str:
        """That of a binary alloy, for which the results have none."""
        name, eutectic = BINARIES.get(self.values.get("alloy.preset", ""), ("solute", None))
        return name if self.number("alloy.eutectic_concentration") == eutectic else "solute"
