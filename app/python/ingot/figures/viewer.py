"""The part of a report in which a field and a time are chosen."""

import base64
import json
import math
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np

from ingot.figures.maps import FREEZING_FIELDS, Section, scale_for
from ingot.figures.style import label_of
from ingot.results import Array, Snapshot, of_solute

# All values of all frames, at two bytes each. Frames go first, down to the fewest, and then cells.
MOST_VALUES = 2_400_000
MOST_FRAMES, FEWEST_FRAMES = 60, 12
MISSING = 65535

MARKUP = """<h2>Fields</h2><div id='viewer'><label>Field <select id='field'></select></label>
<label>Time <input id='time' type='range' min='0' step='1'> <output id='clock'></output></label>
<canvas id='map'></canvas><canvas id='bar' width='420' height='34'></canvas><div id='readout'></div></div>"""


def spread(snapshots: list[Snapshot], most: int) -> list[Snapshot]:
    places = np.linspace(0, len(snapshots) - 1, min(most, len(snapshots)))
    return [snapshots[round(place)] for place in places]


def packed(values: Array) -> dict[str, Any]:
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)
    step = (high - low) / (MISSING - 1)
    codes = np.where(np.isfinite(values), np.rint((values - low) / (step or 1)), MISSING).astype("<u2")
    return {"low": low, "step": step, "codes": base64.b64encode(codes.tobytes()).decode()}


def field_entry(name: str, frames: list[Array]) -> dict[str, Any]:
    stack = np.stack(frames)
    scale = scale_for(name, stack[-1] if name.startswith("segregation") and np.nan_to_num(stack[-1]).any() else stack)
    colours = matplotlib.colormaps[scale.colours](np.linspace(0, 1, 128), bytes=True)[:, :3]
    return {"name": name, "label": label_of(name), "low": scale.low, "high": scale.high, "colours": colours.tolist(),
            "frames": [packed(frame) for frame in frames]}


def viewer_html(snapshots: list[Snapshot]) -> str:
    last = snapshots[-1]
    final = Section(last)
    changing = ["temperature", "liquid_fraction", "speed"]
    changing += [name for name in ("porosity", "free_solid") if name in last.names]
    if last.nominal or last.solutes:
        changing[:0] = [of_solute("segregation", solute) for solute in list(last.solutes) or [""]]
    fixed = [name for name in FREEZING_FIELDS if name in last.names and np.isfinite(final.field(name)).any()]
    # Of a round ingot one half is stored, and the page mirrors it.
    first = len(final.across) // 2 if last.axisymmetric and not final.bore else 0
    across = final.across[first:]
    cells = (len(across) - 1) * (len(final.up) - 1)
    count = np.clip((MOST_VALUES // cells - len(fixed) - 1) // len(changing), FEWEST_FRAMES, MOST_FRAMES)
    sections = [Section(snapshot) for snapshot in spread(snapshots, int(count))]
    room = MOST_VALUES / (len(sections) * len(changing) + len(fixed) + 1)
    every = math.ceil(math.sqrt(cells / room))
    while math.ceil((len(across) - 1) / every) * math.ceil((len(final.up) - 1) / every) > room:
        every += 1

    def thinned(section: Section, name: str) -> Array:
        return section.field(name)[::every, first::every].copy()

    data = {
        "times": [section.snapshot.time for section in sections],
        "axes": ["r" if last.axisymmetric else "xyz"[final.axes[0]], "xyz"[final.axes[1]]],
        "faces": [[*faces[:-1:every], faces[-1]] for faces in (across, final.up)],
        "mirrored": first > 0,
        "note": final.where() + (f", one cell in {every} along each axis" if every > 1 else ""),
        "metal": packed(np.isfinite(thinned(final, "liquid_fraction")).astype(float)),
        "fields": [field_entry(name, [thinned(section, name) for section in sections]) for name in changing]
        + [field_entry(name, [thinned(final, name)]) for name in fixed],
    }
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    script = Path(__file__).with_name("viewer.js").read_text(encoding="utf-8")
    return f"{MARKUP}<script id='data' type='application/json'>{text}</script><script>{script}</script>"
