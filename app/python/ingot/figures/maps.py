"""Maps of a 2D result, or of a plane of a 3D one."""

from typing import Any, Optional

import numpy as np
from matplotlib.figure import Figure

from ingot.figures.style import LABELS, MM, SCALES, Scale, label_of, panels, robust_scale
from ingot.results import Array, Plane, Snapshot, centres, interpolate, of_solute

FREEZING_FIELDS = [
    "solidification_time", "local_solidification_time", "thermal_gradient", "cooling_rate",
    "front_speed", "niyama", "eutectic_fraction", "mushy_rayleigh", "dendrite_arm_spacing", "equiaxed",
]
ON_PLATEAU = 1e-6  # K from the eutectic
LEAST_POROSITY = 1e-3  # less would show only what the solvers leave
SLENDER, STRETCHED = 8, 4  # a map that is higher than the first times its width is drawn as the second
AT_REST = 1e-12  # m/s; streamlines of a slower flow would show rounding


class Section:
    """The fields of a snapshot on one plane, in millimetres. A round casting has both halves."""

    def __init__(self, snapshot: Snapshot, plane: Optional[Plane] = None) -> None:
        self.snapshot = snapshot
        self.plane = plane or snapshot.middle
        self.axes = snapshot.axes_in(self.plane)
        self.across, self.up = (MM * snapshot.faces[axis] for axis in self.axes)
        self.bore = 1 if snapshot.axisymmetric and self.across[0] > 0 else 0  # columns between the halves
        if snapshot.axisymmetric:
            self.across = np.concatenate([-self.across[::-1], self.across[1 - self.bore:]])
        self.width, self.height = np.ptp(self.across), np.ptp(self.up)
        self.aspect = STRETCHED * self.width / self.height if self.height > SLENDER * self.width else 1
        self.height *= self.aspect

    def field(self, name: str) -> Array:
        if name.startswith("segregation"):
            solute = name.partition("_")[2]
            return self.field(of_solute("concentration", solute)) - self.snapshot.nominal_of(solute)
        if name == "metal_temperature":
            return np.where(self.field("metal") == 1, self.field("temperature"), np.nan)
        if name == "speed":
            return np.asarray(MM * np.linalg.norm(self.field("velocity"), axis=-1))
        values = SCALES.get(name, 1.0) * self.snapshot.field(name, self.plane)
        if not self.snapshot.axisymmetric:
            return values
        mirrored = values[:, ::-1] * ([-1, 1, 1] if name == "velocity" else 1)
        return np.concatenate([mirrored, np.nan * values[:, :self.bore], values], axis=1)

    def where(self) -> str:
        if self.plane is None:
            return ""
        return f", {'xyz'[self.plane.normal]} = {MM * self.plane.position:.4g} mm"

    def panels(self, count: int) -> tuple[Figure, list[Any]]:
        """Room for maps at their aspect ratio, each with its colour bar."""
        shape = float(np.clip(self.height / self.width, 0.15, 3))
        width = min(4.6, 3.1 / np.sqrt(shape)) if shape < 0.9 else min(2.3, 3.6 / shape)
        return panels(count, 2 if shape < 0.9 else 5 if count == 5 else 4, width + 1.6, width * shape + 0.7)

    def paint(self, axes: Any, name: str, scale: Optional[Scale] = None, bar: bool = True) -> None:
        values = self.field(name)
        scale = scale or scale_for(name, values)
        axes.set_facecolor("0.85")  # shows where a value is not yet known, or there is no metal
        mesh = axes.pcolormesh(self.across, self.up, values,
                               cmap=scale.colours, vmin=scale.low, vmax=scale.high)
        self.frame(axes, mesh if bar else None, scale.extend)
        axes.set_title(label_of(name))

    def frame(self, axes: Any, mesh: Any, extend: str = "neither") -> None:
        """Draws the axes, the edges of the regions, and the colour bar of `mesh` unless that is None."""
        if mesh is not None:
            width = 0.05 * max(1.0, self.height / self.width / 1.2)
            axes.figure.colorbar(mesh, cax=axes.inset_axes([1 + width, 0, width, 1]), extend=extend)
        if self.snapshot.has_regions:
            self.draw_edges(axes, self.field("region") * (1 - self.field("metal")), color="0.45", linewidth=0.5)
            self.draw_edges(axes, self.field("metal"), color="black", linewidth=0.9)
        across = "r" if self.snapshot.axisymmetric else "xyz"[self.axes[0]]
        axes.set(aspect=self.aspect, xlim=self.across[[0, -1]], ylim=self.up[[0, -1]],
                 xlabel=f"{across} (mm)", ylabel=f"{'xyz'[self.axes[1]]} (mm)")

    def draw_edges(self, axes: Any, labels: Array, **style: Any) -> None:
        """The faces between cells whose labels differ."""
        row, column = np.nonzero(labels[:, 1:] != labels[:, :-1])
        axes.vlines(self.across[column + 1], self.up[row], self.up[row + 1], capstyle="projecting", **style)
        row, column = np.nonzero(labels[1:] != labels[:-1])
        axes.hlines(self.up[row + 1], self.across[column], self.across[column + 1], capstyle="projecting", **style)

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
        layer = isothermal & (fraction > 0) & (fraction < 1)
        axes.pcolormesh(self.across, self.up, np.where(layer, 1, np.nan),
                        cmap="brg", vmin=0, vmax=1)

    def draw_streamlines(self, axes: Any) -> None:
        velocity = np.nan_to_num(self.field("velocity"))
        if min(velocity.shape[:2]) < 2 or np.abs(velocity[..., self.axes]).max() < AT_REST:
            return
        nodes = [centres(self.across), centres(self.up)]
        even = [np.linspace(along[0], along[-1], 2 * len(along)) for along in nodes]
        velocity = interpolate(interpolate(velocity, 1, nodes[0], even[0]), 0, nodes[1], even[1])
        longest = max(self.width, self.height)
        density = [max(0.2, 0.9 * side / longest) for side in (self.width, self.height)]
        axes.streamplot(*even, velocity[..., self.axes[0]], velocity[..., self.axes[1]],
                        color="0.25", linewidth=0.5, arrowsize=0.6, density=density)


