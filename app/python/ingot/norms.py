"""Differences between snapshots on different grids."""

import numpy as np

from ingot.results import Array, IngotError, Snapshot, interpolate, of_solute

# Boxes that differ by less than this share are the same.
SAME_SIZE = 1e-6
# A mean |C - C0| under this many wt% is rounding, and no scale for an error.
NO_SEGREGATION = 1e-9
# A cell with under this share of the most metal in any has only the rounding of its neighbours'.
LEAST_METAL = 1e-8
COLUMNS = ["C_error_percent", "C_rms_wt%", "C_max_wt%", "T_rms_K", "T_max_K"]


def totals(values: Array, axis: int, faces: Array, onto: Array) -> Array:
    """The integrals between other faces, along one array axis."""
    widths = np.diff(faces).reshape([-1 if n == axis else 1 for n in range(values.ndim)])
    running = np.insert(np.cumsum(values * widths, axis), 0, 0, axis)
    return np.diff(interpolate(running, axis, faces, onto), axis=axis)


def same_ends(one: Array, other: Array) -> bool:
    return bool(np.allclose(one[[0, -1]], other[[0, -1]], rtol=0, atol=SAME_SIZE * np.ptp(one)))


def on_common_grid(one: Snapshot, other: Snapshot, name: str) -> tuple[Array, Array, Array]:
    """Both fields on the coarser cells of each axis where both have metal, and those cells' shares of it.

    Boxes of one size are compared whole, and any others on their mid-planes.
    """
    pair = (one, other)
    whole = len(one.faces) == len(other.faces) and all(map(same_ends, one.faces, other.faces))
    planes = [None if whole else snapshot.middle for snapshot in pair]
    grids = [[snapshot.faces[axis] for axis in reversed(snapshot.axes_in(plane))]
             for snapshot, plane in zip(pair, planes)]
    names = f"{one.path.parent.parent} and {other.path.parent.parent}"
    if not all(map(same_ends, *grids)):
        raise IngotError(f"{names} differ in length or height, so their fields cannot be compared")
    if one.axisymmetric and other.axisymmetric:  # the volume of a ring goes with the square of its radii
        grids = [[up, across**2] for up, across in grids]
    common = [min(both, key=len) for both in zip(*grids)]
    means, volumes = [], []
    for snapshot, plane, grid in zip(pair, planes, grids):
        metal = np.isfinite(snapshot.field("concentration", plane) + snapshot.field(name, plane))
        sums = np.stack([np.where(metal, snapshot.field(name, plane), 0), metal])
        for axis, (faces, onto) in enumerate(zip(grid, common)):
            sums = totals(sums, axis + 1, faces, onto)
        volumes.append(np.where(sums[1] > LEAST_METAL * sums[1].max(), sums[1], 0))
        means.append(sums[0] / np.where(volumes[-1] > 0, sums[1], 1))
    shared = np.minimum(*volumes)
    if not shared.any():
        raise IngotError(f"{names} have their metal in different places, so their fields cannot be compared")
    return means[0][shared > 0], means[1][shared > 0], shared[shared > 0] / shared.sum()


def concentration_gap(snapshot: Snapshot, reference: Snapshot, solute: str = "") -> tuple[str, Array, Array]:
    """The error in percent, and each common cell's difference and share."""
    found, expected, shares = on_common_grid(snapshot, reference, of_solute("concentration", solute))
    difference = np.abs(found - expected)
    segregation = float((shares * np.abs(expected - reference.nominal_of(solute))).sum())
    relative = f"{100 * (shares * difference).sum() / segregation:.3g}" if segregation > NO_SEGREGATION else ""
    return relative, difference, shares


def norms(snapshot: Snapshot, reference: Snapshot) -> list[str]:
    relative, difference, shares = concentration_gap(snapshot, reference)
    warmer, colder, _ = on_common_grid(snapshot, reference, "temperature")
    row = [relative] + [f"{value:.3g}" for gap in (difference, np.abs(warmer - colder))
                        for value in (np.sqrt((shares * gap**2).sum()), gap.max())]
    return row + [concentration_gap(snapshot, reference, solute)[0] if solute in snapshot.solutes else ""
                  for solute in reference.solutes]


def norm_table(snapshots: dict[str, Snapshot], strict: bool) -> list[list[str]]:
    reference = next(iter(snapshots.values()))
    columns = COLUMNS + [f"error_percent_{solute}" for solute in reference.solutes]
    rows = [["run", "time_s", *columns]]
    for name, snapshot in snapshots.items():
        try:
            values = norms(snapshot, reference)
        except IngotError:
            if strict:
                raise
            values = [""] * len(columns)
        rows.append([name, f"{snapshot.time:.6g}"] + values)
    return rows
