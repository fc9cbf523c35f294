"""How the cost grows with the grid and with the ranks."""

import math
import shutil
import statistics
from concurrent.futures import ThreadPoolExecutor

from harness import ITERATIONS, NO_OUTPUT, Bench, print_table


def sizes(bench: Bench) -> None:
    rows = []
    for case, grids in [("sn10pb_cavity", [[150, 180], [474, 570], [1500, 1800]]),
                        ("hebditch_hunt_60mm", [[48, 29, 29], [104, 62, 62], [224, 134, 134]])]:
        previous = math.nan
        for cells in grids:
            step = 10 / cells[0]  # the same Courant number on every grid
            run = bench.run(case, [f"domain.cells={cells}", f"time={{step: {step}, end: {30 * step}}}"])
            growth = run.cell_nanoseconds / previous
            rows.append([" x ".join(map(str, cells)), f"{run.summary['cells']:,}", f"{run.cell_nanoseconds:.0f}",
                         "" if math.isnan(growth) else f"{growth:.2f}", run.iterations, run.cell_bytes])
            previous = run.cell_nanoseconds
    print_table("Grid size, over the first 30 steps",
                ["grid", "cells", "ns a cell a step", "over the row above", ITERATIONS, "bytes a cell"], rows)


def scaling_model(cell_seconds: float, exchanges: float, reductions: float) -> None:
    """Cubic blocks with six neighbours; every exchange is charged as if it were on the finest grid."""
    latency, bandwidth = 2e-6, 5e9  # assumed, for each rank

    def efficiency(cells: float, ranks: int) -> str:
        work = cell_seconds * cells / ranks
        halo = exchanges * 6 * (latency + 8 * (cells / ranks) ** (2 / 3) / bandwidth)
        return f"{work / (work + halo + reductions * 2 * latency * math.log2(ranks)):.0%}"

    counts = (8, 64, 256, 1000)
    print_table("A model, not a measurement, of parallel efficiency", ["cells", *[f"{n} ranks" for n in counts]],
                [[f"{cells:,.0f}", *[efficiency(cells, n) for n in counts]] for cells in (3.6e5, 4e6, 4e7)])


def two_apart(bench: Bench, settings: list[str]) -> float:
    """Seconds a step of the slower of two unconnected half-size runs: the best that two ranks could do."""
    half = [*settings, "domain={size: [0.1, 0.06, 0.03], cells: [100, 60, 30]}", NO_OUTPUT]
    with ThreadPoolExecutor() as pool:
        return max(pool.map(lambda name: Bench(bench.programs, bench.work / name).run(
            "hebditch_hunt_60mm", half).step_seconds, ("lower", "upper")))


def ranks(bench: Bench) -> None:
    settings = ["time={end: 6, step: 0.1}"]
    pairs, speed_ups, ceilings = [], [], []
    for _ in range(5):
        one, two = (bench.run("hebditch_hunt_60mm", settings, count) for count in (1, 2))
        pairs.append([one, two])
        speed_ups.append(one.step_seconds / two.step_seconds)
        ceilings.append(one.step_seconds / two_apart(bench, settings))
    runs = pairs[0]
    for name, ratios in (("on two ranks", speed_ups), ("of two unconnected halves", ceilings)):
        print(f"\nSpeed-up of a step {name}: median {statistics.median(ratios):.2f}, "
              f"from {min(ratios):.2f} to {max(ratios):.2f}")
    # With one neighbour, each exchange is one message.
    scaling_model(1e-9 * runs[0].cell_nanoseconds, runs[1].summary["messages_per_step"],
                  runs[1].summary["reductions_per_step"])


def many_ranks(bench: Bench) -> None:
    """The ranks are oversubscribed, so only counts mean anything. The casting starts as a mush, and has voids."""
    cases = {"hebditch_hunt_60mm": ["time={end: 2, step: 0.1}"],
             "sand_casting": ["time={end: 2, step: 0.1}", "initial.temperature=640"]}
    rows = []
    for case, settings in cases.items():
        for preset in ("fast", "gamg"):
            for count in (1, 4, 16, 64):
                run = bench.run(case, [*settings, NO_OUTPUT, f"solver.preset={preset}"], count)
                rows.append([f"`{case}`, `{preset}`" if count == 1 else "", count, run.iterations,
                             f"{run.summary['messages_per_step']:.0f}",
                             f"{run.summary['message_bytes_per_step'] / 1e6:.1f}",
                             f"{run.summary['reductions_per_step']:.0f}"])
    print_table("What the busiest rank sends in each of 20 steps",
                ["case", "ranks", ITERATIONS, "messages", "MB", "reductions"], rows)


def largest_grid(bench: Bench) -> None:
    """Five steps, a snapshot and a checkpoint; then five more from that. It needs 20 GB of memory and of disk."""
    cells = [464, 278, 278]
    step = 10 / cells[0]
    rows = []
    for steps in (5, 10):
        run = bench.run("hebditch_hunt_60mm", [f"domain.cells={cells}", f"time={{step: {step}, end: {steps * step}}}",
                                               NO_OUTPUT], resume=steps > 5)
        stages = run.summary["stage_seconds"]
        rows.append([run.steps, f"{run.cell_nanoseconds:.0f}", run.iterations, run.cell_bytes,
                     f"{stages['output']:.0f}", f"{stages['checkpoint']:.0f}", f"{run.seconds:.0f}"])
    shutil.rmtree(run.folder)
    print_table(f"{math.prod(cells):,} cells, before and after a resume",
                ["steps", "ns a cell a step", ITERATIONS, "bytes a cell", "snapshots, s", "checkpoints, s", "all, s"],
                rows)
