"""A 2D result, or a plane of a 3D one, and how a map of it is painted."""

import textwrap
from functools import cached_property
from typing import Any, Optional

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, to_rgba
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ingot.criteria import ON_PLATEAU
from ingot.figures.fields import Fields, scale_for
from ingot.figures.streamlines import streamlines
from ingot.figures.style import MM, Margins, Scale, fixed_panels, label_of
from ingot.results import CAVITY, POROUS, Array, Plane, Snapshot, bounding_box, centres

SLENDER, STRETCHED = 6, 4  # a map that is longer than the first times its width is drawn as the second
AT_REST = 1e-12  # m/s; streamlines of a slower flow would show rounding
STREAMLINES_A_SIDE = 26
BLANK, VOID = "0.85", "0.45"  # where a value is not yet known or there is no metal, and in a cavity
VEIL = 0.7  # how much of that colour lies over porous metal
# Inches around a map: its colour bar is on the right, and a title of two lines above.
MAP_MARGINS = Margins(left=0.75, right=0.85, bottom=0.5, top=0.45)
LETTERS_AN_INCH = 13.5

Window = tuple[tuple[float, float], tuple[float, float]]


def shape_of(window: Window) -> tuple[float, float]:
    """Its height over its width as it is drawn, and how many times the vertical scale is the horizontal one."""
    true = (window[1][1] - window[1][0]) / (window[0][1] - window[0][0])
    drawn = STRETCHED if true > SLENDER else 1 / STRETCHED if true < 1 / SLENDER else true
    return drawn, drawn / true


