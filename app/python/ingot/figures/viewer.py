"""The part of a report in which a field and a time are chosen, for a map."""

import base64
import itertools
import json
from pathlib import Path
from typing import Any, Collection

import matplotlib
import numpy as np

from ingot.figures.fields import DEFECT_FIELDS, FREEZING_FIELDS, Fields, scale_over_time, segregation_fields
from ingot.figures.section import Section, shape_of
from ingot.figures.style import SCALES, Scale, label_of
from ingot.results import CAVITY, POROUS, Array, Snapshot

# All values of all frames, at two bytes each. Frames go first, down to the fewest, and then cells.
MOST_VALUES = 2_400_000
BESIDE_A_SOLID = 4  # the map of a 3D result has this many times fewer, and leaves the room to the whole casting
MOST_FRAMES, FEWEST_FRAMES = 60, 12
MISSING = 65535
SHADES = 128
RECORDED_ONCE = FREEZING_FIELDS + DEFECT_FIELDS

MARKUP = """<div id='viewer' class='viewer'><label>Field <select id='field'></select></label>
<label>Time <input id='time' type='range' min='0' step='1'></label><button id='play'>Play</button>
<output id='clock'></output><canvas id='map'></canvas><canvas id='bar' width='420' height='34'></canvas>
<div id='readout' class='readout'></div></div>"""


def spread(snapshots: list[Snapshot], most: int) -> list[Snapshot]:
    places = np.linspace(0, len(snapshots) - 1, min(most, len(snapshots)))
    return [snapshots[round(place)] for place in places]


def changing_fields(last: Snapshot, left_out: Collection[str] = ()) -> list[str]:
    optional = [name for name in ("porosity", "free_solid") if name in last.names and name not in left_out]
    return segregation_fields(last) + ["temperature", "liquid_fraction", "speed"] + optional


def recorded_fields(final: Fields, left_out: Collection[str]) -> list[str]:
    return final.telling([name for name in RECORDED_ONCE if name not in left_out])


def legend_of(name: str, scale: Scale, shown: Collection[Array] = ()) -> dict[str, Any]:
    """`beyond` tells of each end of the scale whether any of the values `shown` lies past it."""
    colours = matplotlib.colormaps[scale.colours](np.linspace(0, 1, SHADES), bytes=True)[:, :3]
    passed = {scale.marked_for(values, 1 / SHADES).extend for values in shown}
    return {"name": name, "label": label_of(name), "low": scale.low, "high": scale.high, "colours": colours.tolist(),
            "beyond": [bool(passed & {end, "both"}) for end in ("min", "max")]}


def with_script(markup: str, name: str, data: dict[str, Any], *scripts: str) -> str:
    """The scripts find the data in the element of that name."""
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    code = "".join(Path(__file__).with_name(file).read_text(encoding="utf-8") for file in ("controls.js", *scripts))
    return (f"{markup}<script id='{name}' type='application/json'>{text}</script>"
            f"<script>(() => {{\n{code}}})();</script>")


def as_text(codes: Array) -> str:
    return base64.b64encode(codes.tobytes()).decode()


def as_bits(marked: Array) -> str:
    return as_text(np.packbits(marked, bitorder="little"))


def packed(values: Array) -> dict[str, Any]:
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)
    step = (high - low) / (MISSING - 1)
    codes = np.where(np.isfinite(values), np.rint((values - low) / (step or 1)), MISSING).astype("<u2")
    return {"low": low, "step": step, "codes": as_text(codes)}


def viewer_html(snapshots: list[Snapshot], left_out: Collection[str] = ()) -> str:
    last = snapshots[-1]
    final = Section(last)
    changing, fixed = changing_fields(last, left_out), recorded_fields(final, left_out)
    most = MOST_VALUES // (1 if last.middle is None else BESIDE_A_SOLID)
    # Of a round ingot one half is stored, and the page mirrors it.
    first = len(final.across) // 2 if last.axisymmetric and not final.bore else 0
    across = final.across[first:]
    metal = (final.field("metal") == 1 if last.has_regions else np.ones(final.field("speed").shape, bool))[:, first:]

    def values_in(count: int, every: int) -> int:
        """Only the temperature is stored outside the metal."""
        kept = metal[::every, ::every]
        return (count + 1) * int(kept.size) + (count * (len(changing) - 1) + len(fixed)) * int(kept.sum())

    count = next((count for count in range(MOST_FRAMES, FEWEST_FRAMES, -1) if values_in(count, 1) <= most),
                 FEWEST_FRAMES)
    shown = spread(snapshots, count)
    every = next(every for every in itertools.count(1) if values_in(len(shown), every) <= most)
    metal = metal[::every, ::every]

    def thinned(snapshot: Snapshot) -> Fields:
        section = Section(snapshot, final.plane)
        return Fields(snapshot, lambda name: section.on_plane(name)[::every, first::every])

    def entry(name: str, own: list[Fields]) -> dict[str, Any]:
        window = final.window_of(name)
        everywhere = name == "temperature"
        values = [frame.field(name)[metal | everywhere] for frame in own]
        return legend_of(name, scale_over_time(name, own), values) | {
            "window": window, "stretch": shape_of(window)[1],
            "frames": [packed(one) | {"everywhere": everywhere} for one in values]}

    frames = [thinned(snapshot) for snapshot in shown]
    return with_script(MARKUP, "data", {
        "times": [snapshot.time for snapshot in shown],
        "axes": final.names,
        "faces": [[*faces[:-1:every], faces[-1]] for faces in (across, final.up)],
        "mirrored": first > 0,
        "porous": SCALES["porosity"] * POROUS,
        "cavity": SCALES["porosity"] * CAVITY,
        "note": final.where() + (f", one cell in {every} along each axis" if every > 1 else ""),
        "metal": as_bits(metal),
        "fields": [entry(name, frames) for name in changing] + [entry(name, frames[-1:]) for name in fixed],
    }, "viewer.js")
