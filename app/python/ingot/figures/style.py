"""What all figures share: names, units, colour scales and saving."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from ingot.results import Array

MM = 1e3

LABELS = {
    "temperature": "Temperature (°C)",
    "metal_temperature": "Temperature of the metal (°C)",
    "concentration": "Concentration (wt%)",
    "segregation": "C − C0 (wt%)",
    "liquid_fraction": "Liquid fraction",
    "porosity": "Porosity",
    "speed": "Speed (mm/s)",
    "solidification_time": "Solidification time (s)",
    "local_solidification_time": "Local solidification time (s)",
    "thermal_gradient": "Thermal gradient (K/m)",
    "cooling_rate": "Cooling rate (K/s)",
    "front_speed": "Front speed (mm/s)",
    "niyama": "Niyama ((K s)^0.5/m)",
    "eutectic_fraction": "Eutectic fraction",
    "mushy_rayleigh": "Mushy-zone Rayleigh number",
    "dendrite_arm_spacing": "Arm spacing (mm)",
    "equiaxed": "Equiaxed share of the solid",
    "free_solid": "Volume fraction of loose grains",
}

# From the units of the result files to those of the labels.
SCALES = {"speed": MM, "front_speed": MM, "dendrite_arm_spacing": MM}

matplotlib.rcParams.update({"font.size": 9, "axes.titlesize": 9, "legend.fontsize": 8})


def plain(text: str) -> str:
    """A user's text, safe from being read as mathematics or dropped from a legend."""
    printable = text.encode("utf-8", "replace").decode("utf-8").replace("$", r"\$")
    return " " + printable if printable.startswith("_") else printable


def label_of(name: str) -> str:
    """That of a field, also where it is of a named solute."""
    quantity, _, solute = name.partition("_")
    return LABELS.get(name) or f"{solute}: {LABELS[quantity]}"


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    colours: str
    extend: str = "neither"


def robust_scale(values: Array, colours: str, centred: bool = False) -> Scale:
    """Leaves out the most extreme few percent of the values; arrows on the bar mark what is cut."""
    finite = values[np.isfinite(values)]
    if finite.size == 0:
        return Scale(0, 1, colours)
    if centred:
        high = float(np.percentile(np.abs(finite), 95))
        high = max(high, float(np.abs(finite).max()) / 100, 1e-9)
        low = -high
    else:
        low, high = (float(value) for value in np.percentile(finite, [1, 99]))
        high = max(high, low + 1e-6 * abs(low) + 1e-12)
    extend = ["neither", "min", "max", "both"][int(finite.min() < low) + 2 * int(finite.max() > high)]
    return Scale(low, high, colours, extend)


def panels(count: int, columns: int, width: float, height: float) -> tuple[Figure, list[Any]]:
    """A figure with `count` axes, each about width by height inches."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = Figure(figsize=(columns * width, rows * height), constrained_layout=True)
    return figure, [figure.add_subplot(rows, columns, n + 1) for n in range(count)]


@dataclass(frozen=True)
class Picture:
    path: Path
    caption: str


class Gallery:
    """Saves figures in one folder, and lists them there as ingot's own."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.sections: dict[str, list[Picture]] = {}
        folder.mkdir(parents=True, exist_ok=True)

    def claim(self, name: str) -> Path:
        listing = self.folder / ".ingot-files"
        if not listing.exists() or name not in listing.read_text().split("\n"):
            with listing.open("a") as file:
                file.write(name + "\n")
        return self.folder / name

    def add(self, section: Optional[str], name: str, figure: Figure, caption: str) -> None:
        """Without a section, it is saved but left out of the page."""
        path = self.claim(name + ".png")
        draft = path.with_name(f".{os.getpid()}.png")
        figure.savefig(draft, dpi=100, bbox_inches="tight", pad_inches=0.3 if figure.axes[0].name == "3d" else 0.1)
        draft.replace(path)
        if section is not None:
            self.sections.setdefault(section, []).append(Picture(path, caption))
