"""`ingot compare`: the table, figures and page that set runs side by side."""

import csv
import os
from pathlib import Path
from typing import Optional

import numpy as np
from matplotlib.figure import Figure

from ingot.figures import curves, maps
from ingot.figures.page import html_table, print_aligned, write_page
from ingot.figures.studies import read_study, trends_figure
from ingot.figures.style import MM, Gallery, label_of, panels, plain
from ingot.norms import norm_table
from ingot.results import Array, IngotError, Run, Snapshot, centres, interpolate

MOST_MAPS = 12


def maps_figure(snapshots: dict[str, Snapshot]) -> Figure:
    sections = {name: maps.Section(snapshot) for name, snapshot in list(snapshots.items())[:MOST_MAPS]}
    first = next(iter(sections.values()))
    field = "segregation" if first.snapshot.has_solute else "liquid_fraction"
    scale = maps.scale_for(field, first.for_scale(field))
    figure, all_axes = first.panels(len(sections), label_of(field))
    for axes, (name, section) in zip(all_axes, sections.items()):
        section.paint(axes, field, scale)
        section.name(axes, plain(name.replace("_", " ")))
    return figure


def profiles(run: Run, snapshot: Snapshot, lines: list[str], quantity: str) -> dict[str, tuple[Array, Array]]:
    """Along the named lines or, without any, across the mid-plane at three heights."""
    if lines:
        tables = run.lines()
        found = {name: curves.profile_at(tables[name], snapshot.time) for name in lines}
        return {f"Line {name}": (MM * table["distance"], table[quantity]) for name, table in found.items()}
    section = maps.Section(snapshot)
    shares = np.array([0.1, 0.5, 0.9])
    heights = np.array([MM * snapshot.at_share(section.axes[1], share) for share in shares])
    rows = interpolate(section.field(quantity), 0, centres(section.up), heights)
    return {f"At {share:.0%} of the height": (centres(section.across), row) for share, row in zip(shares, rows)}


def profiles_figure(runs: dict[str, Run], snapshots: dict[str, Snapshot], quantity: str) -> Figure:
    named = [list(run.profiles()) for run in runs.values()]
    shared = [line for line in named[0] if all(line in others for others in named)]
    found = {name: profiles(run, snapshots[name], shared, quantity) for name, run in runs.items()}
    titles = list(next(iter(found.values())))
    figure, all_axes = panels(len(titles), 2, 5.5 if len(titles) > 1 else 9, 3.2 if len(titles) > 1 else 5)
    for axes, title in zip(all_axes, titles):
        for number, (name, own) in enumerate(found.items()):
            axes.plot(*own[title], label=plain(name), linewidth=1.2, linestyle=["-", "--", ":"][number // 10 % 3])
        axes.set_title(plain(title))
        curves.finish(axes, "Distance (mm)", label_of(quantity), legend=axes is all_axes[0] and len(found) <= 10)
    if len(found) > 10:
        all_axes[-1].legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def spreadsheet_safe(cell: str) -> str:
    return "'" + cell if cell[:1] in tuple("=+-@") else cell


def named_runs(folders: list[Path]) -> dict[str, Run]:
    """By the shortest paths that tell them apart."""
    parent = Path(os.path.commonpath([folder.resolve().parent for folder in folders]))
    runs: dict[str, Run] = {}
    for folder in folders:
        name = str(folder.resolve().relative_to(parent))
        while name in runs:
            name += " (again)"
        runs[name] = Run(folder)
    return runs


def compare(folders: list[Path], output: Path, time: Optional[float], table: Optional[Path]) -> None:
    if len(folders) < 2:
        raise IngotError("compare needs two or more results folders")
    runs = named_runs(folders)
    snapshots = {name: run.at(time) for name, run in runs.items()}
    rows = norm_table(snapshots, strict=table is None)
    print_aligned(rows)

    gallery = Gallery(output / "figures")
    with (output / "differences.csv").open("w", newline="", encoding="utf-8", errors="replace") as file:
        csv.writer(file, lineterminator="\n").writerows([spreadsheet_safe(row[0])] + row[1:] for row in rows)
    opening = ("<p>Differences from the first run, on the coarser of the two grids. The error is "
               "Σ|C − C<sub>ref</sub>| / Σ|C<sub>ref</sub> − C₀|, where C<sub>ref</sub> is the concentration in the "
               "first run and C₀ the nominal one.</p>" + html_table(rows, header=True))
    if table is not None:
        study = read_study(table)
        opening += html_table(study.rounded(), header=True)
        gallery.add("Trends", "compare_trends", trends_figure(study), "The finished members of table.csv.")
    solutes = [name for name in next(iter(snapshots.values())).solutes
               if all(name in snapshot.solutes for snapshot in snapshots.values())]
    has_solute = any(snapshot.has_solute for snapshot in snapshots.values())
    for quantity in (*curves.concentrations(solutes) * has_solute, "temperature"):
        gallery.add("Profiles", f"compare_{quantity}", profiles_figure(runs, snapshots, quantity), "")
    gallery.add("Maps", "compare_maps", maps_figure(snapshots),
                f"All have the first run's colour scale, and 3D runs are cut at their mid-plane. At most "
                f"{MOST_MAPS} are shown.")
    write_page(output / "comparison.html", "ingot: comparison", opening, gallery)
    print(f"the comparison is {output / 'comparison.html'}")
