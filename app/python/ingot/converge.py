"""`ingot converge`: how far the grid and the steps are from their limits."""

import json
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ingot.figures.convergence_report import write_convergence_report
from ingot.norms import NO_SEGREGATION, on_common_grid
from ingot.results import IngotError, Run, of_solute
from ingot.richardson import Estimate, estimate
from ingot.trials import Trials, warn

HEADLINES = ("solidification_time", "solid_fraction", "concentration_min", "concentration_max", "segregation_index",
             "porosity", "sump_depth", "outgoing_concentration")
MOST_DOUBTS = 6  # on the terminal
ROUNDING = 1e-12  # a number that stays this near 0 or 1 says nothing
FEWEST_CELLS = 8  # along the longest axis of the case


@dataclass(frozen=True)
class Ladder:
    """Three runs from coarse to fine. The case's own setting is the last or, if `of_middle`, the second."""

    runs: list[Run]
    of_middle: bool


def coarser(domain: dict[str, Any], factor: int) -> dict[str, Any]:
    """The changes for a grid with cells that many times as large."""
    changes: dict[str, Any] = {}
    for axis, cells in enumerate(map(int, domain["cells"])):
        grading = domain.get("grading", [1] * 3)[axis]
        count = max(round(cells / factor), min(cells, 3 if isinstance(grading, dict) else 1))
        changes[f"domain.cells[{axis}]"] = count
        if isinstance(grading, list):
            changes[f"domain.grading[{axis}]"] = [grading[round(n * cells / count)] for n in range(count + 1)]
    return changes


def plan(case: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Steps are varied on the middle grid, where that is cheap. A quarter of the tolerance halves them."""
    middle = coarser(case["domain"], 2)
    time = case["time"]
    if time["step"] == "auto":
        shorter = {"time.tolerance": max(time["tolerance"] / 4, 1e-5)}
        longer = {"time.tolerance": min(time["tolerance"] * 4, 1)}
    else:
        shorter, longer = {"time.step": time["step"] / 2}, {"time.step": time["step"] * 2}
    return {"given": {}, "shorter_steps": middle | shorter, "coarser": middle, "longer_steps": middle | longer,
            "coarsest": coarser(case["domain"], 4)}


def headlines_of(run: Run, steady: bool) -> dict[str, float]:
    summary = run.summary()
    found = {name: summary.get(name) for name in HEADLINES}
    for name, probe in summary["probes"].items():
        found[f"probes.{name}.solidification_time"] = probe["solidification_time"]
    for name, solute in list(summary.get("solutes", {}).items())[1:]:  # the first is `concentration`
        found |= {f"solutes.{name}.{key}": value for key, value in solute.items()}
    if steady:
        found |= {name: float(flows[-1]) for name, flows in run.table("history").items()
                  if name.startswith("heat_flow_")}
    return {name: value for name, value in found.items() if value is not None}


def field_scales(run: Run) -> dict[str, float]:
    """For each field that says something, its mean distance from a datum."""
    last = run.last
    datums = {of_solute("concentration", solute): last.nominal_of(solute) for solute in ["", *list(last.solutes)[1:]]}
    if run.summary()["solid_fraction"] == 1 and np.isfinite(last.field("solidification_time")).any():
        datums["solidification_time"] = 0
    else:
        datums["temperature"] = float(np.nanmin(on_common_grid(last, last, "temperature")[0]))
    if "porosity" in last.names and abs(run.summary()["porosity"]) > 1e-4:
        datums["porosity"] = 0
    scales = {}
    for name, datum in datums.items():
        values, _, shares = on_common_grid(last, last, name)
        scales[name] = float((shares * np.abs(values - datum)).sum())
    return {name: scale for name, scale in scales.items() if scale > NO_SEGREGATION}


def field_estimate(ladder: Ladder, name: str, scale: float) -> Estimate:
    gaps = []
    for one, other in zip(ladder.runs, ladder.runs[1:]):
        found, expected, shares = on_common_grid(one.last, other.last, name)
        gaps.append(float((shares * np.abs(found - expected)).sum()) / scale)
    return estimate(gaps[0], gaps[1], 1, ladder.of_middle)


def number_estimates(ladder: Ladder, steady: bool) -> dict[str, Estimate]:
    """Of the numbers that all three runs have."""
    coarse, middle, fine = (headlines_of(run, steady) for run in ladder.runs)
    return {name: estimate(middle[name] - coarse[name], value - middle[name], abs(value), ladder.of_middle)
            for name, value in fine.items() if name in coarse and name in middle}


def is_rounding(value: float, grid: Estimate) -> bool:
    distances = [min(abs(value), abs(value - 1)), *(abs(change) for change in grid.changes)]
    return max(distances) <= ROUNDING


def combined(grid: Estimate, steps: Estimate) -> dict[str, Any]:
    error = None if grid.error is None or steps.error is None else grid.error + steps.error
    return {"order": grid.order, "error": error, "converging": error is not None, "grid": asdict(grid),
            "steps": asdict(steps)}


def doubt_about(name: str, record: dict[str, Any], cause: str) -> str:
    subject, form = (name, ".3g") if "value" in record else (f"the field of {name}", ".1%")
    first, second = (format(change, form) for change in record[cause]["changes"])
    return (f"{subject} is not converging with the {cause}, so it has no error estimate: it changed by {first}, and "
            f"then by {second}")


def converge(trials: Trials) -> None:
    if max(trials.case["domain"]["cells"]) < FEWEST_CELLS:
        raise IngotError(f"the grid is too coarse to be coarsened twice; it needs {FEWEST_CELLS} cells along an axis")
    trials.begin(b"converge")
    variants = plan(trials.case)

    def solve(name: str) -> Run:
        try:
            run = trials.run(trials.folder / name, variants[name] | {"output.interval": "never"})
        except IngotError as error:
            raise IngotError(f"the run '{name}': {error}", error.status) from error
        print(f"{name}: {run.summary()['cells']} cells, {run.summary()['steps']} steps", flush=True)
        return run

    runs = dict(zip(variants, trials.side_by_side(solve, variants)))
    grid = Ladder([runs[name] for name in ("coarsest", "coarser", "given")], False)
    steps = Ladder([runs[name] for name in ("longer_steps", "coarser", "shorter_steps")], True)
    record: dict[str, Any] = {"runs": variants, "fields": {}, "numbers": {}}
    for name, scale in field_scales(runs["given"]).items():
        record["fields"][name] = combined(field_estimate(grid, name, scale), field_estimate(steps, name, scale))
    steady = trials.case["time"]["end"] == "steady"
    in_space, in_time = number_estimates(grid, steady), number_estimates(steps, steady)
    for name, value in headlines_of(runs["given"], steady).items():
        if name in in_space and name in in_time and not is_rounding(value, in_space[name]):
            record["numbers"][name] = {"value": value} | combined(in_space[name], in_time[name])
    record["warnings"] = [doubt_about(name, one, cause) for kind in ("fields", "numbers")
                          for name, one in record[kind].items() for cause in ("grid", "steps")
                          if not one[cause]["converging"]]
    (trials.output / "convergence.json").write_text(json.dumps(record, indent=2) + "\n")
    write_convergence_report(trials.output, record, runs)
    for doubt in record["warnings"][:MOST_DOUBTS]:
        warn(doubt)
    if record["warnings"][MOST_DOUBTS:]:
        warn(f"{len(record['warnings']) - MOST_DOUBTS} more results are not converging; the report lists them")
