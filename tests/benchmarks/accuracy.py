"""How far each shipped case, as it is shipped, is from a finer grid and from tighter steps."""

import json
import subprocess
from typing import Any, Optional

import numpy as np

from harness import ROOT, Bench, Result, print_table
from ingot.results import Run
from ingot.samples import Samples

LARGE_GRID = 300_000  # cells
QUIET = "output={interval: never}"
LEAST_SEGREGATION = 1e-6  # wt%
LEAST_POROSITY = 1e-4


def resolved(bench: Bench, case: str) -> dict[str, Any]:
    said = subprocess.run([bench.programs / "ingot", "check", case, "--json"], check=True, capture_output=True)
    found: dict[str, Any] = json.loads(said.stdout)["case"]
    return found


def variants(case: dict[str, Any]) -> dict[str, list[str]]:
    cells = case["domain"]["cells"]
    refinement = 2 if len(cells) == 2 else 1.5 if np.prod(cells) < LARGE_GRID else 1.25
    return {"given": [QUIET],
            "finer": [QUIET, f"domain.cells={[round(refinement * count) for count in cells]}"],
            "tighter": [QUIET, f"time.tolerance={case['time']['tolerance'] / 4}"]}


def sample_change(given: Result, other: Result) -> Optional[float]:
    """Of the first solute or, without segregation, of the temperature."""
    own, reference = Run(given.folder).last, Run(other.folder).last
    samples = Samples.of(own)
    name, datum = "concentration", reference.nominal
    if samples.spread(reference, name, datum) < LEAST_SEGREGATION:
        name, datum = "temperature", float(np.nanmin(reference.field("temperature")))
    return samples.gap(own, reference, name) / samples.spread(reference, name, datum)


def freezing_change(given: Result, other: Result) -> Optional[float]:
    """Of the freezing time or, in a run that ends before that, of the solid fraction."""
    name = "solidification_time" if given.summary["solidification_time"] else "solid_fraction"
    return abs(given.summary[name] / other.summary[name] - 1) if other.summary[name] else None


def void_change(given: Result, other: Result) -> Optional[float]:
    if abs(other.summary.get("porosity", 0)) < LEAST_POROSITY:
        return None
    return float(abs(given.summary["void_volume"] / other.summary["void_volume"] - 1))


def accuracy_row(bench: Bench, case: str) -> list[str]:
    given, *others = (bench.run(case, settings, keep_as=f"{case}_{name}")
                      for name, settings in variants(resolved(bench, case)).items())
    changes = [[measure(given, other) for other in others] for measure in (sample_change, freezing_change, void_change)]
    return [f"`{case}`"] + [" / ".join(f"{change:.1%}" for change in pair if change is not None) for pair in changes]


def accuracy(bench: Bench) -> None:
    print_table("Change with a finer grid / with a quarter of the tolerance", ["case", "samples", "freezing", "void"],
                [accuracy_row(bench, file.stem) for file in sorted((ROOT / "cases").glob("*.yaml"))])


def channels(bench: Bench) -> None:
    """Sn-10Pb's channels on ever finer grids, each against the one before."""
    rows = []
    for width in ("1 mm", "auto"):
        runs = [Run(bench.run("sn10pb_cavity", [
            QUIET, f"numerics={{channel_width: {width}}}", f"domain.cells={[cells, cells * 6 // 5]}"],
            keep_as=f"channels_{width[0]}_{cells}").folder).last for cells in (75, 150, 300)]
        cells = Samples(runs[0].faces)
        rows.append([width] + [
            f"{cells.gap(one, other, 'concentration') / cells.spread(other, 'concentration', other.nominal):.1%}"
            for one, other in zip(runs, runs[1:])])
    print_table("Change of the final C, over the coarsest cells", ["channel width", "75 to 150 cells", "to 300"], rows)
