"""The words and tables of a report: the verdict that opens it, and the budgets that close it."""

from html import escape

import numpy as np

from ingot.case import ResolvedCase
from ingot.figures.page import html_notes, html_table
from ingot.figures.soundness import soundness_html
from ingot.figures.style import MM
from ingot.figures.wording import Known, duration, millimetres, note, percent, place
from ingot.results import Run, Snapshot, Table
from ingot.verdict import Verdict

STOPS = {"signal": "by a signal", "stop_file": "by a stop file", "wall_time": "at its limit of wall time",
         "callback": "by the program that called it"}
DRAINED = " Porous or drained metal may hold the solute that the samples lack, or lack what they have in excess."
INDEX = ("The segregation index counts all metal by its mass, porous cells too. The extremes of cells and of samples "
         "leave those out, so the index can be larger than they suggest.")
UNSTEADY = " This is the state when the run ended, and need not be the steady one."
NOTABLY_FROZEN = 1e-3  # of the metal


def is_melting(history: Table) -> bool:
    """Whether there is less solid than at the start, and none has formed since there was least."""
    solid = history.get("solid_fraction", np.zeros(0))
    return bool(len(solid) and solid[-1] < min(solid[0], solid.min() + NOTABLY_FROZEN))


def steady_state(run: Run, case: ResolvedCase) -> str:
    wavers = any("not quite steady" in warning for warning in run.warnings() or [])
    return (("The run came close to a steady state; see its warnings." if wavers else "The run reached a steady state.")
            + " The times in this report only count the steps toward it." * case.is_strand)


def status(run: Run, known: Known) -> str:
    state, reason = known.get("status"), known.get("reason", "")
    reached = f"t = {duration(run.last.time)}"
    if state == "finished":
        case = ResolvedCase(run.case_text())
        return html_notes([steady_state(run, case) if case.seeks_steady_state else f"The run finished at {reached}."])
    told = {"stopped": f"The run was stopped {STOPS.get(reason, f'({reason})')}, and --resume goes on with it.",
            "failed": f"The run failed: {reason}."}.get(str(state), "The job is running, or ended without a summary.")
    return f"<p class='{'bad' if state == 'failed' else 'doubtful'}'>{escape(told)} This report is of {reached}.</p>"


def last_liquid(verdict: Verdict, known: Known) -> str:
    snapshot = verdict.snapshot
    if verdict.is_frozen_through:
        return "The strand is solid up to its inlet, and has no sump. A real cast would have stopped."
    if verdict.strand and known.get("sump_depth") is not None:
        liquidus = known.get("liquidus_depth")
        return (f"The strand freezes last at the bottom of its sump, {millimetres(known['sump_depth'])} mm below the "
                "top of the metal." + (f" The liquidus reaches {millimetres(liquidus)} mm down." if liquidus else "")
                + UNSTEADY * (not verdict.case.seeks_steady_state or known.get("status") != "finished"))
    if verdict.strand and "sump_depth" in known:
        return "The strand is not solid where it leaves the box: its sump is deeper than the box."
    if (last := verdict.last_to_freeze()) is not None:
        return f"The last liquid freezes after {duration(last.value)}, at {place(snapshot, last)}."
    share, hottest = verdict.liquid_share(verdict.metal), verdict.hottest_liquid()
    if np.isnan(share):
        return "The latest snapshot leaves out the liquid fraction, so this is not yet known."
    if share == 0:
        return "All the metal is solid, and none of it froze during this run."
    state = ("This is a melting run" if known.get("melting") else "Nothing has frozen" if share == 1
             else "Not all of it freezes" if verdict.case.seeks_steady_state and known.get("status") == "finished"
             else "Freezing is not complete")
    return (f"{state}: {percent(share)} of the metal is liquid."
            + (f" The liquid is hottest, {hottest.value:.5g} °C, at {place(snapshot, hottest)}." if hottest else ""))


def composition(verdict: Verdict) -> str:
    snapshot = verdict.snapshot
    rows = [["Solute", "Nominal (wt%)", "Leanest sample (wt%)", "Centred at", "Richest sample (wt%)", "Centred at"]]
    for solute in list(snapshot.solutes) or [""]:
        nominal = snapshot.nominal_of(solute)
        rows.append([solute or verdict.case.solute_name, f"{nominal:.4g}"])
        for spot in verdict.extreme_samples(solute):
            change = f" ({spot.value / nominal - 1:+.1%})" if nominal else ""
            rows[-1] += [f"{spot.value:.4g}{change}", place(snapshot, spot)]
    sides = [f"{MM * side:.3g}" for side in verdict.samples.sides]
    shape = (f"a ring {sides[0]} mm wide in r and {sides[1]} mm high" if snapshot.axisymmetric
             else f"a block of {' × '.join(sides)} mm in {' × '.join('xyz'[:len(sides)])}")
    return html_table(rows, header=True) + note(
        f"A sample is the mean over {shape}" + ", here where the strand leaves the box" * verdict.strand
        + ". Liquid is included, and porous metal is not." + DRAINED * verdict.has_voids
        + " Single cells are more extreme, but depend on the grid; 'ingot converge' estimates the samples' error.")


def warnings(run: Run) -> str:
    given = run.warnings()
    if given is None:
        return html_notes(["The release of ingot that made this run did not record its warnings."])
    if not given:
        return html_notes(["There were none."])
    return "<ul>" + "".join(f"<li>{escape(warning)}</li>" for warning in given) + "</ul>"


def verdict_html(run: Run, verdict: Verdict, known: Known) -> str:
    parts = {"Where it freezes last": html_notes([last_liquid(verdict, known)]),
             "Soundness": soundness_html(verdict, known)}
    if run.last.has_solute:
        parts["Extremes of composition"] = composition(verdict)
    parts["Warnings"] = warnings(run)
    return status(run, known) + "".join(f"<h3>{title}</h3>{text}" for title, text in parts.items())


def probes_html(known: Known) -> str:
    rows = [[name, duration(probe["solidification_time"])] for name, probe in known.get("probes", {}).items()
            if probe["solidification_time"] is not None]
    return html_table([["Probe", "Solid after"]] + rows, header=True) if rows else ""


def cell_extremes_html(verdict: Verdict, known: Known) -> str:
    solutes = known.get("solutes") or {next(iter(verdict.snapshot.solutes), verdict.case.solute_name): known}
    measures = ("concentration_min", "concentration_max", "segregation_index")
    rows = [[name] + [f"{own[measure]:.4g}" for measure in measures] for name, own in solutes.items()
            if all(own.get(measure) is not None for measure in measures)]
    heading = ["Solute", "Leanest cell (wt%)", "Richest cell (wt%)", "Segregation index, rms of (C − C₀)/C₀"]
    return html_table([heading] + rows, header=True) + note(INDEX) * verdict.has_voids if rows else ""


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