class Section(Fields):
    """The fields of a snapshot on one plane, in millimetres. A round casting has both halves."""

    def __init__(self, snapshot: Snapshot, plane: Optional[Plane] = None) -> None:
        super().__init__(snapshot, self.on_plane)
        self.plane = plane or (snapshot.in_metal(snapshot.middle) if snapshot.middle else None)
        self.axes = snapshot.axes_in(self.plane)
        self.across, self.up = (MM * snapshot.faces[axis] for axis in self.axes)
        self.bore = 1 if snapshot.axisymmetric and self.across[0] > 0 else 0  # columns between the halves
        if snapshot.axisymmetric:
            self.across = np.concatenate([-self.across[::-1], self.across[1 - self.bore:]])
        self.names = ["r" if snapshot.axisymmetric else "xyz"[self.axes[0]], "xyz"[self.axes[1]]]
        self.whole: Window = ((self.across[0], self.across[-1]), (self.up[0], self.up[-1]))

    def on_plane(self, name: str) -> Array:
        values = self.snapshot.field(name, self.plane)
        if not self.snapshot.axisymmetric:
            return values
        mirrored = values[:, ::-1] * ([-1, 1, 1] if name == "velocity" else 1)
        return np.concatenate([mirrored, np.nan * values[:, :self.bore], values], axis=1)

    @cached_property
    def metal(self) -> Window:
        """All the metal, also that beside the plane, and one cell around it."""
        def ends(axis: int) -> tuple[float, float]:
            faces, cells = MM * self.snapshot.faces[axis], self.snapshot.metal_box[-1 - axis]
            return faces[max(cells.start - 1, 0)], faces[min(cells.stop + 1, len(faces) - 1)]

        across, up = (ends(axis) for axis in self.axes)
        return (-across[1], across[1]) if self.snapshot.axisymmetric else across, up

    def window_of(self, name: str) -> Window:
        """A mould has only a temperature, and what has burnt."""
        return self.whole if name in ("temperature", "burnt") else self.metal

    def where(self) -> str:
        if self.plane is None:
            return ""
        return f", {'xyz'[self.plane.normal]} = {MM * self.plane.position:.4g} mm"

    def panels(self, count: int, title: str = "", zoom: float = 1) -> tuple[Figure, list[Any]]:
        """Room for maps of the metal, each with its colour bar."""
        shape, _ = shape_of(self.metal)
        width = zoom * (min(4.2, 2.7 / np.sqrt(shape)) if shape < 0.9 else min(2.2, 4.4 / shape))
        most = 5 if shape > 2 else 4 if shape >= 0.9 else 3 if count != 4 and shape > 0.5 else 2
        columns = -(-count // -(-count // most))
        return fixed_panels(count, columns, width, width * shape, MAP_MARGINS, title)

    def paint(self, axes: Any, name: str, scale: Optional[Scale] = None, bar: bool = True) -> None:
        scale = scale or scale_for(name, self.for_scale(name))
        axes.set_facecolor(BLANK)
        image = axes.pcolorfast(self.across, self.up, self.field(name),
                                cmap=scale.colours, vmin=scale.low, vmax=scale.high)
        if name != "porosity" and "porosity" in self.snapshot.names:
            void = self.void()
            self.cover(axes, np.select([void > CAVITY, void > POROUS], [1, VEIL]), VOID)
        self.frame(axes, image if bar else None, scale.extend, self.window_of(name))
        self.name(axes, label_of(name))

    def name(self, axes: Any, title: str) -> None:
        room = axes.get_position(original=True).width * axes.figure.get_figwidth() + 2 * MAP_MARGINS.left
        axes.set_title(textwrap.fill(title.replace(" − ", "\xa0−\xa0"), int(LETTERS_AN_INCH * room)))

    def cover(self, axes: Any, opacity: Array, colour: str) -> None:
        if opacity.any():
            shades = ListedColormap([to_rgba(colour, alpha) for alpha in np.linspace(0, 1, 11)])
            axes.pcolorfast(self.across, self.up, opacity.astype(float), cmap=shades, vmin=0, vmax=1)

    def frame(self, axes: Any, mesh: Any, extend: str = "neither", window: Optional[Window] = None) -> None:
        """Draws the axes, the edges of the regions, and the colour bar of `mesh` unless that is None."""
        window = window or self.metal
        if self.snapshot.has_regions:
            self.draw_edges(axes, self.field("region") * (1 - self.field("metal")), color="0.45", linewidth=0.5)
            self.draw_edges(axes, self.field("metal"), color="black", linewidth=0.9)
        _, aspect = shape_of(window)
        across, up = (f"{name} (mm)" + (f", stretched ×{round(times, 1):g}" if times > 1 else "")
                      for name, times in zip(self.names, (1 / aspect, aspect)))
        axes.set(aspect=aspect, xlim=window[0], ylim=window[1], xlabel=across, ylabel=up)
        width, height = axes.get_position().size * axes.figure.get_size_inches()
        for ruler, inches in ((axes.xaxis, 0.6 * width), (axes.yaxis, 0.6 * height)):
            ruler.set_major_locator(MaxNLocator(max(int(3 * inches), 3), steps=[1, 2, 5, 10]))
        axes.xaxis.set_label_coords(0.5, -0.28 / height)
        axes.yaxis.set_label_coords(-0.55 / width, 0.5)
        if mesh is not None:
            bar = axes.inset_axes([1 + 0.08 / width, 0, 0.12 / width, 1])
            ticks = MaxNLocator(int(np.clip(4 * height, 3, 7)), steps=[1, 2, 5, 10])
            axes.figure.colorbar(mesh, cax=bar, extend=extend, ticks=ticks, format="{x:.6g}")

    def draw_edges(self, axes: Any, labels: Array, **style: Any) -> None:
        """The faces between cells whose labels differ."""
        row, column = np.nonzero(labels[:, 1:] != labels[:, :-1])
        upright = [self.across[column + 1], self.up[row], self.across[column + 1], self.up[row + 1]]
        row, column = np.nonzero(labels[1:] != labels[:-1])
        level = [self.across[column], self.up[row + 1], self.across[column + 1], self.up[row + 1]]
        ends = np.concatenate([upright, level], axis=1)
        points = np.concatenate([ends, np.nan * ends[:2]]).T.reshape(-1, 2)
        axes.plot(*points.T, solid_capstyle="projecting", **style)

    def outline(self, axes: Any, values: Array, level: float, **style: Any) -> None:
        if min(values.shape) > 1 and (values < level).any() and (values > level).any():
            axes.contour(centres(self.across), centres(self.up), values, [level], **style)

    def draw_fronts(self, axes: Any) -> None:
        fraction = self.field("liquid_fraction")
        self.outline(axes, fraction, 0.99, colors="magenta", linestyles="dashed", linewidths=1)
        self.outline(axes, fraction, 0.01, colors="black", linestyles="dashed", linewidths=1)

    def draw_eutectic_layer(self, axes: Any) -> None:
        fraction = self.field("liquid_fraction")
        isothermal = np.abs(self.field("temperature") - self.snapshot.eutectic) < ON_PLATEAU
        limits = {"xlim": axes.get_xlim(), "ylim": axes.get_ylim()}
        self.cover(axes, isothermal & (fraction > 0) & (fraction < 1), "lime")
        axes.set(**limits)

    def draw_streamlines(self, axes: Any) -> None:
        velocity = np.nan_to_num(self.field("velocity"))[..., self.axes]
        if min(velocity.shape[:2]) < 2 or np.abs(velocity).max() < AT_REST:
            return
        stretch = np.array([1, shape_of(self.metal)[1]])
        rows, columns = bounding_box(np.abs(velocity).max(axis=-1) >= AT_REST)
        rows, columns = (slice(max(cells.start - 1, 0), cells.stop + 1) for cells in (rows, columns))
        nodes = [centres(self.across)[columns], stretch[1] * centres(self.up)[rows]]
        gap = (stretch * np.ptp(self.metal, axis=1)).max() / STREAMLINES_A_SIDE
        lines = [line / stretch for line in streamlines(nodes, stretch * velocity[rows, columns], gap / 1.5)]
        if not lines:
            return
        axes.add_collection(LineCollection(lines, color="0.25", linewidth=0.5), autolim=False)
        tails, heads = np.array([line[len(line) // 2 - 1:][:2] for line in lines]).transpose(1, 0, 2)
        axes.quiver(*tails.T, *(heads - tails).T / np.hypot(*(heads - tails).T).clip(1e-300), angles="xy",
                    units="inches", scale=18, width=0.008, headwidth=6, headlength=7, headaxislength=6,
                    color="0.25", pivot="middle")
