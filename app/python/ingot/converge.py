"""`ingot converge`: how far the grid and the steps are from their limits."""

import json
from dataclasses import asdict, dataclass, replace
from typing import Any, Optional

import numpy as np

from ingot.figures.convergence_report import write_convergence_report
from ingot.norms import NO_SEGREGATION, on_common_grid
from ingot.results import Array, IngotError, Run, of_solute
from ingot.richardson import MOST_ORDER, Estimate, estimate
from ingot.samples import Samples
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
    most_order: int = MOST_ORDER

    def estimate(self, first: float, second: float, scale: float) -> Estimate:
        return estimate(first, second, scale, self.of_middle, self.most_order)


def order_in_space(case: dict[str, Any], run: Run) -> int:
    """Upwind convection is of first order, however fast its coarsest runs seem to converge."""
    upwind = case["numerics"]["convection"] == "upwind"
    return 1 if upwind and run.table("history")["top_speed"].any() else MOST_ORDER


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


def field_datums(run: Run) -> dict[str, float]:
    """The fields to judge, each with the value from which it is measured."""
    last = run.last
    datums = {of_solute("concentration", solute): last.nominal_of(solute) for solute in ["", *list(last.solutes)[1:]]}
    if run.summary()["solid_fraction"] == 1 and np.isfinite(last.field("solidification_time")).any():
        datums["solidification_time"] = 0
    else:
        datums["temperature"] = float(np.nanmin(on_common_grid(last, last, "temperature")[0]))
    if "porosity" in last.names and abs(run.summary()["porosity"]) > 1e-4:
        datums["porosity"] = 0
    return datums


def field_scales(run: Run) -> dict[str, float]:
    """For each field that says something, its mean distance from its datum."""
    scales = {}
    for name, datum in field_datums(run).items():
        values, _, shares = on_common_grid(run.last, run.last, name)
        scales[name] = float((shares * np.abs(values - datum)).sum())
    return {name: scale for name, scale in scales.items() if scale > NO_SEGREGATION}


def field_estimate(ladder: Ladder, name: str, scale: float) -> Estimate:
    gaps = []
    for one, other in zip(ladder.runs, ladder.runs[1:]):
        found, expected, shares = on_common_grid(one.last, other.last, name)
        gaps.append(float((shares * np.abs(found - expected)).sum()) / scale)
    return ladder.estimate(gaps[0], gaps[1], 1)


def largest_around(values: Array) -> Array:
    """Of each entry and those that touch it."""
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(values, 1), (3,) * values.ndim)
    return np.asarray(windows.max(axis=tuple(range(values.ndim, 2 * values.ndim))))


def sample_estimate(ladder: Ladder, samples: Samples, name: str, scale: float) -> tuple[Estimate, Array]:
    """That of the mean error, and each sample's own uncertainty.

    The mean error is shared out by how much each sample changed. A change may be small by chance, so both count,
    and no sample gets under half of the mean or of a neighbour's. Without an estimate, the larger mean change is
    shared out instead.
    """
    snapshots = [run.last for run in ladder.runs]
    first, second = (samples.gap(one, other, name) / scale for one, other in zip(snapshots, snapshots[1:]))
    found = ladder.estimate(first, second, 1)
    coarse, middle, fine = (samples.means(snapshot, name)[0] for snapshot in snapshots)
    changes = np.nan_to_num(np.abs(middle - coarse)) / 2 + np.nan_to_num(np.abs(fine - middle))
    changes = np.maximum(changes, largest_around(changes) / 2)
    error = max(first, second) if found.error is None else found.error
    return found, error * np.maximum(changes / (first / 2 + second or 1), scale / 2)


def sample_records(grid: Ladder, steps: Ladder, samples: Samples) -> dict[str, Any]:
    given = grid.runs[-1]
    records = {}
    for name, datum in field_datums(given).items():
        if (scale := samples.spread(given.last, name, datum)) <= NO_SEGREGATION:
            continue
        (in_space, own), (in_time, more) = (sample_estimate(ladder, samples, name, scale) for ladder in (grid, steps))
        means = samples.means(given.last, name)[0]
        maps = {"means": means, "uncertainties": own + more}
        records[name] = combined(in_space, in_time) | {"datum": datum, "scale": scale} | {
            key: np.where(np.isnan(means), np.array(None), values).tolist() for key, values in maps.items()}
    return records


