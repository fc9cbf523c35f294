"""The figures that are made of maps."""

from typing import Optional

from matplotlib.figure import Figure

from ingot.figures.fields import Fields, scale_for, segregation_fields
from ingot.figures.planes import slicing_planes
from ingot.figures.section import Section
from ingot.figures.style import Margins, Scale, fixed_panels, label_of
from ingot.results import POROUS, Plane, Snapshot

__all__ = ["Section", "scale_for"]


def moment(section: Section) -> str:
    return f"t = {section.snapshot.time:.5g} s{section.where()}"


def headline_field(snapshot: Snapshot) -> str:
    """What tells most of a result: the first solute's segregation, or without any the temperature."""
    return (segregation_fields(snapshot) or ["metal_temperature" if snapshot.has_regions else "temperature"])[0]


def state_fields(snapshot: Snapshot) -> list[str]:
    return (["temperature"] + ["metal_temperature"] * snapshot.has_regions + ["liquid_fraction", "speed"]
            + ["swirl"] * snapshot.swirls + segregation_fields(snapshot)[:1]
            + [name for name in ("free_solid", "eddy_viscosity", "burnt") if name in snapshot.names])


def state_figure(snapshot: Snapshot, scales: Optional[dict[str, Scale]] = None) -> Figure:
    section = Section(snapshot)
    names = state_fields(snapshot)
    figure, all_axes = section.panels(len(names), moment(section))
    for axes, name in zip(all_axes, names):
        section.paint(axes, name, (scales or {}).get(name))
        section.draw_fronts(axes)
    if snapshot.has_solute:
        section.draw_eutectic_layer(all_axes[names.index("liquid_fraction")])
    section.draw_streamlines(all_axes[names.index("speed")])
    return figure


def segregation_figure(snapshot: Snapshot) -> Figure:
    section = Section(snapshot)
    figure, (axes,) = section.panels(1, moment(section), zoom=1.5)
    section.paint(axes, headline_field(snapshot))
    section.draw_fronts(axes)
    return figure


def fields_figure(snapshot: Snapshot, names: list[str], plane: Optional[Plane] = None) -> Figure:
    section = Section(snapshot, plane)
    figure, all_axes = section.panels(len(names), moment(section))
    for axes, name in zip(all_axes, names):
        section.paint(axes, name)
    return figure


def defects_figure(snapshot: Snapshot, names: list[str], plane: Optional[Plane] = None) -> Figure:
    figure = fields_figure(snapshot, names, plane)
    if "porosity" in names:
        section = Section(snapshot, plane)
        for axes in figure.axes[:len(names)]:
            section.outline(axes, section.void(), POROUS, colors="red", linewidths=0.8)
    return figure


def slices_figure(snapshot: Snapshot) -> Figure:
    """Three planes across each axis of a 3D result, on one colour scale."""
    name = headline_field(snapshot)
    scale = scale_for(name, Fields(snapshot, lambda own: snapshot.block(own, snapshot.metal_box)).for_scale(name))
    figure, all_axes = fixed_panels(9, 3, 2.7, 2, Margins(left=0.8, right=0.8, top=0.3),
                                    f"{label_of(name)} at t = {snapshot.time:.5g} s")
    for index, (axes, plane) in enumerate(zip(all_axes, slicing_planes(snapshot))):
        section = Section(snapshot, plane)
        section.paint(axes, name, scale, bar=index % 3 == 2)
        section.draw_fronts(axes)
        axes.set_title(f"Section at {section.where()[2:]}")
    return figure
