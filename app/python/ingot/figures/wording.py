"""How a report writes times, shares and places."""

from html import escape
from typing import Any

from ingot.figures.style import MM
from ingot.results import Snapshot
from ingot.verdict import Spot

Known = dict[str, Any]  # the summary, over the last row of the history; and whether the metal is `melting`


def note(text: str) -> str:
    return f"<p class='note'>{escape(text)}</p>"


def axis_names(snapshot: Snapshot) -> str:
    return "ry" if snapshot.axisymmetric else "xyz"


def millimetres(metres: float) -> str:
    return f"{round(MM * metres, 6) + 0:.4g}" if abs(metres) < 10 else f"{MM * metres:.0f}"


def duration(seconds: float) -> str:
    longer = f" ({seconds / 3600:.3g} h)" if seconds >= 7200 else f" ({seconds / 60:.3g} min)" if seconds >= 600 else ""
    return (f"{seconds:.4g} s" if abs(seconds) < 1000 else f"{seconds:.0f} s") + longer


def place(snapshot: Snapshot, spot: Spot, with_region: bool = True) -> str:
    where = ", ".join(f"{axis} = {millimetres(along)}" for axis, along in zip(axis_names(snapshot), spot.position))
    return f"{where} mm" + (f", in {spot.region}" if with_region and snapshot.has_regions else "")


def percent(share: float, digits: int = 3) -> str:
    return f"{float(f'{100 * share:.{digits}g}'):g}%"