def with_error_of_field(index: Estimate, value: float, field: dict[str, Any]) -> Estimate:
    """For a segregation index. Its own changes may cancel, so it is taken to be no surer than its field."""
    if index.error is None:
        return index
    if field["error"] is None:
        return replace(index, error=None, converging=False)
    return replace(index, error=max(index.error, value * field["error"]))


def number_estimates(ladder: Ladder, steady: bool) -> dict[str, Estimate]:
    """Of the numbers that all three runs have."""
    coarse, middle, fine = (headlines_of(run, steady) for run in ladder.runs)
    return {name: ladder.estimate(middle[name] - coarse[name], value - middle[name], abs(value))
            for name, value in fine.items() if name in coarse and name in middle}


def is_rounding(value: float, grid: Estimate) -> bool:
    distances = [min(abs(value), abs(value - 1)), *(abs(change) for change in grid.changes)]
    return max(distances) <= ROUNDING


def combined(grid: Estimate, steps: Estimate) -> dict[str, Any]:
    error = None if grid.error is None or steps.error is None else grid.error + steps.error
    return {"order": grid.order, "error": error, "converging": error is not None, "grid": asdict(grid),
            "steps": asdict(steps)}


def field_behind(name: str) -> Optional[str]:
    """The field of which a headline number is the segregation index, if it is one."""
    if not name.endswith("segregation_index"):
        return None
    return of_solute("concentration", name.removeprefix("solutes.").rpartition(".")[0])


def number_records(grid: Ladder, steps: Ladder, steady: bool, fields: dict[str, Any]) -> dict[str, Any]:
    in_space, in_time = number_estimates(grid, steady), number_estimates(steps, steady)
    records = {}
    for name, value in headlines_of(grid.runs[-1], steady).items():
        if name not in in_space or name not in in_time or is_rounding(value, in_space[name]):
            continue
        parts = {"grid": in_space[name], "steps": in_time[name]}
        if (field := field_behind(name)) in fields:
            parts = {cause: with_error_of_field(part, value, fields[field][cause]) for cause, part in parts.items()}
        records[name] = {"value": value} | combined(**parts)
    return records


def doubt_about(kind: str, name: str, cause: str, record: dict[str, Any]) -> str:
    field = record["fields"].get(field_behind(name))
    if field is not None and not field[cause]["converging"]:
        return f"{name} has no error estimate, as its field is not converging with the {cause}"
    subject = {"fields": f"the field of {name}", "samples": f"the sampled {name}", "numbers": name}[kind]
    form = ".3g" if kind == "numbers" else ".1%"
    first, second = (format(change, form) for change in record[kind][name][cause]["changes"])
    return (f"{subject} is not converging with the {cause}, so it has no error estimate: it changed by {first}, and "
            f"then by {second}")


def converge(trials: Trials, sample_size: Optional[float] = None) -> None:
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
    grid = Ladder([runs[name] for name in ("coarsest", "coarser", "given")], False,
                  order_in_space(trials.case, runs["given"]))
    steps = Ladder([runs[name] for name in ("longer_steps", "coarser", "shorter_steps")], True)
    samples = Samples.of(runs["given"].last, sample_size)
    if sample_size is not None and not sample_size / 1.5 < max(samples.sides) < 1.5 * sample_size:
        warn(f"--sample: the samples are up to {max(samples.sides):.3g} m wide and not {sample_size:.3g} m, as each "
             "must fit in the casting and hold two cells along each side; a plain number is read as metres")
    fields = {name: combined(field_estimate(grid, name, scale), field_estimate(steps, name, scale))
              for name, scale in field_scales(runs["given"]).items()}
    record: dict[str, Any] = {
        "runs": variants, "fields": fields,
        "numbers": number_records(grid, steps, trials.case["time"]["end"] == "steady", fields),
        "sample_edges": [edges.tolist() for edges in samples.edges], "samples": sample_records(grid, steps, samples)}
    record["warnings"] = [doubt_about(kind, name, cause, record) for kind in ("samples", "fields", "numbers")
                          for name, one in record[kind].items() for cause in ("grid", "steps")
                          if not one[cause]["converging"]]
    (trials.output / "convergence.json").write_text(json.dumps(record, indent=2) + "\n")
    write_convergence_report(trials.output, record, runs, samples)
    for doubt in record["warnings"][:MOST_DOUBTS]:
        warn(doubt)
    if record["warnings"][MOST_DOUBTS:]:
        warn(f"{len(record['warnings']) - MOST_DOUBTS} more results are not converging; the report lists them")
