"""The words and tables of a report: the verdict that opens it, and the budgets that close it."""

from html import escape
from typing import Any, Optional

import numpy as np

from ingot.figures.page import html_notes, html_table
from ingot.figures.style import MM
from ingot.results import POROUS, Run, Snapshot
from ingot.verdict import MICROPOROUS, RegionVerdict, Soundness, Spot, Verdict

Known = dict[str, Any]  # the summary, over the last row of the history

COLOURS = {Soundness.SOUND.value: "good", Soundness.MICROPOROUS.value: "doubtful", Soundness.POROUS.value: "bad",
           Soundness.CAVITY.value: "bad"}
STOPS = {"signal": "by a signal", "stop_file": "by a stop file", "wall_time": "at its limit of wall time",
         "callback": "by the program that called it"}
SOUNDNESS = (f"A region is sound if no cell of it is more than {POROUS:.1%} void, and its microporosity stays under "
             f"{MICROPOROUS:.1%}. A cavity in a riser or a hot top is expected. Microporosity leaves out dissolved "
             "gas. The hot-tearing index only ranks places, and has no threshold.")
ONE_DENSITY = ("This alloy has one density, so it does not shrink and cannot show voids. To assess soundness, give "
               "alloy.density a solid and a liquid value.")


def note(text: str) -> str:
    return f"<p class='note'>{escape(text)}</p>"


def axis_names(snapshot: Snapshot) -> str:
    return "ry" if snapshot.axisymmetric else "xyz"


def millimetres(metres: float) -> str:
    return f"{round(MM * metres, 6) + 0:.4g}" if abs(metres) < 10 else f"{MM * metres:.0f}"


def duration(seconds: float) -> str:
    longer = f" ({seconds / 3600:.3g} h)" if seconds >= 7200 else f" ({seconds / 60:.3g} min)" if seconds >= 600 else ""
    return (f"{seconds:.4g} s" if abs(seconds) < 1000 else f"{seconds:.0f} s") + longer


def place(snapshot: Snapshot, spot: Spot, with_region: bool = True) -> str:
    where = ", ".join(f"{axis} = {millimetres(along)}" for axis, along in zip(axis_names(snapshot), spot.position))
    return f"{where} mm" + (f", in {spot.region}" if with_region and snapshot.has_regions else "")


def status(run: Run, known: Known) -> str:
    state, reason = known.get("status"), known.get("reason", "")
    reached = f"t = {duration(run.last.time)}"
    if state == "finished":
        return html_notes([f"The run finished at {reached}."])
    told = {"stopped": f"The run was stopped {STOPS.get(reason, f'({reason})')}, and --resume goes on with it.",
            "failed": f"The run failed: {reason}."}.get(str(state), "The job is running, or ended without a summary.")
    return f"<p class='{'bad' if state == 'failed' else 'doubtful'}'>{escape(told)} This report is of {reached}.</p>"


def last_liquid(verdict: Verdict, known: Known) -> str:
    snapshot = verdict.snapshot
    if verdict.strand and known.get("sump_depth") is not None:
        liquidus = known.get("liquidus_depth")
        return (f"The strand freezes last at the bottom of its sump, {millimetres(known['sump_depth'])} mm below the "
                "top of the metal." + (f" The liquidus reaches {millimetres(liquidus)} mm down." if liquidus else ""))
    if verdict.strand and "sump_depth" in known:
        return "The strand is not solid where it leaves the box: its sump is deeper than the box."
    if (last := verdict.last_to_freeze()) is not None:
        return f"The last liquid freezes after {duration(last.value)}, at {place(snapshot, last)}."
    share, hottest = verdict.liquid_share(verdict.metal), verdict.hottest_liquid()
    if np.isnan(share):
        return "The latest snapshot leaves out the liquid fraction, so this is not yet known."
    if share == 0:
        return "All the metal is solid, and none of it froze during this run."
    return (f"Freezing is not complete: {100 * share:.3g}% of the metal is liquid."
            + (f" The liquid is hottest, {hottest.value:.5g} °C, at {place(snapshot, hottest)}." if hottest else ""))


def region_row(snapshot: Snapshot, region: RegionVerdict, strand: bool) -> dict[str, str]:
    def worst(spot: Optional[Spot], scale: float, unit: str) -> str:
        if spot is None or spot.value == 0:
            return "" if spot is None else "none"
        return f"{scale * spot.value:.2g}{unit} at {place(snapshot, spot, with_region=False)}"

    voids = "" if region.soundness is Soundness.UNKNOWN else "none"
    if region.void_extent:
        solid = len(snapshot.faces) == 3 or snapshot.axisymmetric
        size = f"{float(f'{1e6 * region.void_volume:.3g}'):g} cm³, " * solid
        extent = ", ".join(f"{axis} = {millimetres(low)} to {millimetres(high)}"
                           for axis, (low, high) in zip(axis_names(snapshot), region.void_extent))
        voids = f"{size}{100 * region.void_volume / region.volume:.2g}% of the region, within {extent} mm"
    left = f"{100 * region.liquid_share:.3g}% is liquid" if region.liquid_share > 0 and not strand else ""
    return {"Region": region.name, "Verdict": region.soundness.value,
            "Solid after": left if region.solid_at is None else duration(region.solid_at), "Voids": voids,
            "Most microporosity": worst(region.microporosity, 100, "%"),
            "Highest hot-tearing index": worst(region.hot_tearing, 1, "")}


