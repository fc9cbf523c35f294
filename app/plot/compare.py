"""`ingot compare`: difference norms and overlaid profiles."""

import csv
import os
from pathlib import Path
from typing import Optional

import numpy as np
from matplotlib.figure import Figure

import curves
import maps
from page import html_table, write_page
from results import Array, Run, Snapshot, UserError, centres, interpolate
from studies import read_study, trends_figure
from style import LABELS, MM, Gallery, panels, plain

MOST_MAPS = 12


def averaged(values: Array, axis: int, faces: Array, onto: Array) -> Array:
    """Cell means on other faces, by conservative averaging along one array axis."""
    widths = np.diff(faces).reshape([-1 if n == axis else 1 for n in range(values.ndim)])
    totals = np.insert(np.cumsum(values * widths, axis), 0, 0, axis)
    means = np.diff(interpolate(totals, axis, faces, onto), axis=axis)
    return np.asarray(means / np.diff(onto).reshape(widths.shape[:axis] + (-1,) + widths.shape[axis + 1:]))


def on_common_grid(one: Snapshot, other: Snapshot, name: str) -> tuple[Array, Array, Array]:
    """Both fields on the coarser cells of each axis, and those cells' shares of the volume.

    Boxes of one size are compared whole, and any others on their mid-planes.
    """
    pair = (one, other)
    sizes = [[faces[-1] for faces in snapshot.faces] for snapshot in pair]
    whole = len(sizes[0]) == len(sizes[1]) and np.allclose(sizes[0], sizes[1], rtol=1e-6, atol=0)
    planes = [None if whole else snapshot.middle for snapshot in pair]
    fields = [snapshot.field(name, plane) for snapshot, plane in zip(pair, planes)]
    grids = [[snapshot.faces[axis] for axis in reversed(snapshot.axes_in(plane))]
             for snapshot, plane in zip(pair, planes)]
    shares = np.ones(())
    for axis, both in enumerate(zip(*grids)):
        if not np.isclose(both[0][-1], both[1][-1], rtol=1e-6, atol=0):
            raise UserError(f"{one.path.parent.parent} and {other.path.parent.parent} differ in length "
                            "or height, so their fields cannot be compared")
        common = min(both, key=len)
        fields = [averaged(field, axis, faces, common) for field, faces in zip(fields, both)]
        shares = np.multiply.outer(shares, np.diff(common) / common[-1])
    return fields[0], fields[1], shares


def norms(snapshot: Snapshot, reference: Snapshot) -> list[str]:
    found, expected, shares = on_common_grid(snapshot, reference, "concentration")
    difference = np.abs(found - expected)
    segregation = float((shares * np.abs(expected - reference.nominal)).sum())
    relative = f"{100 * (shares * difference).sum() / segregation:.3g}" if segregation > 1e-9 else ""
    warmer, colder, _ = on_common_grid(snapshot, reference, "temperature")
    return [relative] + [f"{value:.3g}" for gap in (difference, np.abs(warmer - colder))
                         for value in (np.sqrt((shares * gap**2).sum()), gap.max())]


def norm_table(snapshots: dict[str, Snapshot], strict: bool) -> list[list[str]]:
    reference = next(iter(snapshots.values()))
    rows = [["run", "time_s", "C_error_percent", "C_rms_wt%", "C_max_wt%", "T_rms_K", "T_max_K"]]
    for name, snapshot in snapshots.items():
        try:
            values = norms(snapshot, reference)
        except UserError:
            if strict:
                raise
            values = [""] * 5
        rows.append([name, f"{snapshot.time:.6g}"] + values)
    return rows


def maps_figure(snapshots: dict[str, Snapshot]) -> Figure:
    sections = {name: maps.Section(snapshot) for name, snapshot in list(snapshots.items())[:MOST_MAPS]}
    first = next(iter(sections.values()))
    scale = maps.scale_for("segregation", first.field("segregation"))
    figure, all_axes = first.panels(len(sections))
    for axes, (name, section) in zip(all_axes, sections.items()):
        section.paint(axes, "segregation", scale)
        axes.set_title(plain(name.replace("_", " ")), wrap=True, fontsize=9 if len(name) < 30 else 7)
    figure.suptitle(LABELS["segregation"])
    return figure


