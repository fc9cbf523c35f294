"""What all figures share: names, units, colour scales and saving."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Optional

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from ingot.results import Array

MM = 1e3

LABELS = {
    "temperature": "Temperature (°C)",
    "metal_temperature": "Metal temperature (°C)",
    "concentration": "Concentration (wt%)",
    "segregation": "Macrosegregation, C − C₀ (wt%)",
    "liquid_fraction": "Liquid fraction",
    "porosity": "Shrinkage porosity (vol%)",
    "microporosity": "Microporosity (vol%)",
    "hot_tearing": "Hot-tearing index (Clyne-Davies)",
    "speed": "Flow speed (mm/s)",
    "solidification_time": "Time at the end of freezing (s)",
    "local_solidification_time": "Local solidification time (s)",
    "thermal_gradient": "Thermal gradient (K/m)",
    "cooling_rate": "Cooling rate (K/s)",
    "front_speed": "Isotherm velocity (mm/s)",
    "niyama": "Niyama criterion (√(K·s)/m)",
    "eutectic_fraction": "Eutectic fraction",
    "mushy_rayleigh": "Mushy-zone Rayleigh number",
    "dendrite_arm_spacing": "Dendrite arm spacing (mm)",
    "equiaxed": "Equiaxed fraction of the solid",
    "free_solid": "Free equiaxed grains (volume fraction)",
    "swirl": "Swirl velocity (mm/s)",
    "burnt": "Burnt share of the exothermic material",
    "eddy_viscosity": "Eddy viscosity (mm²/s)",
}

# From the units of the result files to those of the labels.
SCALES = {"speed": MM, "front_speed": MM, "dendrite_arm_spacing": MM, "porosity": 100, "microporosity": 100,
          "eddy_viscosity": MM**2}

# With a title's height given, matplotlib does not measure every tick to place it.
matplotlib.rcParams.update({"font.size": 9, "axes.titlesize": 9, "legend.fontsize": 8, "axes.titley": 1.0,
                            "axes.formatter.useoffset": False})


def plain(text: str) -> str:
    """A user's text, safe from being read as mathematics or dropped from a legend."""
    printable = text.encode("utf-8", "replace").decode("utf-8").replace("$", r"\$")
    return " " + printable if printable.startswith("_") else printable


def label_of(name: str) -> str:
    """That of a field, also where it is of a named solute."""
    quantity, _, solute = name.partition("_")
    of_solute = {"concentration": f"{solute} concentration (wt%)",
                 "segregation": f"Segregation of {solute} (wt% from nominal)"}
    return LABELS.get(name) or of_solute[quantity]


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    colours: str
    extend: str = "neither"

    def marked_for(self, values: Array, slack: float = 0) -> "Scale":
        """With those ends marked that values pass by more than `slack` of the scale."""
        margin = slack * (self.high - self.low)
        below, above = (values < self.low - margin).any(), (values > self.high + margin).any()
        return replace(self, extend=["neither", "min", "max", "both"][int(below) + 2 * int(above)])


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
    return Scale(low, high, colours).marked_for(finite)


def panels(count: int, columns: int, width: float, height: float) -> tuple[Figure, list[Any]]:
    """A figure with `count` axes, each about width by height inches."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = Figure(figsize=(columns * width, rows * height), constrained_layout=True)
    return figure, [figure.add_subplot(rows, columns, n + 1) for n in range(count)]


@dataclass(frozen=True)
class Margins:
    """The room for labels around each axes, in inches."""

    left: float = 0.8
    right: float = 0.15
    bottom: float = 0.55
    top: float = 0.2


def fixed_panels(count: int, columns: int, width: float, height: float, margins: Margins = Margins(),
                 title: str = "") -> tuple[Figure, list[Any]]:
    """As `panels`, but each axes is exactly that large. Nothing is measured, so it draws several times as fast."""
    columns = min(columns, count)
    rows = -(-count // columns)
    across, up = margins.left + width + margins.right, margins.bottom + height + margins.top
    size = np.array([columns * across, rows * up + (0.3 if title else 0)])
    figure = Figure(figsize=size)
    if title:
        figure.suptitle(title, y=1 - 0.08 / size[1])
    corners = [(n % columns * across + margins.left, (rows - 1 - n // columns) * up + margins.bottom)
               for n in range(count)]
    return figure, [figure.add_axes([*(corner / size), *((width, height) / size)]) for corner in corners]


def save(figure: Figure, path: Path) -> None:
    draft = path.with_name(f".{os.getpid()}.png")
    figure.savefig(draft, dpi=100, bbox_inches="tight" if figure.get_constrained_layout() else None,
                   pil_kwargs={"compress_level": 3})
    draft.replace(path)


@dataclass(frozen=True)
class Picture:
    path: Path
    caption: str


class Gallery:
    """Saves figures in one folder, and lists them there as ingot's own."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.sections: dict[str, list[Picture]] = {}
        self.openings: dict[str, str] = {}  # HTML, ahead of a section's pictures
        folder.mkdir(parents=True, exist_ok=True)

    def claim(self, name: str) -> Path:
        listing = self.folder / ".ingot-files"
        if not listing.exists() or name not in listing.read_text().split("\n"):
            with listing.open("a") as file:
                file.write(name + "\n")
        return self.folder / name

    def open_section(self, section: str, html: str) -> None:
        self.sections.setdefault(section, [])
        self.openings[section] = html

    def reserve(self, section: Optional[str], name: str, caption: str) -> Path:
        """Where to save a figure. Without a section, it is left out of the page."""
        path = self.claim(name + ".png")
        if section is not None:
            self.sections.setdefault(section, []).append(Picture(path, caption))
        return path

    def add(self, section: Optional[str], name: str, figure: Figure, caption: str) -> None:
        save(figure, self.reserve(section, name, caption))
