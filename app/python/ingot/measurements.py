"""A user's measurements, which the program reads, and the probes and lines that they belong to."""

import json
import sys
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Mapping, Optional, Sequence

import numpy as np

from ingot.program import call
from ingot.results import Array, IngotError, of_solute

StatedColumns = Mapping[Path, Sequence[str]]  # for each file, its HEADING=COLUMN


@dataclass(frozen=True)
class Series:
    """One column. `owner` is the probe or line that it names, if any."""

    label: str
    abscissa: str
    owner: Optional[str]
    quantity: str
    where: Array
    values: Array
    solute: str = ""
    is_channel: bool = False  # whether `owner` is only a logger's name for the column

    def without_gaps(self) -> "Series":
        known = np.isfinite(self.where + self.values)
        return replace(self, where=self.where[known], values=self.values[known])


def warn(text: str) -> None:
    print(f"ingot: warning: {text}", file=sys.stderr)


def read_measurements(path: Path, columns: Sequence[str] = ()) -> list[Series]:
    words = ["table", "--measurements", *(f"--column={entry}" for entry in columns), str(Path(path).absolute())]
    found = json.loads(call(words)[0])
    for text in found["warnings"]:
        warn(f"{path}: {text}")
    return [Series(Path(path).stem, one["abscissa"], one["owner"] or None, one["quantity"],
                   np.array(one["where"], float), np.array(one["values"], float), one["solute"], one["is_channel"])
            for one in found["series"]]


def read_all(paths: Sequence[Path], columns: Optional[StatedColumns]) -> list[Series]:
    return [one for path in paths for one in read_measurements(path, (columns or {}).get(path, ()))]


@dataclass
class Assigned:
    """Measurements by the name of their probe or line."""

    probes: dict[str, list[Series]] = field(default_factory=dict)
    lines: dict[str, list[Series]] = field(default_factory=dict)


def with_solute(series: Series, solutes: list[str]) -> Series:
    """With the name of the run's own column as its quantity."""
    if series.quantity != "concentration" or not (solutes or series.solute):
        return series
    for solute in solutes:
        if series.solute.lower() in ("", solute.lower()):
            return replace(series, quantity=of_solute("concentration", solute))
    raise IngotError(f"{series.label}: there is no solute {series.solute}; "
                     f"this run has: {', '.join(solutes) or 'none'}")


def owners_of(series: Series, names: list[str], alone: bool) -> list[str]:
    """A logger's own name for a column needs to match, unless the file has no other."""
    exact = [name for name in names if name == series.owner]
    alike = [name for name in names if series.owner is None or name.lower() == series.owner.lower()]
    if exact or alike or not (series.is_channel and alone and len(names) == 1):
        return exact or alike
    if not str(series.owner).lower().startswith("temp") and series.owner != "T":
        warn(f"{series.label}: '{series.owner}' is taken for {names[0]}; "
             f"say so with --column '{names[0]}.temperature={series.owner}'")
    return names


def assign(series: list[Series], probes: list[str], lines: list[str], solutes: list[str]) -> Assigned:
    """A column may leave the name out if there is only one."""
    assigned = Assigned()
    unmatched: dict[str, list[Series]] = {}
    for one in (with_solute(given, solutes) for given in series):
        is_probe = one.abscissa == "time"
        names = probes if is_probe else lines
        siblings = sum(other.label == one.label for other in series)
        matches = owners_of(one, names, siblings == 1)
        if len(matches) == 1:
            (assigned.probes if is_probe else assigned.lines).setdefault(matches[0], []).append(one)
            continue
        unmatched.setdefault(one.label, []).append(one)
        if not one.is_channel or len(unmatched[one.label]) == siblings:
            kind = "probe" if is_probe else "line"
            raise IngotError(f"{one.label}: the {one.quantity} column must name a {kind}, as in NAME.{one.quantity}, "
                             f"or be given one with --column 'NAME.{one.quantity}=COLUMN'; "
                             f"this run has: {', '.join(names) or 'none'}")
    for label, channels in unmatched.items():
        warn(f"{label}: no probe or line is named {', '.join(repr(one.owner) for one in channels)}, so that is left "
             "out. Choose the columns with --column 'NAME.temperature=COLUMN'")
    return assigned
