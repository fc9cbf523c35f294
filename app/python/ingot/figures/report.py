"""`ingot plot`: the figures and the report of one run."""

import io
from functools import partial
from html import escape
from pathlib import Path
from typing import Callable, Optional

from matplotlib.figure import Figure
from PIL import Image

from ingot.criteria import OF_MUSH
from ingot.figures import curves, findings, maps
from ingot.figures.casting import casting_html
from ingot.figures.fields import DEFECT_FIELDS, FREEZING_FIELDS, scale_over_time, segregation_fields
from ingot.figures.isosurfaces import isosurface_figure
from ingot.figures.page import write_page
from ingot.figures.planes import Cut, telling_cuts
from ingot.figures.section import Section
from ingot.figures.style import Gallery, Picture, Scale, save
from ingot.figures.viewer import spread, viewer_html
from ingot.figures.wording import Known
from ingot.figures.workers import Task, run_all
from ingot.measurements import StatedColumns, assign, read_all
from ingot.results import POROUS, Run, Snapshot, Table
from ingot.verdict import Verdict

MOST_MAPS, MOST_PROFILES = 4, 8  # times
MOST_FRAMES = 100
FRONTS = ("The dashed lines bound the {}: liquid fraction 0.99 (magenta) and 0.01 (black). {}Grey lines are "
          "streamlines in the plane. The figures folder has other times.")
DEFECTS = {"porosity": f"Porosity is shrinkage that was not fed; red outlines it at {POROUS:.1%}.",
           "niyama": "Where the Niyama criterion is low, the mush is hard to feed.",
           "microporosity": "Microporosity is estimated by the dimensionless Niyama criterion, without dissolved gas.",
           "hot_tearing": "Where the hot-tearing index is high, the metal spends long with films of liquid "
                          "that can be pulled apart, and little time with enough liquid to refill a tear."}
RAYLEIGH = " A positive Rayleigh number marks mush whose liquid is lighter than the melt, where freckles can form."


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


def void_note(verdict: Verdict) -> str:
    return " Cavities are dark grey and porous metal is greyed; neither affects the colour scale." * verdict.has_voids


def cut_note(cut: Cut) -> str:
    return f"The section is through {cut[1]}. " if cut[1] else ""


def meaningless_fields(verdict: Verdict) -> list[str]:
    """A map of these would mislead: no porosity in an alloy that cannot shrink looks like a sound casting."""
    return OF_MUSH * verdict.without_mush + ["porosity"] * (not verdict.shrinks and not verdict.has_voids)


def plan_defects(verdict: Verdict, cuts: list[Cut], plan: Plan) -> None:
    last, left_out = verdict.snapshot, meaningless_fields(verdict)
    stem = "voids" if "porosity" in last.names else "defects"
    for number, cut in enumerate(cuts, 1):
        names = ["porosity"] * ("porosity" in last.names) + Section(last, cut[0]).telling(["niyama", *DEFECT_FIELDS])
        if not (names := [name for name in names if name not in left_out]):
            continue
        legend = (" ".join(DEFECTS[name] for name in names)
                  + " The index is blank where the last tenth freezes as eutectic."
                  * ("hot_tearing" in names and bool(verdict.eutectic_end.any()))
                  + " Negative porosity is metal that does not fit." * bool(verdict.overfull.any())
                  + void_note(verdict))
        plan.figure("Porosity and hot tears", stem if number == 1 else f"{stem}_{number}",
                    partial(maps.defects_figure, last, names, cut[0]), cut_note(cut) + legend * (number == 1))


def plan_segregation(verdict: Verdict, shown: list[Snapshot], chosen: bool, known: Known, plan: Plan) -> None:
    """Surfaces are slow to draw, so they are of the last time unless the times were `chosen`."""
    last, section = shown[-1], "Macrosegregation"
    plan.text(section, partial(findings.cell_extremes_html, verdict, known))
    plan.figure(section, "segregation", partial(maps.segregation_figure, last),
                "C₀ is the nominal concentration: red is enriched and blue depleted. The scale leaves out the most "
                "extreme 5% of cells." + void_note(verdict))
    if len(last.solutes) > 1:
        plan.figure(section, "solutes", partial(maps.fields_figure, last, segregation_fields(last)),
                    f"Every solute. The other maps are of {next(iter(last.solutes))}.")
    if last.middle is not None:
        plan.figure(section, "slices", partial(maps.slices_figure, last), "Three sections across each axis.")
        for snapshot in shown if chosen else [last]:
            plan.figure(section if snapshot is last else None, f"isosurfaces_{snapshot.path.stem}",
                        partial(isosurface_figure, snapshot), "The enriched and the depleted zones.")


def plan_states(verdict: Verdict, shown: list[Snapshot], plan: Plan) -> None:
    last, section = verdict.snapshot, "Temperature and flow"
    for snapshot in shown:
        plan.figure(section if snapshot is shown[(len(shown) - 1) // 2] else None, f"fields_{snapshot.path.stem}",
                    partial(maps.state_figure, snapshot),
                    FRONTS.format("front" if verdict.without_mush else "mushy zone",
                                  "Green cells are freezing at the eutectic. " * snapshot.has_solute))
    if last.middle is not None and not last.has_solute:
        plan.figure(section, "slices", partial(maps.slices_figure, shown[-1]), "Three sections across each axis.")


def plan_freezing(verdict: Verdict, cut: Cut, plan: Plan) -> None:
    last, left_out = verdict.snapshot, meaningless_fields(verdict)
    if names := Section(last, cut[0]).telling([name for name in FREEZING_FIELDS if name not in left_out]):
        plan.figure("Freezing conditions", "freezing", partial(maps.fields_figure, last, names, cut[0]),
                    cut_note(cut) + "Recorded as each cell froze; light grey cells have no value yet."
                    + RAYLEIGH * ("mushy_rayleigh" in names) + void_note(verdict))


def plan_curves(run: Run, shown: list[Snapshot], data: list[Path], columns: Optional[StatedColumns],
                known: Known, plan: Plan) -> None:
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


def close_with_budgets(run: Run, history: Table, known: Known, plan: Plan) -> None:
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
    known["melting"] = findings.is_melting(history)
    chosen = [run.at(time) for time in times or []]
    later = run.snapshots[1:] or run.snapshots
    shown, profiled = chosen or spread(later, MOST_MAPS), chosen or spread(later, MOST_PROFILES)

    verdict = Verdict(run)
    cuts, left_out = telling_cuts(verdict), meaningless_fields(verdict)

    plan = Plan(Gallery(folder / "figures"))
    plan.text("Verdict", partial(findings.verdict_html, run, verdict, known))
    if run.last.middle is not None:
        plan.text("The casting in 3D", partial(casting_html, run.snapshots, left_out))
    plan.text("Fields over time", partial(viewer_html, run.snapshots, left_out))
    plan_defects(verdict, cuts, plan)
    if run.last.has_solute:
        plan_segregation(verdict, shown, bool(chosen), known, plan)
    plan_states(verdict, shown, plan)
    plan_freezing(verdict, cuts[0], plan)
    plan_curves(run, profiled, data, columns, known, plan)
    if animate:
        add_animation(run, plan.gallery)
    close_with_budgets(run, history, known, plan)
    plan.carry_out()
    write_page(folder / "report.html", f"ingot: {run.name}", "", plan.gallery)
    print(f"the report is {folder / 'report.html'}")
