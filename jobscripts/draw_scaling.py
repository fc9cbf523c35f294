#!/usr/bin/env python3
"""Writes scaling.csv and scaling.png from the runs of scaling.sh."""

import argparse
import csv
import json
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from matplotlib.figure import Figure

KINDS = ("strong", "weak")


@dataclass(frozen=True)
class Timing:
    kind: str
    ranks: int
    cells: int
    step_seconds: float
    efficiency: float


def read_timings(folder: Path, kind: str) -> list[Timing]:
    """Efficiency is the work of a rank in a second, over that of the run with the fewest ranks."""
    summaries = [json.loads(path.read_text(encoding="utf-8")) for path in folder.glob(f"{kind}_*/summary.json")]
    timings = []
    first_rate = None
    summaries.sort(key=lambda one: int(one["ranks"]))
    for summary in (one for one in summaries if one["status"] == "finished"):
        solving = sum(time for stage, time in summary["stage_seconds"].items() if stage not in ("output", "checkpoint"))
        seconds = solving / summary["steps"]
        rate = summary["cells"] / summary["ranks"] / seconds
        first_rate = first_rate or rate
        timings.append(Timing(kind, summary["ranks"], summary["cells"], seconds, rate / first_rate))
    return timings


def draw(timings: list[Timing]) -> Figure:
    figure = Figure(figsize=(9, 3.6), constrained_layout=True)
    times, efficiencies = figure.subplots(1, 2)
    for kind in KINDS:
        own = [timing for timing in timings if timing.kind == kind]
        ranks = [timing.ranks for timing in own]
        (line,) = times.loglog(ranks, [timing.step_seconds for timing in own], "o-", label=kind)
        times.loglog(ranks, [timing.step_seconds * timing.efficiency for timing in own], ":", color=line.get_color())
        efficiencies.semilogx(ranks, [100 * timing.efficiency for timing in own], "o-")
    times.set(xlabel="Ranks", ylabel="Seconds a step (dotted: ideal)")
    times.legend()
    efficiencies.set(xlabel="Ranks", ylabel="Efficiency (%)", ylim=(0, None))
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    timings = [timing for kind in KINDS for timing in read_timings(folder, kind)]
    if not timings:
        parser.error(f"{folder} holds no finished runs of scaling.sh")
    with (folder / "scaling.csv").open("w", newline="") as file:
        csv.writer(file).writerows([[field.name for field in fields(Timing)], *map(astuple, timings)])
    draw(timings).savefig(folder / "scaling.png", dpi=110)
    print(f"the figure is {folder / 'scaling.png'}")


if __name__ == "__main__":
    main()
