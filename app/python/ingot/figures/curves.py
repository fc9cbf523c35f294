"""Histories and line profiles."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from ingot.figures.style import MM, SCALES, Margins, fixed_panels, label_of, plain
from ingot.measurements import Series
from ingot.results import IngotError, Snapshot, Table, of_solute

# Measurements may lie this share of a line beyond its ends; farther off, their unit is wrong.
OVERHANG = 0.1
# Where an exact zero is drawn on a logarithmic axis.
LEAST_ERROR = 1e-18


def concentrations(solutes: list[str]) -> list[str]:
    return [of_solute("concentration", solute) for solute in solutes or [""]]


def sampled(snapshot: Snapshot) -> list[str]:
    return ["temperature", "liquid_fraction", *concentrations(list(snapshot.solutes)) * snapshot.has_solute, "speed"]


def probe_names(table: Table) -> list[str]:
    return [name[:-len(".speed")] for name in table if name.endswith(".speed")]


def finish(axes: Any, xlabel: str, ylabel: str, legend: bool = True) -> None:
    axes.set(xlabel=xlabel, ylabel=ylabel)
    axes.grid(alpha=0.3)
    if legend:
        axes.legend(loc="best")


def overlay(axes: Any, series: Series, where: Any, colour: Any) -> None:
    axes.plot(where, SCALES.get(series.quantity, 1) * series.values, "o", markersize=4,
              markerfacecolor="white", color=colour, label=plain(series.label))


def history_figure(history: Table, last: Snapshot) -> Figure:
    def named(start: str, end: str = "") -> dict[str, Any]:
        return {name[len(start):len(name) - len(end)]: history[name][1:]
                for name in history if name.startswith(start) and name.endswith(end)}

    flows = named("heat_flow_") | {f"through gap {gap}": -flow for gap, flow in named("gap_heat_flow_").items()}
    per_metre = len(last.faces) == 2 and not last.axisymmetric
    ranged = concentrations(list(last.solutes))[0] if last.has_solute else "temperature"
    column = ranged.partition("_")[0]
    plots = {
        "Mean solid fraction": {"": history["solid_fraction"][1:]},
        label_of(ranged): {"highest": history[f"{column}_max"][1:], "lowest": history[f"{column}_min"][1:]},
        "Highest flow speed (mm/s)": {"": MM * history["top_speed"][1:]},
        f"Inward heat flow ({'W/m' if per_metre else 'W'})":
            {wall: flow for wall, flow in flows.items() if flow.any()} or flows,
        "Relative conservation error": {name: np.maximum(error, LEAST_ERROR) for name, error
                                        in named("", "_error").items() if name != "solute" or last.has_solute},
        "Time step (s)": {"": history["step_size"][1:]},
    }
    figure, all_axes = fixed_panels(len(plots), 3, 2.9, 2.1, Margins(left=0.9))
    for axes, (label, curves) in zip(all_axes, plots.items()):
        for name, values in curves.items():
            axes.plot(history["time"][1:], values, label=plain(name), linewidth=1)
        finish(axes, "Time (s)", label, legend="" not in curves)
    for axes in all_axes[-2:]:
        axes.set_yscale("log")
        # Powers of ten as plain text, since setting them as formulas takes longer than the rest of the figure.
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(NullFormatter())
    return figure


def probes_figure(table: Table, quantities: list[str], measured: dict[str, list[Series]]) -> Figure:
    figure, all_axes = fixed_panels(len(quantities), 2, 4.6, 2.2, title="History at each probe")
    for axes, quantity in zip(all_axes, quantities):
        for name in probe_names(table):
            values = SCALES.get(quantity, 1) * table[f"{name}.{quantity}"]
            (curve,) = axes.plot(table["time"], values, label=plain(name))
            for series in measured.get(name, []):
                if series.quantity == quantity:
                    overlay(axes, series, series.where, curve.get_color())
        own = any(series.quantity == quantity for group in measured.values() for series in group)
        finish(axes, "Time (s)", label_of(quantity), legend=own or axes is all_axes[0])
    return figure


def distances_of(series: Series, profile: Table) -> Any:
    """Where on the line the measurements lie, in metres from its start."""
    along = profile.get(series.abscissa)
    if along is None or along[0] == along[-1]:
        raise IngotError(f"{series.label}: the line does not run along {series.abscissa}")
    share = (series.where - along[0]) / (along[-1] - along[0])
    if np.nanmax(np.abs(share - 0.5)) > 0.5 + OVERHANG:
        raise IngotError(f"{series.label}: {series.abscissa} reaches {np.nanmax(series.where):g} m, off "
                         f"the line; for millimetres, head the column '{series.abscissa} (mm)'")
    return share * profile["distance"][-1]


def profile_at(table: Table, time: float) -> Table:
    return {name: column[table["time"] == time] for name, column in table.items()}


def shell_figure(table: Table) -> Figure:
    figure, (axes,) = fixed_panels(1, 1, 5, 2.5, title="Growth of the solid shell along the strand")
    profile = profile_at(table, table["time"][-1])
    for name, label in {"shell_thickness": "along x", "shell_thickness_y": "along y"}.items():
        if name in profile:
            axes.plot(MM * profile["distance"], MM * profile[name], label=label)
    finish(axes, "Distance from the top (mm)", "Shell thickness (mm)", "shell_thickness_y" in profile)
    return figure


def line_figure(name: str, table: Table, quantities: list[str], times: list[float], measured: list[Series]) -> Figure:
    shown = [quantity for quantity in quantities
             if quantity != "speed" or any(series.quantity == quantity for series in measured)]
    figure, all_axes = fixed_panels(len(shown), 3, 2.9, 2.1, title=f"Profiles along the line {plain(name)}")
    times = [time for time in times if time in table["time"]] or [table["time"][-1]]
    colours = matplotlib.colormaps["viridis"](np.linspace(0, 0.85, len(times))[::-1])
    for axes, quantity in zip(all_axes, shown):
        for time, colour in zip(times, colours):
            profile = profile_at(table, time)
            axes.plot(MM * profile["distance"], SCALES.get(quantity, 1) * profile[quantity],
                      color=colour, label=f"{time:.4g} s" if axes is all_axes[0] else None)
        own = [series for series in measured if series.quantity == quantity]
        for series in own:
            overlay(axes, series, MM * distances_of(series, profile_at(table, times[-1])), "crimson")
        finish(axes, "Distance along the line (mm)", label_of(quantity), axes is all_axes[0] or bool(own))
    return figure
