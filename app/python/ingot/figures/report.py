"""`ingot plot`: the figures and the report of one run."""

import io
from functools import partial
from html import escape
from pathlib import Path
from typing import Callable, Optional

from matplotlib.figure import Figure
from PIL import Image

from ingot.figures import curves, findings, maps
from ingot.figures.casting import casting_html
from ingot.figures.fields import DEFECT_FIELDS, FREEZING_FIELDS, scale_over_time, segregation_fields
from ingot.figures.isosurfaces import isosurface_figure
from ingot.figures.page import write_page
from ingot.figures.section import Section
from ingot.figures.style import Gallery, Picture, Scale, save
from ingot.figures.viewer import spread, viewer_html
from ingot.figures.workers import Task, run_all
from ingot.measurements import StatedColumns, assign, read_all
from ingot.results import POROUS, Run, Snapshot, Table

MOST_MAPS, MOST_PROFILES = 4, 8  # times
MOST_FRAMES = 100
FRONTS = ("The dashed lines bound the mushy zone: liquid fraction 0.99 (magenta) and 0.01 (black). {}Grey lines are "
          "streamlines in the plane. The figures folder has other times.")
DEFECTS = {"porosity": f"Porosity is shrinkage that was not fed; red outlines it at {POROUS:.1%}.",
           "niyama": "Where the Niyama criterion is low, the mush is hard to feed.",
           "microporosity": "Microporosity is estimated by the dimensionless Niyama criterion, without dissolved gas.",
           "hot_tearing": "Where the hot-tearing index is high, liquid films last long and tears heal little."}


class Plan:
    """The sections of a report in their order, and the work that fills them."""

    def __init__(self, gallery: Gallery) -> None:
        self.gallery = gallery
        self.figures: list[Task] = []
        self.texts: dict[str, Task] = {}

    def figure(self, section: Optional[str], name: str, draw: Callable[[], Figure], caption: str = "") -> None:
        path = self.gallery.reserve(section, name, caption)
        self.figures.append(lambda: save(draw(), path))

    def text(self, section: str, write: Callable[[], str]) -> None:
        self.gallery.open_section(section, "")
        self.texts[section] = write

    def carry_out(self) -> None:
        for section, html in zip(self.texts, run_all([*self.texts.values(), *self.figures])):
            self.gallery.open_section(section, html)


def animation_frame(snapshot: Snapshot, scales: dict[str, Scale]) -> bytes:
    buffer = io.BytesIO()
    maps.state_figure(snapshot, scales).savefig(buffer, dpi=75, format="png")
    return buffer.getvalue()


def add_animation(run: Run, gallery: Gallery) -> None:
    snapshots = spread(run.snapshots, MOST_FRAMES)
    scales = {name: scale_over_time(name, [Section(snapshot) for snapshot in snapshots])
              for name in maps.state_fields(run.last)}
    drawn = run_all([partial(animation_frame, snapshot, scales) for snapshot in snapshots])
    frames = [Image.open(io.BytesIO(frame)).convert("RGB") for frame in drawn]
    path = gallery.claim("animation.gif")
    frames[0].save(path, save_all=True, append_images=frames[1:], duration=250, loop=0)
    gallery.sections["Animation"] = [Picture(path, "One frame for each snapshot, on fixed scales.")]


def void_note(snapshot: Snapshot) -> str:
    note = " Cavities are dark grey and porous metal is greyed; neither affects the colour scale."
    return note * ("porosity" in snapshot.names)


def plan_defects(last: Snapshot, plan: Plan) -> None:
    names = ["porosity"] * ("porosity" in last.names) + Section(last).telling(["niyama", *DEFECT_FIELDS])
    if names:
        plan.figure("Porosity and hot tears", "voids" if "porosity" in names else "defects",
                    partial(maps.defects_figure, last, names),
                    " ".join(DEFECTS[name] for name in names) + void_note(last))


