"""Measures the salt that the ice keeps in each run of the study brine_drainage, prints it, and draws it beside the
measurements: draw_sea_ice.py RESULTS FIGURE"""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ingot.results import Array, Run, Snapshot, centres

CM_A_DAY = 0.01 / 86400  # m/s
UNDERSIDE = 0.9  # the mean liquid fraction of the layer at which the ice ends
CORE = (0.2, 0.5)  # the layers that are measured, as shares of the final thickness
BENEATH = 0.25  # how far under the ice the water is sampled, in the same shares
MOSAIC_WATER = 34  # g/kg

# The end of a member's name, and how it is drawn
VARIANTS: dict[str, dict[str, Any]] = {
    "": {"label": "ingot, spacing 0.5 mm", "color": "C0", "marker": "o"},
    "fine": {"label": "cells half as large", "color": "C0", "marker": "+", "markersize": 9, "linestyle": "none"},
    "coarse": {"label": "cells twice as large", "color": "C0", "marker": "x", "linestyle": "none"},
    "1mm": {"label": "ingot, spacing 1 mm", "color": "C1", "marker": "s"},
}


@dataclass(frozen=True)
class Core:
    rate: float  # cm a day
    kept: float  # the salinity of the ice over that of the water from which it grew
    drained: float  # how much of that it lost in the last quarter of the run


def cox_weeks(rate: Array) -> Array:
    """The share of salt kept at a rate in cm a day: Cox and Weeks' (1988) fit, second-hand from the model NEMO."""
    speed = rate / 86400
    return np.select([speed < 2e-6, speed < 3.6e-5], [0.12, 0.8925 + 0.0568 * np.log(speed)],
                     0.26 / (0.26 + 0.74 * np.exp(-7243 * speed)))


def profile(snapshot: Snapshot, name: str) -> tuple[Array, Array]:
    """The depth and the mean of each layer, from the top down."""
    faces = snapshot.faces[1]
    return (faces[-1] - centres(faces))[::-1], snapshot.field(name).mean(axis=1)[::-1]


def thickness(snapshot: Snapshot) -> float:
    depth, liquid = profile(snapshot, "liquid_fraction")
    first = int(np.argmax(liquid > UNDERSIDE))
    return float(np.interp(UNDERSIDE, liquid[first - 1:first + 1], depth[first - 1:first + 1])) if first else 0.0


def salinity(snapshot: Snapshot, depths: Array) -> Array:
    return np.asarray(np.interp(depths, *profile(snapshot, "concentration")))


def measure(run: Run) -> Core:
    times = np.array([snapshot.time for snapshot in run.snapshots])
    grown = np.array([thickness(snapshot) for snapshot in run.snapshots])
    water = [salinity(snapshot, ice + BENEATH * grown[-1]) for snapshot, ice in zip(run.snapshots, grown)]
    depths = grown[-1] * np.linspace(*CORE, 50)
    frozen_at = np.interp(depths, np.maximum.accumulate(grown), times)
    earlier = run.snapshots[int(np.abs(times - 0.75 * times[-1]).argmin())]
    before, kept = (float(np.mean(salinity(snapshot, depths) / np.interp(frozen_at, times, water)))
                    for snapshot in (earlier, run.last))
    return Core(1 / np.polyfit(depths, frozen_at, 1)[0] / CM_A_DAY, kept, before - kept)


def draw_kept(cores: dict[str, Core], axes: Any) -> None:
    rates = np.geomspace(0.4, 30, 200)
    axes.plot(rates, cox_weeks(rates), "k", label="Cox and Weeks' fit")
    mosaic = np.genfromtxt(Path(__file__).with_name("sea_ice.csv"), delimiter=",", skip_header=4)
    axes.errorbar(mosaic[:, 2], mosaic[:, 3] / MOSAIC_WATER, mosaic[:, 4] / MOSAIC_WATER, fmt="kD", markersize=4,
                  label="MOSAiC's cores")
    for variant, style in VARIANTS.items():
        points = sorted((core.rate, core.kept) for name, core in cores.items() if name.partition("_")[2] == variant)
        if points:
            axes.plot(*np.transpose(points), **style)
    ticks = [0.5, 1, 2, 5, 10, 20]
    axes.set(xscale="log", ylim=(0, 0.8), xlabel="Growth rate (cm a day)",
             ylabel="Salinity of the ice over the water's", title="Computed (colour) and measured (black)")
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.legend()


def draw_section(core: Core, last: Snapshot, axes: Any) -> None:
    across, up = last.faces
    image = axes.pcolormesh(1e3 * across, 1e3 * (up[-1] - up), 10 * last.field("concentration"), vmin=0, vmax=40)
    axes.figure.colorbar(image, ax=axes, label="Bulk salinity (g/kg)", extend="max")
    axes.set(aspect=1, ylim=(1.3e3 * thickness(last), 0), xlabel="x (mm)", ylabel="Depth (mm)",
             title=f"Ice grown at {core.rate:.1f} cm a day")


def main() -> None:
    folders = [file.parent for file in sorted(Path(sys.argv[1]).glob("*/summary.json"))]
    runs = {run.name: run for run in map(Run, folders) if run.summary().get("status") == "finished"}
    cores = {name: measure(run) for name, run in runs.items()}
    for name, core in cores.items():
        print(f"{name}: {core.rate:.2f} cm a day, keeps {core.kept:.3f}, lost {core.drained:.3f} in the last quarter; "
              f"Cox and Weeks {cox_weeks(np.array(core.rate)):.3f}")
    figure = Figure(figsize=(10, 4), constrained_layout=True)
    left, right = figure.subplots(1, 2, width_ratios=[2, 1])
    draw_kept(cores, left)
    shown = "v6_fine" if "v6_fine" in runs else next(iter(runs))
    draw_section(cores[shown], runs[shown].last, right)
    figure.savefig(sys.argv[2], dpi=90)


if __name__ == "__main__":
    main()
