"""This build beside that of another revision, at no worse accuracy."""

import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from harness import Bench, Result, fastest_of, print_table

HERE = Path(__file__).parent


@dataclass(frozen=True)
class Race:
    name: str
    case: str
    settings: tuple[str, ...] = ()
    reference_tolerance: float = 0.001
    reference: str = ""  # the name of another race, to share its reference run


RACES = [
    Race("sn10pb_cavity", "sn10pb_cavity"),
    Race("the same with gamg", "sn10pb_cavity", ("solver.preset=gamg",), reference="sn10pb_cavity"),
    Race("hebditch_hunt_13mm", "hebditch_hunt_13mm", reference_tolerance=0.003),
    Race("freckle_3d_wide to 100 s", str(HERE.parents[1] / "cases" / "freckle_3d_wide.yaml"), ("time.end=100",),
         reference_tolerance=0.0005),
    Race("2 m steel ingot", str(HERE / "steel_ingot.yaml"), reference_tolerance=0.0001),
    Race("magma", str(HERE / "magma.yaml")),
]


def baseline_of(bench: Bench) -> Bench:
    if bench.baseline is None:
        raise SystemExit("this section needs --baseline")
    return Bench(bench.baseline, bench.work / "baseline")


def gains(bench: Bench) -> None:
    """A run that is less accurate than the baseline's is repeated at half the tolerance, up to four times."""
    references: dict[str, Result] = {}
    rows = []
    for race in RACES:
        if not race.reference:
            references[race.name] = bench.run(race.case, [*race.settings, f"time.tolerance={race.reference_tolerance}"],
                                              keep_as=f"reference_{len(references)}")
        reference = references[race.reference or race.name]
        before = baseline_of(bench).run(race.case, race.settings)
        allowed = before.error_against(reference)
        after = bench.run(race.case, race.settings)
        tolerance = "its own"
        for tighter in (0.01, 0.005, 0.0025, 0.00125):
            if after.error_against(reference) <= allowed:
                break
            tolerance = f"{tighter:g}"
            after = bench.run(race.case, [*race.settings, f"time.tolerance={tighter}"])
        rows.append([race.name, f"{before.seconds:.1f} s, {before.steps:,}, {allowed:.2%}",
                     f"{after.seconds:.1f} s, {after.steps:,}, {after.error_against(reference):.2%}", tolerance,
                     f"{before.seconds / after.seconds:.1f}"])
    print_table("Gains on one rank: time, steps and error",
                ["case", "baseline", "this build", "tolerance", "gain"], rows)


def sweep_gains(bench: Bench) -> None:
    def seconds(side: Bench) -> float:
        start = time.perf_counter()
        subprocess.run(["mpirun", "-n", "2", str(side.programs / "ingot"), "sweep", "thickness", "--quiet",
                        "--overwrite", "--output", str(side.work / "thickness")], check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - start

    before, after = seconds(baseline_of(bench)), seconds(bench)
    print_table("`ingot sweep thickness` on two ranks", ["baseline, s", "this build, s", "gain"],
                [[f"{before:.0f}", f"{after:.0f}", f"{before / after:.1f}"]])


def casting_gains(bench: Bench) -> None:
    """With upwind convection, which older revisions have by default. It needs a baseline that has moulds."""
    upwind = ["numerics.convection=upwind"]
    runs = {"baseline": baseline_of(bench).run("sand_casting", upwind), "this build": bench.run("sand_casting", upwind)}
    runs["on two ranks"] = bench.run("sand_casting", upwind, ranks=2)
    print_table("`sand_casting`", ["", "seconds", "steps", "share of output", "gain"],
                [[name, f"{run.seconds:.1f}", run.steps, f"{run.summary['stage_seconds']['output'] / run.seconds:.0%}",
                  f"{runs['baseline'].seconds / run.seconds:.2f}"] for name, run in runs.items()])


def box_gains(bench: Bench) -> None:
    """The same fixed steps in a plain box, by turns; the fastest of five counts."""
    rows = []
    for case, steps in (("sn10pb_cavity", "time={end: 60, step: 0.25}"),
                        ("hebditch_hunt_13mm", "time={end: 15, step: 0.25}")):
        turns = [[side.run(case, [steps]) for side in (baseline_of(bench), bench)] for _ in range(5)]
        before, after = fastest_of(turns, lambda run: run.step_seconds)
        rows.append([f"`{case}`", f"{after.step_seconds / before.step_seconds:.3f}",
                     f"{after.cell_bytes / before.cell_bytes:.3f}", f"{after.error_against(before):.1e}"])
    print_table("A plain box, over the baseline", ["case", "time of a step", "memory", "error"], rows)
