"""Differences between snapshots on different grids."""

import numpy as np

from results import Array, Snapshot, UserError, interpolate

# Boxes that differ by less than this share are the same.
SAME_SIZE = 1e-6
# A mean |C - C0| under this many wt% is rounding, and no scale for an error.
NO_SEGREGATION = 1e-9
COLUMNS = ["C_error_percent", "C_rms_wt%", "C_max_wt%", "T_rms_K", "T_max_K"]


def averaged(values: Array, axis: int, faces: Array, onto: Array) -> Array:
    """Cell means on other faces, by conservative averaging along one array axis."""
    widths = np.diff(faces).reshape([-1 if n == axis else 1 for n in range(values.ndim)])
    totals = np.insert(np.cumsum(values * widths, axis), 0, 0, axis)
    means = np.diff(interpolate(totals, axis, faces, onto), axis=axis)
    return np.asarray(means / np.diff(onto).reshape(widths.shape[:axis] + (-1,) + widths.shape[axis + 1:]))


def on_common_grid(one: Snapshot, other: Snapshot, name: str) -> tuple[Array, Array, Array]:
    """Both fields on the coarser cells of each axis, and those cells' shares of the volume.

    Boxes of one size are compared whole, and any others on their mid-planes.
    """
    pair = (one, other)
    sizes = [[faces[-1] for faces in snapshot.faces] for snapshot in pair]
    whole = len(sizes[0]) == len(sizes[1]) and np.allclose(sizes[0], sizes[1], rtol=SAME_SIZE, atol=0)
    planes = [None if whole else snapshot.middle for snapshot in pair]
    fields = [snapshot.field(name, plane) for snapshot, plane in zip(pair, planes)]
    grids = [[snapshot.faces[axis] for axis in reversed(snapshot.axes_in(plane))]
             for snapshot, plane in zip(pair, planes)]
    shares = np.ones(())
    for axis, both in enumerate(zip(*grids)):
        if not np.isclose(both[0][-1], both[1][-1], rtol=SAME_SIZE, atol=0):
            raise UserError(f"{one.path.parent.parent} and {other.path.parent.parent} differ in length "
                            "or height, so their fields cannot be compared")
        common = min(both, key=len)
        fields = [averaged(field, axis, faces, common) for field, faces in zip(fields, both)]
        shares = np.multiply.outer(shares, np.diff(common) / common[-1])
    return fields[0], fields[1], shares


def norms(snapshot: Snapshot, reference: Snapshot) -> list[str]:
    found, expected, shares = on_common_grid(snapshot, reference, "concentration")
    difference = np.abs(found - expected)
    segregation = float((shares * np.abs(expected - reference.nominal)).sum())
    relative = f"{100 * (shares * difference).sum() / segregation:.3g}" if segregation > NO_SEGREGATION else ""
    warmer, colder, _ = on_common_grid(snapshot, reference, "temperature")
    return [relative] + [f"{value:.3g}" for gap in (difference, np.abs(warmer - colder))
                         for value in (np.sqrt((shares * gap**2).sum()), gap.max())]


def norm_table(snapshots: dict[str, Snapshot], strict: bool) -> list[list[str]]:
    reference = next(iter(snapshots.values()))
    rows = [["run", "time_s", *COLUMNS]]
    for name, snapshot in snapshots.items():
        try:
            values = norms(snapshot, reference)
        except UserError:
            if strict:
                raise
            values = [""] * len(COLUMNS)
        rows.append([name, f"{snapshot.time:.6g}"] + values)
    return rows
