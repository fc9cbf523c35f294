"""The part of a report in which a 3D casting is turned, cut and played through time."""

import math
from typing import Any, Collection

import numpy as np

from ingot.figures.fields import Fields, scale_over_time
from ingot.figures.section import SLENDER, STRETCHED
from ingot.figures.style import MM, Scale
from ingot.figures.viewer import (BESIDE_A_SOLID, MOST_VALUES, RECORDED_ONCE, as_bits, as_text, changing_fields,
                                  legend_of, recorded_fields, spread, with_script)
from ingot.results import CAVITY, POROUS, Array, Snapshot

# All values of all frames, at one byte each. Frames go first, down to the fewest, and then cells are merged.
MOST_BYTES = 2 * (MOST_VALUES - MOST_VALUES // BESIDE_A_SOLID)
MOST_FRAMES, FEWEST_FRAMES = 24, 10
MOST_CELLS = 1_000_000  # in the box around the metal, which every ray has to cross
MISSING = 255
LEVELS_IN_SCALE = 191  # the other codes span the values beyond the colours
LAST_SHARE = 0.02  # of the metal, which is shown as the last to freeze

MARKUP = f"""<div id='casting' class='viewer'><label>Field <select id='casting-field'></select></label>
<label>Time <input id='casting-time' type='range' min='0' step='1'></label><button id='casting-play'>Play</button>
<output id='casting-clock'></output><br><label>Cut across <select id='casting-axis'><option value=''>nothing</option>
<option>x</option><option>y</option><option>z</option></select></label>
<label>at <input id='casting-cut' type='range' min='0' step='1'> <output id='casting-place'></output></label><br>
<label><input id='casting-glass' type='checkbox' checked> See through the metal, to:</label>
<label><input id='casting-cavities' type='checkbox' checked> <span class='swatch'></span>cavities</label>
<label><input id='casting-porous' type='checkbox' checked> <span class='swatch'></span>porous metal</label>
<label><input id='casting-liquid' type='checkbox' checked> <span class='swatch'></span>liquid and mush</label>
<label><input id='casting-last' type='checkbox' checked> <span class='swatch'></span>the last {LAST_SHARE:.0%} to
freeze</label><canvas id='casting-view' width='900' height='540' tabindex='0'></canvas>
<canvas id='casting-bar' width='420' height='34'></canvas><div id='casting-readout' class='readout'></div></div>"""


def merged(values: Array, every: list[int], combine: Any) -> Array:
    """Blocks of cells as one, by a function such as np.add."""
    for axis, count in enumerate(every):
        if count > 1:
            values = combine.reduceat(values, np.arange(0, values.shape[axis], count), axis)
    return values


class Blocks:
    """The cells of metal, merged into as few blocks as `room` asks. Values are in the order of those with metal."""

    def __init__(self, last: Snapshot, metal: Array, room: float) -> None:
        self.box = last.metal_box
        self.every = [1, 1, 1]  # along z, y, x
        self.cells_of_metal = self.metal = metal
        widths = [np.ptp(faces) / (len(faces) - 1) for faces in reversed(last.metal_faces())]
        while self.metal.sum() > room or self.metal.size > MOST_CELLS:
            finest = min((axis for axis in range(3) if self.metal.shape[axis] > 1),
                         key=lambda axis: float(widths[axis] * self.every[axis]))
            self.every[finest] += 1
            self.metal = merged(metal, self.every, np.logical_or)
        self.faces = [MM * np.append(faces[:-1:count], faces[-1])
                      for faces, count in zip(last.metal_faces(), reversed(self.every))]

    def read(self, snapshot: Snapshot, name: str) -> Array:
        """The mean over each block's metal; but its largest void and latest freezing, so that none is lost."""
        values = snapshot.block(name, self.box)
        if self.every == [1, 1, 1]:
            return np.asarray(values[self.metal])
        values[~self.cells_of_metal] = np.nan
        if name in ("porosity", "solidification_time"):
            return np.asarray(merged(values, self.every, np.fmax)[self.metal])
        counts = merged(np.isfinite(values).astype(float), self.every, np.add)[self.metal]
        return np.asarray(merged(np.nan_to_num(values), self.every, np.add)[self.metal]
                          / np.where(counts > 0, counts, np.nan))

    def fields(self, snapshot: Snapshot) -> Fields:
        return Fields(snapshot, lambda name: self.read(snapshot, name))

    def last_to_freeze(self, final: Fields) -> Array:
        """By volume; nothing until all is solid."""
        times = final.field("solidification_time")
        if np.nan_to_num(final.unmasked("liquid_fraction"), nan=1).any() or np.isnan(times).all():
            return np.zeros(len(times), bool)
        volumes = merged(final.snapshot.volumes()[self.box] * self.cells_of_metal, self.every, np.add)[self.metal]
        order = np.argsort(-times)  # NaN goes to the end
        reached = np.searchsorted(volumes[order].cumsum(), LAST_SHARE * volumes[np.isfinite(times)].sum())
        return np.asarray(times >= times[order[reached]])


def coded(values: Array, scale: Scale) -> dict[str, Any]:
    """Each value as the nearest of 255 levels, most of which lie within the colour scale."""
    finite = values[np.isfinite(values)]
    least, most = (finite.min(), finite.max()) if finite.size else (0, 0)
    low, high = np.clip([least, most], scale.low, scale.high)
    levels = np.union1d(np.linspace(least, most, MISSING - LEVELS_IN_SCALE), np.linspace(low, high, LEVELS_IN_SCALE))
    codes = np.where(np.isfinite(values), np.searchsorted((levels[1:] + levels[:-1]) / 2, values), MISSING)
    return {"levels": [float(f"{level:.5g}") for level in levels], "codes": as_text(codes.astype(np.uint8))}


def stretches(faces: list[Array]) -> list[float]:
    """A strand's length is shortened against its section, as on the maps."""
    spans = [float(np.ptp(along)) for along in faces]
    width = sorted(spans)[1]
    return [STRETCHED * width / span if span > SLENDER * width else 1 for span in spans]


def casting_html(snapshots: list[Snapshot], left_out: Collection[str] = ()) -> str:
    last = snapshots[-1]
    changing, fixed = changing_fields(last, left_out), [name for name in RECORDED_ONCE if name in last.names]
    metal = (last.block("metal", last.metal_box) == 1 if last.has_regions
             else np.ones([cells.stop for cells in last.metal_box], bool))
    count = (MOST_BYTES // int(metal.sum()) - len(fixed)) // (len(changing) + 1)
    shown = spread(snapshots, int(np.clip(count, FEWEST_FRAMES, MOST_FRAMES)))
    blocks = Blocks(last, metal, (MOST_BYTES - MOST_CELLS / 8) / (len(shown) * (len(changing) + 1) + len(fixed)))
    frames = [blocks.fields(snapshot) for snapshot in shown]
    fixed = recorded_fields(frames[-1], left_out)
    latest = blocks.last_to_freeze(frames[-1])

    def entry(name: str, own: list[Fields]) -> dict[str, Any]:
        scale = scale_over_time(name, own)
        values = [frame.field(name) for frame in own]
        return legend_of(name, scale, values) | {"frames": [coded(one, scale) for one in values]}

    def contents(frame: Fields) -> str:
        """One bit each: a void, a cavity, liquid, and the last to freeze."""
        porosity = frame.void() if "porosity" in frame.snapshot.names else np.zeros(1)
        liquid = frame.field("liquid_fraction") > 0.01
        return as_text((1 * (porosity > POROUS) + 2 * (porosity > CAVITY) + 4 * liquid + 8 * latest).astype(np.uint8))

    return with_script(MARKUP, "casting-data", {
        "times": [snapshot.time for snapshot in shown],
        "faces": [faces.tolist() for faces in blocks.faces],
        "stretches": stretches(blocks.faces),
        "metal": as_bits(blocks.metal),
        "contents": [contents(frame) for frame in frames],
        "note": " Each block is {} × {} × {} cells.".format(*reversed(blocks.every)) * (math.prod(blocks.every) > 1),
        "fields": [entry(name, frames) for name in changing] + [entry(name, frames[-1:]) for name in fixed],
    }, "rays.js", "casting.js")
