"""A user's measurements, from CSV as spreadsheets save it."""

import csv
import re
import sys
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Optional

import numpy as np

from ingot.results import Array, IngotError, of_solute
from ingot.spreadsheet import BLANKS, Rows, parse_column, splittings

# For each unit, the factor and offset to that of the result files.
LENGTHS = {"m": (1.0, 0.0), "cm": (1e-2, 0.0), "mm": (1e-3, 0.0)}
UNITS = {
    "time": {"s": (1.0, 0.0), "min": (60.0, 0.0), "h": (3600.0, 0.0), "d": (86400.0, 0.0)},
    "distance": LENGTHS, "x": LENGTHS, "y": LENGTHS, "z": LENGTHS,
    "temperature": {"c": (1.0, 0.0), "degc": (1.0, 0.0), "k": (1.0, -273.15)},
    "concentration": {"wt%": (1.0, 0.0), "%": (1.0, 0.0)},
    "liquid_fraction": {"1": (1.0, 0.0), "-": (1.0, 0.0), "%": (1e-2, 0.0)},
    "speed": {"m/s": (1.0, 0.0), "mm/s": (1e-3, 0.0)},
}
ABSCISSAS = ("time", "distance", "x", "y", "z")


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

    def without_gaps(self) -> "Series":
        known = np.isfinite(self.where + self.values)
        return replace(self, where=self.where[known], values=self.values[known])


@dataclass(frozen=True)
class Heading:
    owner: Optional[str]
    quantity: str
    unit: str
    solute: str = ""


def plain_unit(text: str) -> str:
    return re.sub(r"[ °.()\[\]]", "", text).lower()


def parse_heading(cell: str) -> Optional[Heading]:
    """From such as `E.temperature (K)`; None for a column that is not a quantity."""
    match = re.fullmatch(r"(?:(.*)\.)?([A-Za-z0-9 _+-]+?)\s*(?:[(\[](.*)[)\]])?", cell)
    if match is None:
        return None
    quantity = re.sub(r"[ -]+", "_", match[2].strip().lower())
    if quantity.startswith("concentration_"):
        return Heading(match[1], "concentration", plain_unit(match[3] or ""), match[2].strip()[len("concentration_"):])
    return Heading(match[1], quantity, plain_unit(match[3] or "")) if quantity in UNITS else None


def split_rows(path: Path) -> tuple[list[Optional[Heading]], Rows]:
    """Finds the header and its separator; titles above it are skipped."""
    for rows in splittings(path.read_bytes()):
        for index, (_, row) in enumerate(rows):
            headings = [parse_heading(cell) for cell in row]
            kinds = {heading.quantity in ABSCISSAS for heading in headings if heading}
            if kinds == {True, False}:
                for cell, heading in zip(row, headings):
                    if cell and heading is None:
                        print(f"ingot: warning: {path}: '{cell}' names no quantity and is left out", file=sys.stderr)
                return headings, rows[index + 1:]
    raise IngotError(f"{path}: found no header. It needs a column of {', '.join(ABSCISSAS)}, and one "
                     "such as 'E.temperature (K)', 'h55.concentration', 'liquid_fraction' or 'speed'")


def is_units_row(row: list[str], headings: list[Optional[Heading]]) -> bool:
    """Whether the quantities' cells hold words and no numbers. A fraction's unit 1 may pass beside a word."""
    cells = [cell for cell, heading in zip(row, headings)
             if heading and cell.lower() not in BLANKS and not (cell == "1" and "1" in UNITS[heading.quantity])]
    return bool(cells) and not any(re.match(r"[-+−]?[.,]?\d", cell) for cell in cells)


def with_unit(heading: Optional[Heading], cell: str, place: str) -> Optional[Heading]:
    unit = plain_unit(cell)
    if heading is None or unit in BLANKS:
        return heading
    known = UNITS[heading.quantity]
    if heading.unit and known.get(heading.unit) != known.get(unit):
        raise IngotError(f"{place}: the unit '{cell}' contradicts the '{heading.unit}' of its heading")
    return Heading(heading.owner, heading.quantity, unit, heading.solute)


def read_measurements(path: Path) -> list[Series]:
    try:
        headings, rows = split_rows(path)
    except (OSError, UnicodeError, csv.Error) as error:
        raise IngotError(f"{path}: cannot be read: {error}") from error
    rows = [(line, row) for line, row in rows if any(row) and not row[0].startswith("#")]
    if rows and is_units_row(rows[0][1], headings):
        line, units = rows.pop(0)
        units += [""] * len(headings)
        headings = [with_unit(heading, cell, f"{path}:{line}") for heading, cell in zip(headings, units)]
    if not rows:
        raise IngotError(f"{path}: there are no rows under the header")
    for line, row in rows:
        if any(row[len(headings):]):
            raise IngotError(f"{path}:{line}: more cells than the header has; decimal commas need "
                             "semicolons between cells, or quotes")

    def column(index: int, heading: Heading) -> Array:
        known_units = UNITS[heading.quantity]
        if heading.unit and heading.unit not in known_units:
            raise IngotError(f"{path}: '{heading.unit}' is no unit of {heading.quantity}; "
                             f"use {', '.join(known_units)}")
        factor, offset = known_units.get(heading.unit, (1.0, 0.0))
        cells = [(line, row[index] if index < len(row) else "") for line, row in rows]
        return np.array(parse_column(cells, str(path))) * factor + offset

    known = [(index, heading) for index, heading in enumerate(headings) if heading]
    first, abscissa = next(entry for entry in known if entry[1].quantity in ABSCISSAS)
    return [Series(path.stem, abscissa.quantity, heading.owner, heading.quantity,
                   column(first, abscissa), column(index, heading), heading.solute)
            for index, heading in known if heading.quantity not in ABSCISSAS]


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


def assign(series: list[Series], probes: list[str], lines: list[str], solutes: list[str]) -> Assigned:
    """A column may leave the name out if there is only one."""
    assigned = Assigned()
    for one in (with_solute(given, solutes) for given in series):
        is_probe = one.abscissa == "time"
        names = probes if is_probe else lines
        matches = [name for name in names if name == one.owner] or [
            name for name in names if one.owner is None or name.lower() == one.owner.lower()]
        if len(matches) != 1:
            kind = "probe" if is_probe else "line"
            raise IngotError(f"{one.label}: the {one.quantity} column must name a {kind}, as in "
                             f"NAME.{one.quantity}; this run has: {', '.join(names) or 'none'}")
        (assigned.probes if is_probe else assigned.lines).setdefault(matches[0], []).append(one)
    return assigned
