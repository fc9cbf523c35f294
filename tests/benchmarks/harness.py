"""Runs ingot and its kernel timer, and prints Markdown tables."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Optional, Sequence

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
SOLVER_STAGES = ("momentum", "pressure", "solute", "energy")
ITERATIONS = "iterations a solve (u / p / C / T)"
NO_OUTPUT = "output={interval: never}"


@dataclass(frozen=True)
class Result:
    folder: Path
    summary: dict[str, Any]

    @property
    def steps(self) -> int:
        return int(self.summary["steps"])

    @property
    def seconds(self) -> float:
        return float(self.summary["wall_seconds"])

    @property
    def step_seconds(self) -> float:
        """For one step, without start-up, snapshots and checkpoints."""
        stages: dict[str, float] = self.summary["stage_seconds"]
        return sum(stages[name] for name in stages if name not in ("output", "checkpoint")) / self.steps

    @property
    def cell_nanoseconds(self) -> float:
        return 1e9 * self.step_seconds / int(self.summary["cells"])

    @property
    def cell_bytes(self) -> int:
        return int(self.summary["peak_memory_bytes"] / self.summary["cells"])

    @property
    def iterations(self) -> str:
        """For each solve of momentum, pressure, solute and energy."""
        counts = [self.summary["solvers"][name] for name in SOLVER_STAGES]
        return " / ".join(f"{one['iterations'] / max(one['solves'], 1):.1f}" for one in counts)

    @property
    def roughness(self) -> float:
        """Of the final C: its mean second difference along the worst axis, over 4 times its mean |C - C0|."""
        with h5py.File(max(self.folder.glob("fields/*.h5"))) as file:
            excess = file["concentration"][:] - file.attrs["nominal_concentration"]
        bends = [np.nanmean(np.abs(np.diff(excess, 2, axis))) for axis in range(excess.ndim)]
        return float(max(bends) / (4 * np.nanmean(np.abs(excess))))

    def error_against(self, reference: "Result") -> float:
        """sum |C - C_ref| / sum |C_ref - C0| of the final fields."""
        with h5py.File(max(self.folder.glob("fields/*.h5"))) as own, \
                h5py.File(max(reference.folder.glob("fields/*.h5"))) as other:
            expected = other["concentration"][:]
            return float(np.abs(own["concentration"][:] - expected).sum()
                         / np.abs(expected - other.attrs["nominal_concentration"]).sum())


@dataclass(frozen=True)
class Bench:
    programs: Path
    work: Path
    baseline: Optional[Path] = None  # the programs of another revision

    def run(self, case: str, settings: Sequence[str] = (), ranks: int = 1, keep_as: str = "",
            resume: bool = False) -> Result:
        """With `keep_as`, the results outlast the next run."""
        folder = self.work / (keep_as or "latest")
        launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
        words = [str(self.programs / "ingot"), "run", case, "--quiet", "--output", str(folder),
                 "--resume" if resume else "--overwrite"]
        subprocess.run(launcher + words + [word for one in settings for word in ("--set", one)], check=True)
        return Result(folder, json.loads((folder / "summary.json").read_text()))

    def kernels(self, case: str) -> dict[str, Any]:
        output = subprocess.run([self.programs / "ingot_kernels", case], check=True, capture_output=True)
        timings: dict[str, Any] = json.loads(output.stdout)
        return timings

    def matmult_seconds(self, case: str) -> float:
        return float(self.kernels(case)["AIJ MatMult"]["seconds"])


def fastest_of(turns: Sequence[Sequence[Result]], cost: Callable[[Result], float]) -> list[Result]:
    """Each turn runs every rival once, so that the machine's drift falls on all alike. Gives each rival's best."""
    return [min(runs, key=cost) for runs in zip(*turns)]


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    print(f"\n### {title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(str(cell) for cell in row) + " |", flush=True)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return f"{names[0] if names else 'unknown processor'}, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}"
