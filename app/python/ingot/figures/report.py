"""`ingot plot`: the figures and the report of one run."""

import io
from pathlib import Path
from typing import Any, Optional

import numpy as np
from PIL import Image

from ingot.figures import curves, maps
from ingot.figures.isosurfaces import isosurface_figure
from ingot.figures.page import html_table, write_page
from ingot.figures.style import MM, Gallery, Picture
from ingot.figures.viewer import spread, viewer_html
from ingot.measurements import StatedColumns, assign, read_all
from ingot.results import Run, Snapshot

MOST_MAPS = 8
MOST_FRAMES = 100
FRONTS = ("Dashed lines: liquid fraction 0.99 (magenta) and 0.01 (black). Green cells are freezing "
          "at the eutectic. Grey lines are streamlines in the plane. The figures folder has other times.")


def facts(run: Run) -> list[list[str]]:
    summary = run.summary()
    history = {name: column[-1] for name, column in run.table("history").items() if len(column)}
    known: dict[str, Any] = {**history, **summary}
    status = summary.get("status", "running, or ended without a summary")
    rows = [["Status", status + (f": {summary['reason']}" if summary.get("reason") else "")],
            ["Box", " × ".join(f"{MM * np.ptp(faces):g}" for faces in run.last.faces) + " mm, in "
             + " × ".join(str(len(faces) - 1) for faces in run.last.faces) + " cells"
             + (", about an axis" if run.last.axisymmetric else "")]]
    templates = {
        "Simulated time": "{time:.5g} s",
        "Solid": "{solid_fraction:.1%}",
        "All solid at": "{solidification_time:.5g} s",
        "Concentration": "{concentration_min:.4g} to {concentration_max:.4g} wt%",
        "Segregation index": "{segregation_index:.3g} (rms of (C − C0)/C0)",
        "Voids": "{porosity:.2%} of the casting",
        "Sump": "{sump_depth:.4g} m deep; the liquidus {liquidus_depth:.4g} m",
        "Budget errors": "heat {energy_error:.1e}, solute {solute_error:.1e}",
        "Cost": "{steps} steps in {wall_seconds:.1f} s on {ranks} rank(s)",
    }
    for name, template in templates.items():
        try:
            rows.append([name, template.format(**known)])
        except (KeyError, TypeError):  # not known yet
            continue
    for name, own in summary.get("solutes", {}).items():
        rows.append([f"Solute {name}", f"{own['concentration_min']:.4g} to {own['concentration_max']:.4g} wt%, "
                                       f"segregation index {own['segregation_index']:.3g}"])
    for name, probe in summary.get("probes", {}).items():
        if probe["solidification_time"] is not None:
            rows.append([f"Probe {name} solid at", f"{probe['solidification_time']:.5g} s"])
    return rows


def add_animation(run: Run, gallery: Gallery) -> None:
    snapshots = spread(run.snapshots, MOST_FRAMES)
    sections = [maps.Section(snapshot) for snapshot in snapshots]
    scales = {name: maps.scale_for(name, np.stack([section.field(name) for section in sections]))
              for name in ("temperature", "speed", "segregation") + ("metal_temperature",) * run.last.has_regions}
    frames = []
    for snapshot in snapshots:
        buffer = io.BytesIO()
        maps.state_figure(snapshot, scales).savefig(buffer, dpi=75, format="png")
        frames.append(Image.open(buffer).convert("RGB"))
    path = gallery.claim("animation.gif")
    frames[0].save(path, save_all=True, append_images=frames[1:], duration=250, loop=0)
    gallery.sections["Animation"] = [Picture(path, "One frame for each snapshot, on fixed scales.")]


def add_maps(run: Run, shown: list[Snapshot], gallery: Gallery) -> None:
    gallery.add("Segregation", "segregation", maps.segregation_figure(shown[-1]),
                "Red is enriched and blue depleted. The scale leaves out the most extreme 5% of cells.")
    if len(run.last.solutes) > 1:
        gallery.add("Segregation", "solutes", maps.solutes_figure(shown[-1]),
                    f"Every solute. The other maps are of {next(iter(run.last.solutes))}.")
    if run.last.middle is not None:
        gallery.add("Segregation", "slices", maps.slices_figure(shown[-1]), "Planes across each axis.")
    for snapshot in shown:
        number = snapshot.path.stem
        gallery.add("Flow" if snapshot is shown[(len(shown) - 1) // 2] else None, f"fields_{number}",
                    maps.state_figure(snapshot), FRONTS)
        if run.last.middle is not None:
            gallery.add("Isosurfaces" if snapshot is shown[-1] else None, f"isosurfaces_{number}",
                        isosurface_figure(snapshot), "")
    if "porosity" in run.last.names:
        gallery.add("Voids", "voids", maps.voids_figure(run.last),
                    "Shrinkage that was not fed, outlined at 1%. A low Niyama number marks where feeding through "
                    "the mush is hard, and small pores are likely too.")
    freezing = maps.freezing_figure(run.last)
    if freezing is not None:
        gallery.add("Freezing conditions", "freezing", freezing,
                    "Recorded as each cell froze; grey cells have no value yet. A positive Rayleigh "
                    "number marks mush whose liquid is lighter than the melt.")


def plot(folder: Path, data: list[Path], times: Optional[list[float]], animate: bool,
         columns: Optional[StatedColumns] = None) -> None:
    run = Run(folder)
    probes = run.table("probes")
    lines = run.profiles()
    series = read_all(data, columns)
    measured = assign(series, curves.probe_names(probes), list(lines), list(run.last.solutes))
    quantities = curves.sampled(list(run.last.solutes))
    shown = [run.at(time) for time in times] if times else spread(run.snapshots[1:] or run.snapshots, MOST_MAPS)

    gallery = Gallery(folder / "figures")
    add_maps(run, shown, gallery)
    if curves.probe_names(probes):
        gallery.add("Probes", "probes", curves.probes_figure(probes, quantities, measured.probes), "")
    for number, (name, table) in enumerate(lines.items()):
        figure = curves.line_figure(name, table, quantities, [one.time for one in shown], measured.lines.get(name, []))
        gallery.add("Lines", f"line_{number}", figure, f"The line {name}.")
    if "shell_thickness" in (shell := run.table("lines/shell")) and len(shell["time"]):
        gallery.add("Lines", "shell", curves.shell_figure(shell), "The thickness of the solid along the strand.")
    history = run.table("history")
    if len(history.get("time", [])) > 1:
        per_metre = len(run.last.faces) == 2 and not run.last.axisymmetric
        gallery.add("History and budgets", "history", curves.history_figure(history, per_metre), "")
    if animate:
        add_animation(run, gallery)

    case = folder / "case.yaml"
    opening = html_table(facts(run), header=False) + viewer_html(run.snapshots)
    write_page(folder / "report.html", f"ingot: {run.name}", opening, gallery,
               case.read_text(encoding="utf-8", errors="replace") if case.is_file() else "")
    print(f"the report is {folder / 'report.html'}")