def profiles(run: Run, snapshot: Snapshot, lines: list[str], quantity: str) -> dict[str, tuple[Array, Array]]:
    """Along the named lines or, without any, across the mid-plane at three heights."""
    if lines:
        tables = run.lines()
        found = {name: curves.profile_at(tables[name], snapshot.time) for name in lines}
        return {f"Line {name}": (MM * table["distance"], table[quantity]) for name, table in found.items()}
    section = maps.Section(snapshot)
    shares = np.array([0.1, 0.5, 0.9])
    rows = interpolate(section.field(quantity), 0, centres(section.up), shares * section.up[-1])
    return {f"At {share:.0%} of the height": (centres(section.across), row) for share, row in zip(shares, rows)}


def profiles_figure(runs: dict[str, Run], snapshots: dict[str, Snapshot], quantity: str) -> Figure:
    named = [list(run.lines()) for run in runs.values()]
    shared = [line for line in named[0] if all(line in others for others in named)]
    found = {name: profiles(run, snapshots[name], shared, quantity) for name, run in runs.items()}
    titles = list(next(iter(found.values())))
    figure, all_axes = panels(len(titles), 2, 5.5 if len(titles) > 1 else 9, 3.2 if len(titles) > 1 else 5)
    for axes, title in zip(all_axes, titles):
        for number, (name, own) in enumerate(found.items()):
            axes.plot(*own[title], label=plain(name), linewidth=1.2, linestyle=["-", "--", ":"][number // 10 % 3])
        axes.set_title(plain(title))
        curves.finish(axes, "Distance (mm)", LABELS[quantity], legend=axes is all_axes[0] and len(found) <= 10)
    if len(found) > 10:
        all_axes[-1].legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def spreadsheet_safe(cell: str) -> str:
    return "'" + cell if cell[:1] in tuple("=+-@") else cell


def compare(folders: list[Path], output: Path, time: Optional[float], table: Optional[Path]) -> None:
    if len(folders) < 2:
        raise UserError("compare needs two or more results folders")
    parent = Path(os.path.commonpath([folder.resolve().parent for folder in folders]))
    runs: dict[str, Run] = {}
    for folder in folders:
        name = str(folder.resolve().relative_to(parent))
        runs[name + " (again)" * (name in runs)] = Run(folder)
    snapshots = {name: run.at(time) for name, run in runs.items()}
    rows = norm_table(snapshots, strict=table is None)
    widths = [max(len(row[column]) for row in rows) for column in range(len(rows[0]))]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip())

    gallery = Gallery(output / "figures")
    with (output / "differences.csv").open("w", newline="", encoding="utf-8", errors="replace") as file:
        csv.writer(file, lineterminator="\n").writerows([spreadsheet_safe(row[0])] + row[1:] for row in rows)
    opening = ("<p>Differences from the first run, on the coarser of the two grids. The error is "
               "Σ|C − C<sub>ref</sub>| / Σ|C<sub>ref</sub> − C0|.</p>" + html_table(rows, header=True))
    if table is not None:
        study = read_study(table)
        opening += html_table(study.rounded(), header=True)
        gallery.add("Trends", "compare_trends", trends_figure(study), "The finished members of table.csv.")
    for quantity in ("concentration", "temperature"):
        gallery.add("Profiles", f"compare_{quantity}", profiles_figure(runs, snapshots, quantity), "")
    gallery.add("Maps", "compare_maps", maps_figure(snapshots),
                f"On the first run's scale; 3D runs at their mid-plane. At most {MOST_MAPS} are shown.")
    write_page(output / "comparison.html", "ingot: comparison", opening, gallery)
    print(f"the comparison is {output / 'comparison.html'}")
