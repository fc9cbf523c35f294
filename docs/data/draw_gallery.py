"""Draws the pictures of docs/gallery.md: draw_gallery.py RESULTS FIGURES [CASE ...]

RESULTS holds one folder for each case, as `ingot run CASE` leaves them in results/. Without cases, it draws all.
"""

import io
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image

from ingot.figures.maps import Section
from ingot.figures.style import MM, Margins, fixed_panels, label_of
from ingot.results import Array, Plane, Run, Snapshot

DPI = 80
SHADES = 65  # of each colour scale; a PNG's palette has room for three
LONGEST_SIDE = 3.3  # inches, of one map
MARGINS = Margins(left=0.75, right=0.85, bottom=0.5, top=0.45)


@dataclass(frozen=True)
class Panel:
    field: str
    time: Optional[float] = None  # by default, the end
    plane: Optional[Plane] = None  # by default, the mid-plane
    flow: bool = False  # streamlines
    fronts: bool = True  # their dashes would hide a chimney


CHIMNEYS = [Panel("speed", flow=True), Panel("segregation", fronts=False)]
CHIMNEYS_3D = [Panel("segregation", plane=plane, fronts=False) for plane in (None, Plane(1, 0), Plane(2, 0.01))]
THICK_INGOT = [Panel("segregation"), Panel("segregation", plane=Plane(0, 0.09))]
PICTURES = {
    "sleeved_riser": [Panel("solidification_time"), Panel("porosity")],
    "al_cu_billet": [Panel("free_solid"), Panel("segregation")],
    "pb18sn_cavity": [Panel("liquid_fraction", 120), Panel("segregation")],
    "hebditch_hunt_2d": [Panel("speed", 400, flow=True), Panel("segregation")],
    "hebditch_hunt_13mm": THICK_INGOT,
    "hebditch_hunt_60mm": THICK_INGOT,
    "freckle_2d_tall": CHIMNEYS,
    "freckle_2d_wide": CHIMNEYS,
    "freckle_3d_tall": CHIMNEYS_3D,
    "freckle_3d_tall_slip": CHIMNEYS_3D,
    "nh4cl_chimneys": CHIMNEYS,
    "gallium_melting": [Panel("temperature", 180, flow=True), Panel("temperature", flow=True)],
    "heated_cavity_2d": [Panel("temperature", flow=True)],
    "heated_cavity_3d": [Panel("temperature", flow=True)],
}
DIMENSIONLESS = ("heated_cavity_2d", "heated_cavity_3d")


def drop_units(axes: Any, section: Section) -> None:
    """For a case whose unit of length is the side of its box."""
    ticks = np.linspace(0, 1, 3)
    for ruler, name in zip((axes.xaxis, axes.yaxis), section.names):
        ruler.set_ticks(MM * ticks, [f"{tick:g}" for tick in ticks])
        ruler.set_label_text(name)
    plane = section.plane
    axes.set_title("Temperature" + (f"\n{'xyz'[plane.normal]} = {plane.position:g}" if plane else ""))


def room_for(snapshot: Snapshot, count: int) -> tuple[Figure, list[Any]]:
    sides = np.ptp(Section(snapshot).metal, axis=1)
    width, height = LONGEST_SIDE * sides / sides.max()
    return fixed_panels(count, count, width, height, MARGINS)


def draw(run: Run, panels: list[Panel]) -> Figure:
    figure, all_axes = room_for(run.last, len(panels))
    for axes, panel in zip(all_axes, panels):
        section = Section(run.at(panel.time), panel.plane)
        section.paint(axes, panel.field)
        if panel.fronts:
            section.draw_fronts(axes)
        if panel.flow:
            section.draw_streamlines(axes)
        axes.set_title(f"{label_of(panel.field)}\nt = {section.snapshot.time:.0f} s{section.where()}")
        if run.name in DIMENSIONLESS:
            drop_units(axes, section)
    return figure


def palette_of(figure: Figure) -> Array:
    """Even steps along its colour scales. A palette fitted to the pixels would falsify the ends of a scale."""
    maps = {mesh.cmap.name: mesh.cmap for axes in figure.axes for mesh in axes.images}
    scales = [colours(np.linspace(0, 1, SHADES))[:, :3] for _, colours in sorted(maps.items())]
    greys = np.outer(np.linspace(0, 1, 21), np.ones(3))
    return np.asarray(np.round(255 * np.vstack([*scales, greys, to_rgb("magenta")])).astype(int))


def save_small(figure: Figure, path: Path) -> None:
    full = io.BytesIO()
    figure.savefig(full, dpi=DPI, bbox_inches="tight")
    pixels = np.asarray(Image.open(full).convert("RGB"))
    palette = palette_of(figure)
    found, places = np.unique(pixels.reshape(-1, 3), axis=0, return_inverse=True)
    nearest = np.square(found[:, None] - palette).sum(axis=2).argmin(axis=1)
    image = Image.fromarray(nearest[places].reshape(pixels.shape[:2]).astype(np.uint8))
    image.putpalette(palette.ravel().tolist())
    image.save(path, optimize=True)


def main() -> None:
    results, figures = Path(sys.argv[1]), Path(sys.argv[2])
    figures.mkdir(parents=True, exist_ok=True)
    for case in sys.argv[3:] or PICTURES:
        save_small(draw(Run(results / case), PICTURES[case]), figures / f"{case}.png")


if __name__ == "__main__":
    main()