def soundness(verdict: Verdict, known: Known) -> str:
    rows = []
    for region in verdict.of_regions():
        rows.append(region_row(verdict.snapshot, region, verdict.strand))
        # The summary's time reaches to the region's boundary, which lies between two cells.
        if (ended := known.get("regions", {}).get(region.name, {}).get("solidification_time")) is not None:
            rows[-1]["Solid after"] = duration(ended)
    columns = [name for name in rows[0] if any(row[name] for row in rows)]
    table = html_table([columns] + [[row[name] for name in columns] for row in rows], True, COLOURS)
    return table + note(SOUNDNESS if verdict.shrinks or verdict.snapshot.is_partial else ONE_DENSITY)


def composition(verdict: Verdict) -> str:
    snapshot = verdict.snapshot
    rows = [["Solute", "Nominal (wt%)", "Leanest sample (wt%)", "Centred at", "Richest sample (wt%)", "Centred at"]]
    for solute in list(snapshot.solutes) or [""]:
        nominal = snapshot.nominal_of(solute)
        rows.append([solute or "solute", f"{nominal:.4g}"])
        for spot in verdict.extreme_samples(solute):
            change = f" ({spot.value / nominal - 1:+.1%})" if nominal else ""
            rows[-1] += [f"{spot.value:.4g}{change}", place(snapshot, spot)]
    sides = " × ".join(f"{MM * side:.3g}" for side in verdict.samples.sides)
    return html_table(rows, header=True) + note(
        f"Like a drilling, a sample is the mean over a {'ring' if snapshot.axisymmetric else 'block'} of {sides} mm"
        + ", here where the strand leaves the box" * verdict.strand + ". Liquid is included, and porous metal is not. "
        "Single cells are more extreme, but depend on the grid; 'ingot converge' estimates the samples' error.")


def warnings(run: Run) -> str:
    given = run.warnings()
    if given is None:
        return html_notes(["The release of ingot that made this run did not record its warnings."])
    if not given:
        return html_notes(["There were none."])
    return "<ul>" + "".join(f"<li>{escape(warning)}</li>" for warning in given) + "</ul>"


def verdict_html(run: Run, known: Known) -> str:
    verdict = Verdict(run)
    parts = {"Where it freezes last": html_notes([last_liquid(verdict, known)]), "Soundness": soundness(verdict, known)}
    if run.last.has_solute:
        parts["Extremes of composition"] = composition(verdict)
    parts["Warnings"] = warnings(run)
    return status(run, known) + "".join(f"<h3>{title}</h3>{text}" for title, text in parts.items())


def probes_html(known: Known) -> str:
    rows = [[name, duration(probe["solidification_time"])] for name, probe in known.get("probes", {}).items()
            if probe["solidification_time"] is not None]
    return html_table([["Probe", "Solid after"]] + rows, header=True) if rows else ""


def cell_extremes_html(last: Snapshot, known: Known) -> str:
    solutes = known.get("solutes") or {next(iter(last.solutes), "solute"): known}
    measures = ("concentration_min", "concentration_max", "segregation_index")
    rows = [[name] + [f"{own[measure]:.4g}" for measure in measures] for name, own in solutes.items()
            if all(own.get(measure) is not None for measure in measures)]
    heading = ["Solute", "Leanest cell (wt%)", "Richest cell (wt%)", "Segregation index, rms of (C − C₀)/C₀"]
    return html_table([heading] + rows, header=True) if rows else ""


def budgets_html(last: Snapshot, known: Known) -> str:
    rows = [["Grid", " × ".join(str(len(faces) - 1) for faces in last.faces) + " cells in a box of "
             + " × ".join(f"{MM * np.ptp(faces):g}" for faces in last.faces) + " mm"
             + ", axisymmetric" * last.axisymmetric]]
    errors = [f"{name} {known[key]:.1e}" for name, key in
              [("heat", "energy_error"), ("mass", "mass_error")] + [("solute", "solute_error")] * last.has_solute
              if known.get(key) is not None]
    rows += [["Relative conservation errors", ", ".join(errors)]] * bool(errors)
    if "wall_seconds" in known:
        rows.append(["Cost", "{steps} steps in {wall_seconds:.1f} s on {ranks} rank(s)".format(**known)])
    return html_table(rows, header=False)
