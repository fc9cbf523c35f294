"""The fields that are drawn: their values in the units of their labels, and their colour scales."""

from typing import Callable

import numpy as np

from ingot.criteria import ends_as_eutectic
from ingot.figures.style import MM, SCALES, Scale, robust_scale
from ingot.results import CAVITY, OVERFULL, POROUS, Array, Snapshot, of_solute

FREEZING_FIELDS = [
    "solidification_time", "local_solidification_time", "thermal_gradient", "cooling_rate",
    "front_speed", "niyama", "eutectic_fraction", "mushy_rayleigh", "dendrite_arm_spacing", "equiaxed",
]
DEFECT_FIELDS = ["microporosity", "hot_tearing"]
LEAST_POROSITY = 0.1  # vol%; less would show only what the solvers leave
POROSITY_BESIDE_CAVITY = 10  # vol%; on the scale of a riser's pipe, porous metal would look sound
LEAST_MICROPOROSITY = 0.01  # vol%
EVEN_TEMPERATURE = 1e-3  # K; a smaller range would show only rounding
LEAST_SCALES = {"eutectic_fraction": 0.01, "equiaxed": 1, "free_solid": 0.01, "hot_tearing": 0.5}


class Fields:
    """Those of some cells of a snapshot. `stored` reads these cells of a dataset."""

    def __init__(self, snapshot: Snapshot, stored: Callable[[str], Array]) -> None:
        self.snapshot = snapshot
        self._stored = stored
        self._read: dict[str, Array] = {}

    def unmasked(self, name: str) -> Array:
        if name.startswith("segregation"):
            solute = name.partition("_")[2]
            return self.unmasked(of_solute("concentration", solute)) - self.snapshot.nominal_of(solute)
        if name == "metal_temperature":
            return np.where(self.unmasked("metal") == 1, self.unmasked("temperature"), np.nan)
        if name == "speed":
            return np.asarray(MM * np.linalg.norm(self.unmasked("velocity"), axis=-1))
        if name == "swirl":
            return MM * self.unmasked("velocity")[..., 2]
        if name not in self._read:
            self._read[name] = SCALES.get(name, 1.0) * self._stored(name)
            if name == "hot_tearing":
                self._read[name] = np.where(ends_as_eutectic(self.snapshot, self.unmasked), np.nan, self._read[name])
        return self._read[name]

    def void(self) -> Array:
        """The porosity as a share of each cell."""
        return self.unmasked("porosity") / SCALES["porosity"]

    def without_voids(self, name: str, most_void: float) -> Array:
        values = self.unmasked(name)
        if "porosity" not in self.snapshot.names or name in ("porosity", "metal", "region", "velocity"):
            return values
        return np.where(self.void() > most_void, np.nan, values)

    def field(self, name: str) -> Array:
        """NaN in cavities."""
        return self.without_voids(name, CAVITY)

    def for_scale(self, name: str) -> Array:
        """Only the values of sound metal, if there is any. What a drained cell keeps is far from the rest."""
        sound = self.without_voids(name, POROUS)
        return sound if np.isfinite(sound).any() else self.field(name)

    def telling(self, names: list[str]) -> list[str]:
        """Those fields that are somewhere neither unknown nor zero."""
        return [name for name in names if name in self.snapshot.names and np.nan_to_num(self.field(name)).any()]


def segregation_fields(snapshot: Snapshot) -> list[str]:
    return [of_solute("segregation", solute) for solute in list(snapshot.solutes) or [""]] * snapshot.has_solute


def scale_for(name: str, values: Array) -> Scale:
    if name == "liquid_fraction":
        return Scale(0, 1, "Blues")
    most = float(np.nan_to_num(np.abs(values)).max())
    if name == "porosity":
        most = POROSITY_BESIDE_CAVITY if most > SCALES[name] * CAVITY else max(most, LEAST_POROSITY)
        overfull = (values <= -SCALES[name] * OVERFULL).any()
        scale = Scale(-most, most, "PuOr_r") if overfull else Scale(0, most, "Oranges")
        return scale.marked_for(values, slack=OVERFULL * SCALES[name] / most)
    if name == "microporosity":
        return Scale(0, max(most, LEAST_MICROPOROSITY), "Oranges")
    if name in ("speed", "eddy_viscosity"):
        return Scale(0, max(most, 1e-9), "YlOrBr")
    if name == "swirl":
        return Scale(-max(most, 1e-9), max(most, 1e-9), "PuOr_r")
    if name == "burnt":
        return Scale(0, 1, "viridis")
    if name.startswith(("segregation", "mushy_rayleigh")):
        return robust_scale(values, "RdBu_r", centred=True)
    if name.endswith("temperature"):
        scale = robust_scale(values, "coolwarm")
        even = scale.high - scale.low < EVEN_TEMPERATURE
        return Scale(scale.low - 1, scale.low + 1, "coolwarm") if even else scale
    scale = robust_scale(values, "Purples" if name == "hot_tearing" else "viridis")
    # From zero, so that the last digits of an even field do not fill the scale.
    if name in LEAST_SCALES or scale.high - scale.low < 1e-3 * most:
        high = max(scale.high, LEAST_SCALES.get(name, 0))
        return Scale(min(scale.low, 0), high, scale.colours, "max" if most > 1.001 * high else "neither")
    return scale


def scale_over_time(name: str, frames: list[Fields]) -> Scale:
    """One for all times. Segregation grows, and is judged by how it ends."""
    last = frames[-1].for_scale(name)
    if name.startswith("segregation") and np.nan_to_num(last).any():
        return scale_for(name, last)
    return scale_for(name, np.stack([frame.for_scale(name) for frame in frames]))
