"""Measures ingot's speed as ratios within one run. Start it with run.sh, on an idle machine."""

import argparse
import statistics
import time
from pathlib import Path
from typing import Callable

from accuracy import accuracy, channels
from castings import default_convection, mould_rows, shipped_castings, solutes, triangles
from gains import box_gains, casting_gains, gains, sweep_gains
from harness import ITERATIONS, NO_OUTPUT, SOLVER_STAGES, Bench, machine, print_table
from scaling import largest_grid, many_ranks, ranks, sizes


def whole_runs(bench: Bench) -> None:
    columns = []
    for case in ("sn10pb_cavity", "hebditch_hunt_13mm"):
        before = bench.matmult_seconds(case)
        run = bench.run(case)
        unit = min(before, bench.matmult_seconds(case))
        stages = run.summary["stage_seconds"]
        columns.append({
            "case": f"`{case}`",
            "one MatMult, ns a cell": f"{1e9 * unit / run.summary['cells']:.2f}",
            "wall time, s": f"{run.seconds:.1f}",
            "steps": f"{run.steps:,}",
            "whole run, MatMults": f"{round(run.seconds / unit, -3):,.0f}",
            "one step, MatMults": f"{run.seconds / unit / run.steps:.0f}",
            ITERATIONS: run.iterations,
            "peak memory, MB": f"{run.summary['peak_memory_bytes'] / 1e6:.0f}",
            **{f"time in {name}": f"{stages[name] / run.seconds:.1%}"
               for name in ("prediction", *SOLVER_STAGES, "diagnostics", "freezing_record", "output")},
        })
    header, *rows = [[name] + [column[name] for column in columns] for name in columns[0]]
    print_table("Whole runs on one rank", header, rows)


def presets(bench: Bench) -> None:
    ilu = "solver.options=-momentum_pc_type ilu -solute_pc_type ilu -energy_pc_type ilu"
    variants = {f"`{name}`": [f"solver.preset={name}"] for name in ("fast", "pfmg", "boomeramg", "gamg")}
    variants["`gamg`, with ILU for the rest"] = ["solver.preset=gamg", ilu]
    runs = {name: bench.run("sn10pb_cavity", ["time.end=40", *settings]) for name, settings in variants.items()}
    print_table("Solvers, on the first 40 s of `sn10pb_cavity`", ["solvers", "time over `fast`", ITERATIONS],
                [[name, f"{run.seconds / runs['`fast`'].seconds:.1f}", run.iterations]
                 for name, run in runs.items()])


def other_cases(bench: Bench) -> None:
    rows = []
    for name, case, change in [
            ("Sn-10Pb", "sn10pb_cavity", NO_OUTPUT),
            ("Pb-18Sn", "pb18sn_cavity", NO_OUTPUT),
            ("Sn-10Pb, h = 4000", "sn10pb_cavity", "boundaries.x_max.thermal.h=4000"),
            ("Pb-48Sn, box 4 times as large", "hebditch_hunt_2d", "domain.size=[0.4, 0.24]")]:
        settings = ["domain.cells=[61, 67]", NO_OUTPUT, change]
        fast = bench.run(case, settings)
        default = bench.run(case, ["solver.preset=gamg", *settings])
        rows.append([name, f"{fast.steps:,}", f"{fast.cell_nanoseconds:.0f}", f"{default.seconds / fast.seconds:.1f}"])
    print_table("Other alloys and cooling rates, whole runs on 61 x 67 cells",
                ["case", "steps", "ns a cell a step", "time of `gamg` over `fast`"], rows)


def kernels(bench: Bench) -> None:
    cases = ("sn10pb_cavity", "hebditch_hunt_60mm")
    timings = [bench.kernels(case) for case in cases]
    bandwidth = max(timing.pop("bandwidth") for timing in timings)
    rows = [[name] + [cell for timing in timings for cell in (
        f"{timing[name]['seconds'] / timing['AIJ MatMult']['seconds']:.2f}",
        f"{timing[name]['bytes'] / timing[name]['seconds'] / bandwidth:.2g}")] for name in timings[0]]
    print_table(f"Kernels; the triad bandwidth is {bandwidth / 1e9:.0f} GB/s",
                ["kernel", "150 x 180: MatMults", "of bandwidth", "100 x 60 x 60: MatMults", "of bandwidth"], rows)


def start_up(bench: Bench) -> None:
    def once(count: int) -> float:
        start = time.perf_counter()
        bench.run("sn10pb_cavity", ["domain.cells=[50, 60]", "time={end: 0.01, step: 0.01}"], count)
        return time.perf_counter() - start

    print_table("A whole process with one step on 50 x 60 cells", ["ranks", "seconds"],
                [[count, f"{statistics.median(once(count) for _ in range(5)):.2f}"] for count in (1, 2)])


SECTIONS: dict[str, Callable[[Bench], None]] = {
    section.__name__: section for section in (
        gains, sweep_gains, casting_gains, box_gains, whole_runs, presets, other_cases, sizes, ranks, kernels,
        start_up, shipped_castings, mould_rows, triangles, solutes, default_convection, accuracy, channels,
        many_ranks, largest_grid)}
ONLY_BY_NAME = ("accuracy", "channels", "casting_gains", "many_ranks", "largest_grid")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder")
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)}")
    parser.add_argument("--baseline", type=Path, help="the build folder of another revision")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {', '.join(unknown)}")
    print(machine())
    baseline = arguments.baseline / "bin" if arguments.baseline else None
    for name in arguments.sections or [name for name in SECTIONS if name not in ONLY_BY_NAME]:
        SECTIONS[name](Bench(arguments.build / "bin", arguments.build / "benchmarks", baseline))


if __name__ == "__main__":
    main()