def scale_for(name: str, values: Array) -> Scale:
    if name == "liquid_fraction":
        return Scale(0, 1, "Blues")
    if name == "porosity":
        most = max(float(np.nan_to_num(np.abs(values)).max()), LEAST_POROSITY)
        return Scale(-most, most, "PuOr_r") if (values < -LEAST_POROSITY).any() else Scale(0, most, "Oranges")
    if name == "speed":
        return Scale(0, max(float(np.nan_to_num(values).max()), 1e-9), "YlOrBr")
    if name.startswith(("segregation", "mushy_rayleigh")):
        return robust_scale(values, "RdBu_r", centred=True)
    return robust_scale(values, "coolwarm" if name.endswith("temperature") else "viridis")


def state_figure(snapshot: Snapshot, scales: Optional[dict[str, Scale]] = None) -> Figure:
    section = Section(snapshot)
    names = ["temperature", "liquid_fraction", "speed", "segregation"]
    if snapshot.has_regions:
        names.insert(1, "metal_temperature")
    figure, all_axes = section.panels(len(names))
    for axes, name in zip(all_axes, names):
        section.paint(axes, name, (scales or {}).get(name))
        section.draw_fronts(axes)
    section.draw_eutectic_layer(all_axes[-3])
    section.draw_streamlines(all_axes[-2])
    figure.suptitle(f"t = {snapshot.time:.5g} s{section.where()}")
    return figure


def segregation_figure(snapshot: Snapshot) -> Figure:
    section = Section(snapshot)
    figure, (axes,) = section.panels(1)
    figure.set_size_inches(1.5 * figure.get_size_inches())
    section.paint(axes, "segregation")
    section.draw_fronts(axes)
    axes.set_title(f"{LABELS['segregation']} at t = {snapshot.time:.5g} s{section.where()}")
    return figure


def voids_figure(snapshot: Snapshot) -> Figure:
    section = Section(snapshot)
    figure, all_axes = section.panels(2)
    for axes, name in zip(all_axes, ("porosity", "niyama")):
        section.paint(axes, name)
        section.outline(axes, section.field("porosity"), 0.01, colors="red", linewidths=0.8)
    return figure


def solutes_figure(snapshot: Snapshot) -> Figure:
    section = Section(snapshot)
    figure, all_axes = section.panels(len(snapshot.solutes))
    for axes, solute in zip(all_axes, snapshot.solutes):
        section.paint(axes, of_solute("segregation", solute))
    return figure


def freezing_figure(snapshot: Snapshot) -> Optional[Figure]:
    section = Section(snapshot)
    names = [name for name in FREEZING_FIELDS if name in snapshot.names and np.isfinite(section.field(name)).any()]
    if not names:
        return None
    figure, all_axes = section.panels(len(names))
    for axes, name in zip(all_axes, names):
        section.paint(axes, name)
    return figure


def slices_figure(snapshot: Snapshot) -> Figure:
    """Three planes across each axis of a 3D result, on one colour scale."""
    scale = scale_for("segregation", snapshot.field("concentration") - snapshot.nominal)
    figure, all_axes = panels(9, 3, 4, 2.8)
    for index, axes in enumerate(all_axes):
        normal = [1, 2, 0][index // 3]
        share = [0.0, 0.25, 0.5] if normal == 1 else [0.1, 0.5, 0.9]
        section = Section(snapshot, Plane(normal, snapshot.at_share(normal, share[index % 3])))
        section.paint(axes, "segregation", scale, bar=False)
        section.draw_fronts(axes)
        axes.set_title(section.where()[2:])
    figure.colorbar(all_axes[0].collections[0], ax=all_axes, extend=scale.extend, shrink=0.5)
    figure.suptitle(f"{LABELS['segregation']} at t = {snapshot.time:.5g} s")
    return figure
