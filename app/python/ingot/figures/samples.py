"""Maps of a casting's samples, and of how uncertain each is."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ingot.figures.maps import Section
from ingot.figures.style import MM, SCALES, label_of
from ingot.results import Array, Snapshot


def samples_figure(snapshot: Snapshot, edges: list[Array], name: str, record: dict[str, Any]) -> Figure:
    """A 3D casting is seen along y: the samples at its mid-plane, and the most uncertain of each row."""
    section = Section(snapshot)
    means, doubts = (SCALES.get(name, 1) * np.array(record[key], dtype=float) for key in ("means", "uncertainties"))
    if section.plane is not None:
        layer = np.clip(np.searchsorted(edges[1], section.plane.position) - 1, 0, len(edges[1]) - 2)
        means, doubts = means[:, layer], np.fmax.reduce(doubts, axis=1)
    label = label_of(name)
    style: dict[str, Any] = {"cmap": "viridis"}
    if name.startswith("concentration"):
        means = means - record["datum"]
        label = label_of(name.replace("concentration", "segregation", 1))
        reach = max(float(np.nanmax(np.abs(means), initial=0)), 1e-12)
        style = {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach}
    doubt = "Numerical error" if record["converging"] else "Numerical error, at least"
    figure, all_axes = section.panels(2, label)
    across, up = (MM * edges[axis] for axis in section.axes)
    for axes, values, title, own in zip(all_axes, (means, doubts), ("Mean of each sample", doubt),
                                        (style, {"cmap": "magma_r", "vmin": 0})):
        axes.set_facecolor("0.85")
        for side in (1, -1) if snapshot.axisymmetric else (1,):
            mesh = axes.pcolormesh(side * across, up, values, **own)
        section.frame(axes, mesh)
        axes.set_title(title)
    return figure
