"""The page of a fit."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ingot.figures import curves
from ingot.figures.page import html_notes, html_table, print_aligned, write_page
from ingot.figures.style import MM, SCALES, Gallery, label_of, panels, plain
from ingot.measurements import Series
from ingot.results import Array


@dataclass(frozen=True)
class Curve:
    owner: str
    measured: Series
    before: Array
    after: Array


def fit_figure(drawn: list[Curve]) -> Figure:
    groups: dict[tuple[str, str], list[Curve]] = {}
    for curve in drawn:
        groups.setdefault((curve.measured.quantity, curve.measured.abscissa), []).append(curve)
    figure, all_axes = panels(2 * len(groups), 2, 5.5, 3.6)
    for ((quantity, abscissa), group), axes, rest in zip(groups.items(), all_axes[::2], all_axes[1::2]):
        scale = SCALES.get(quantity, 1)
        for curve in group:
            order = curve.measured.where.argsort()
            where = curve.measured.where[order] * (1 if abscissa == "time" else MM)
            values = curve.measured.values[order]
            (line,) = axes.plot(where, scale * curve.after[order], label=plain(curve.owner))
            axes.plot(where, scale * curve.before[order], ":", color=line.get_color(), linewidth=1)
            axes.plot(where, scale * values, ".", color=line.get_color(), markersize=3)
            rest.plot(where, scale * (curve.after[order] - values), ".", color=line.get_color(), markersize=3)
        along = "Time (s)" if abscissa == "time" else f"{abscissa} (mm)"
        curves.finish(axes, along, label_of(quantity))
        curves.finish(rest, along, "Residual: fitted − measured", legend=False)
    return figure


def write_fit_report(output: Path, record: dict[str, Any], drawn: list[Curve]) -> None:
    rows = [["key", "start", "fitted", "standard error", "unit"]]
    for key, one in record["parameters"].items():
        error = "unknown" if one["standard_error"] is None else f"{one['standard_error']:.2g}"
        rows.append([key, f"{one['start']:.6g}", f"{one['value']:.6g}", error, one["unit"]])
    print_aligned(rows)
    gallery = Gallery(output / "figures")
    gallery.add("The fit", "fit", fit_figure(drawn),
                "Points are measurements, solid lines the fitted case, and dotted lines the case before fitting.")
    notes = [f"The rms misfit fell from {record['starting_rms']:.3g} to {record['rms']:.3g}.", *record["warnings"]]
    write_page(output / "report.html", "ingot: fit", html_table(rows, header=True) + html_notes(notes), gallery)
    print(f"the fitted case is {output / 'fitted.yaml'}, and the report {output / 'report.html'}")