def plan_segregation(shown: list[Snapshot], chosen: bool, known: findings.Known, plan: Plan) -> None:
    """Surfaces are slow to draw, so they are of the last time unless the times were `chosen`."""
    last, section = shown[-1], "Macrosegregation"
    plan.text(section, partial(findings.cell_extremes_html, last, known))
    plan.figure(section, "segregation", partial(maps.segregation_figure, last),
                "C₀ is the nominal concentration: red is enriched and blue depleted. The scale leaves out the most "
                "extreme 5% of cells." + void_note(last))
    if len(last.solutes) > 1:
        plan.figure(section, "solutes", partial(maps.fields_figure, last, segregation_fields(last)),
                    f"Every solute. The other maps are of {next(iter(last.solutes))}.")
    if last.middle is not None:
        plan.figure(section, "slices", partial(maps.slices_figure, last), "Three sections across each axis.")
        for snapshot in shown if chosen else [last]:
            plan.figure(section if snapshot is last else None, f"isosurfaces_{snapshot.path.stem}",
                        partial(isosurface_figure, snapshot), "The enriched and the depleted zones.")


def plan_states(run: Run, shown: list[Snapshot], plan: Plan) -> None:
    section = "Temperature and flow"
    for snapshot in shown:
        plan.figure(section if snapshot is shown[(len(shown) - 1) // 2] else None, f"fields_{snapshot.path.stem}",
                    partial(maps.state_figure, snapshot),
                    FRONTS.format("Green cells are freezing at the eutectic. " * snapshot.has_solute))
    if run.last.middle is not None and not run.last.has_solute:
        plan.figure(section, "slices", partial(maps.slices_figure, shown[-1]), "Three sections across each axis.")
    if names := Section(run.last).telling(FREEZING_FIELDS):
        plan.figure("Freezing conditions", "freezing", partial(maps.fields_figure, run.last, names),
                    "Recorded as each cell froze; light grey cells have no value yet. A positive Rayleigh number marks "
                    "mush whose liquid is lighter than the melt, where freckles can form." + void_note(run.last))


def plan_curves(run: Run, shown: list[Snapshot], data: list[Path], columns: Optional[StatedColumns],
                known: findings.Known, plan: Plan) -> None:
    probes, lines = run.table("probes"), run.profiles()
    measured = assign(read_all(data, columns), curves.probe_names(probes), list(lines), list(run.last.solutes))
    quantities = curves.sampled(run.last)
    if curves.probe_names(probes):
        plan.text("Probes", partial(findings.probes_html, known))
        plan.figure("Probes", "probes", partial(curves.probes_figure, probes, quantities, measured.probes))
    times = [snapshot.time for snapshot in shown]
    for number, (name, table) in enumerate(lines.items()):
        plan.figure("Lines", f"line_{number}",
                    partial(curves.line_figure, name, table, quantities, times, measured.lines.get(name, [])))
    if "shell_thickness" in (shell := run.table("lines/shell")) and len(shell["time"]):
        plan.figure("Lines", "shell", partial(curves.shell_figure, shell))


def close_with_budgets(run: Run, history: Table, known: findings.Known, plan: Plan) -> None:
    if case := run.case_text():
        plan.text("The case", lambda: f"<details><summary>case.yaml</summary><pre>{escape(case)}</pre></details>")
    plan.text("Budgets and cost", partial(findings.budgets_html, run.last, known))
    if len(history.get("time", [])) > 1:
        plan.figure("Budgets and cost", "history", partial(curves.history_figure, history, run.last))


def plot(folder: Path, data: list[Path], times: Optional[list[float]], animate: bool,
         columns: Optional[StatedColumns] = None) -> None:
    run = Run(folder)
    history = run.table("history")
    known = {name: column[-1] for name, column in history.items() if len(column)} | run.summary(history)
    chosen = [run.at(time) for time in times or []]
    later = run.snapshots[1:] or run.snapshots
    shown, profiled = chosen or spread(later, MOST_MAPS), chosen or spread(later, MOST_PROFILES)

    plan = Plan(Gallery(folder / "figures"))
    plan.text("Verdict", partial(findings.verdict_html, run, known))
    if run.last.middle is not None:
        plan.text("The casting in 3D", partial(casting_html, run.snapshots))
    plan.text("Fields over time", partial(viewer_html, run.snapshots))
    plan_defects(run.last, plan)
    if run.last.has_solute:
        plan_segregation(shown, bool(chosen), known, plan)
    plan_states(run, shown, plan)
    plan_curves(run, profiled, data, columns, known, plan)
    if animate:
        add_animation(run, plan.gallery)
    close_with_budgets(run, history, known, plan)
    plan.carry_out()
    write_page(folder / "report.html", f"ingot: {run.name}", "", plan.gallery)
    print(f"the report is {folder / 'report.html'}")
