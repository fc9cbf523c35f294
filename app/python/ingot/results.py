"""Reading a results folder, also while its job is running."""

import csv
import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Optional

import h5py
import numpy as np

Array = np.ndarray[Any, Any]
Table = dict[str, Array]

SNAPSHOT_FORMAT = 1
# Times are printed to six digits, and users type them back.
SAME_TIME = 1e-5
# Of a cell. A plane this near to a face shows the cells below it, whatever the rounding.
ON_A_FACE = 1e-6
WORD_COLUMNS = ("step_limit",)
# A cell with more void than the first is unsound, and with more than the second it is part of a cavity.
POROUS, CAVITY = 0.005, 0.5
# A cell that holds this share more than fits is under a pressure that no casting bears.
OVERFULL = 3e-3


class IngotError(Exception):
    """The message names the cause, and `status` is the program's exit status."""

    def __init__(self, message: str, status: int = 2) -> None:
        super().__init__(message)
        self.status = status


def centres(faces: Array) -> Array:
    return np.asarray((faces[:-1] + faces[1:]) / 2)


def block_volumes(faces: list[Array], axisymmetric: bool) -> Array:
    """Of the blocks, or the rings, between faces along x, y[, z]. They are indexed ([z,] y, x)."""
    whole = np.pi * np.diff(faces[0]**2) if axisymmetric else np.diff(faces[0])
    for along in faces[1:]:
        whole = np.multiply.outer(np.diff(along), whole)
    return np.asarray(whole)


def bounding_box(marked: Array) -> tuple[slice, ...]:
    """The least block that holds all marked cells; without any, the whole."""
    return tuple(slice(int(places.min()), int(places.max()) + 1) if places.size else slice(0, count)
                 for places, count in zip(np.nonzero(marked), marked.shape))


def of_solute(quantity: str, solute: str) -> str:
    """The name of a field or a column. Without a solute, it is that of the first."""
    return f"{quantity}_{solute}" if solute else quantity


def interpolate(values: Array, axis: int, nodes: Array, points: Array) -> Array:
    """Linear along one array axis, and level beyond the first and the last node. Beside NaN, the nearer."""
    place = np.interp(points, nodes, np.arange(len(nodes)))
    below = np.floor(place).astype(int)
    above = np.ceil(place).astype(int)
    shape = [1] * values.ndim
    shape[axis] = len(points)
    weight = (place - below).reshape(shape)
    low, high = values.take(below, axis), values.take(above, axis)
    blend = (1 - weight) * low + weight * high
    return np.asarray(np.where(np.isnan(blend), np.where(weight <= 0.5, low, high), blend))


@dataclass(frozen=True)
class Plane:
    """A plane of a 3D result: normal to x, y or z (0, 1, 2), at a coordinate in metres."""

    normal: int
    position: float


def open_snapshot(path: Path) -> h5py.File:
    """Without HDF5's lock, which some network file systems refuse. A snapshot never changes once it has its name."""
    try:
        return h5py.File(path, "r", locking=False)
    except (OSError, TypeError, ValueError):  # an old h5py or HDF5, or the caller has the file open with a lock
        return h5py.File(path, "r")


class Snapshot:
    """One file of fields/. Arrays are indexed ([z,] y, x); `faces` is in the order x, y[, z]."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            with open_snapshot(path) as file:
                if file.attrs["format_version"] > SNAPSHOT_FORMAT:
                    raise IngotError(f"{path} was written by a later release of ingot")
                self.time = float(file.attrs["time"])
                self.nominal = float(file.attrs["nominal_concentration"])
                self.eutectic = float(file.attrs["eutectic_temperature"])
                self.faces: list[Array] = [file[axis][:] for axis in "xyz" if axis in file]
                self.middle = Plane(1, float(file.attrs["mid_plane"])) if "z" in file else None
                self.axisymmetric = bool(file.attrs.get("axisymmetric", 0))
                self.names = list(file)
                self.has_regions = "metal" in file
                names = file.attrs.get("solutes", b"").decode().split()
                self.solutes = {name: float(file[own].attrs["nominal"] if (own := f"concentration_{name}") in file
                                            else file.attrs[f"nominal_{own}"]) for name in names}
                self.swirls = "swirls" in file.attrs
                self.is_partial = "partial" in file.attrs
        except (OSError, KeyError) as error:
            raise IngotError(f"{path} is not a readable snapshot: {error}") from error

    @property
    def has_solute(self) -> bool:
        return bool(self.nominal or self.solutes)

    def block(self, name: str, cells: tuple[slice, ...]) -> Array:
        """Part of a field. One that `output.fields` has left out is NaN."""
        with open_snapshot(self.path) as file:
            if self.is_partial and name not in file:
                components = (3,) if name == "velocity" else ()
                return np.array(np.broadcast_to(np.nan, file["region"].shape + components)[cells])
            return np.asarray(file[name][cells])

    def field(self, name: str, plane: Optional[Plane] = None) -> Array:
        """The whole field, or its values on a plane; only the layers needed are read."""
        if plane is None:
            return self.block(name, ())
        nodes = centres(self.faces[plane.normal])
        first = max(int(np.searchsorted(nodes, plane.position)) - 1, 0)
        layers = slice(first, first + 2)
        axis = 2 - plane.normal
        values = self.block(name, (slice(None),) * axis + (layers,))
        if self.has_regions:  # a blend of two layers could mix metal and mould
            position = plane.position - ON_A_FACE * np.ptp(nodes[layers])
            return np.asarray(values.take(np.abs(nodes[layers] - position).argmin(), axis))
        return interpolate(values, axis, nodes[layers], np.array([plane.position])).squeeze(axis)

    @cached_property
    def metal_box(self) -> tuple[slice, ...]:
        """The least block of cells that holds all the metal."""
        if not self.has_regions:
            return tuple(slice(0, len(faces) - 1) for faces in reversed(self.faces))
        return bounding_box(self.field("metal"))

    def metal_faces(self) -> list[Array]:
        """Those of `metal_box`, in the order x, y[, z]."""
        return [faces[cells.start:cells.stop + 1] for faces, cells in zip(self.faces, reversed(self.metal_box))]

    def in_metal(self, plane: Plane) -> Plane:
        """That plane if it meets metal, and otherwise the nearest that does."""
        if not self.has_regions or self.field("metal", plane).any():
            return plane
        others = tuple(axis for axis in range(3) if axis != 2 - plane.normal)
        places = centres(self.faces[plane.normal])[self.field("metal").any(axis=others)]
        return Plane(plane.normal, float(places[np.abs(places - plane.position).argmin()]))

    def region_texts(self, prefix: str) -> dict[int, str]:
        with open_snapshot(self.path) as file:
            attributes = dict(file["region"].attrs) if "region" in file else {}
        return {int(key[len(prefix):]): text.decode(errors="replace")
                for key, text in attributes.items() if key.startswith(prefix)}

    def region_names(self) -> dict[int, str]:
        """By their numbers in the field `region`."""
        return {0: "alloy"} | self.region_texts("name_")

    def metal_regions(self) -> list[int]:
        """The numbers of those that the case fills with the alloy, whether or not they hold a cell."""
        return [number for number, material in self.region_texts("material_").items() if material.lower() == "alloy"]

    def volumes(self) -> Array:
        """What each cell holds of its region."""
        return self.field("volume") if "volume" in self.names else block_volumes(self.faces, self.axisymmetric)

    def true_shares(self) -> Array:
        """What each cell holds of its region, over its whole volume. Beside a surface that is not 1."""
        if "volume" not in self.names:
            return np.ones(1)
        return np.asarray(self.field("volume") / block_volumes(self.faces, self.axisymmetric))

    def nominal_of(self, solute: str) -> float:
        return self.solutes[solute] if solute else self.nominal

    def at_share(self, axis: int, share: float) -> float:
        """The coordinate at a share of the metal's extent along an axis."""
        faces = self.metal_faces()[axis]
        return float(faces[0] + share * (faces[-1] - faces[0]))

    def axes_in(self, plane: Optional[Plane]) -> list[int]:
        return [axis for axis in range(len(self.faces)) if plane is None or axis != plane.normal]


def read_table(path: Path) -> Table:
    """The columns of one of ingot's CSV files. A last line still being written is left out."""
    if not path.is_file():
        return {}
    lines = path.read_text(encoding="utf-8", errors="replace").split("\n")[:-1]
    rows = list(csv.reader(lines))
    if not rows:
        return {}
    body = [row for row in rows[1:] if len(row) == len(rows[0])]
    # ingot puts an apostrophe before a name that a spreadsheet would take for a formula.
    names = [name[1:] if name[:2] in ("'=", "'+", "'-", "'@") else name for name in rows[0]]
    return {name: np.array(column, str) if name in WORD_COLUMNS else
            np.array([float(cell or "nan") for cell in column])
            for name, column in zip(names, zip(*body) if body else [()] * len(names))}


class Run:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.name = folder.resolve().name
        files = sorted((folder / "fields").glob("[0-9]*[0-9].h5"))
        if not files:
            raise IngotError(f"{folder} holds no results of ingot: there is no fields/000000.h5")
        self.files = [file for file in files if file.stem.isdigit()]
        self.last = Snapshot(self.files[-1])

    @cached_property
    def snapshots(self) -> list[Snapshot]:
        return [Snapshot(file) for file in self.files[:-1]] + [self.last]

    def at(self, time: Optional[float]) -> Snapshot:
        """The snapshot at a time, or the last."""
        if time is None:
            return self.last
        for snapshot in self.snapshots:
            if abs(snapshot.time - time) <= SAME_TIME * abs(time):
                return snapshot
        times = ", ".join(f"{snapshot.time:g}" for snapshot in self.snapshots)
        raise IngotError(f"{self.folder} has no snapshot at {time:g} s; it has {times}")

    def table(self, name: str) -> Table:
        return read_table(self.folder / f"{name}.csv")

    def lines(self) -> dict[str, Table]:
        tables = {path.stem: read_table(path) for path in self.own_line_files()}
        return {name: table for name, table in tables.items() if len(table.get("time", []))}

    def profiles(self) -> dict[str, Table]:
        """The lines along which fields were sampled, which leaves out the shell of a strand."""
        return {name: table for name, table in self.lines().items() if "temperature" in table}

    def own_line_files(self) -> list[Path]:
        listing = self.folder / "lines" / ".ingot-files"
        names = listing.read_text(errors="surrogateescape").split("\n") if listing.is_file() else []
        return [listing.parent / name for name in names if name]

    def case_text(self) -> str:
        """The resolved case; empty if it has gone."""
        path = self.folder / "case.yaml"
        return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""

    def warnings(self) -> Optional[list[str]]:
        """None if the release that made the run did not keep them."""
        path = self.folder / "warnings.txt"
        return path.read_text(encoding="utf-8", errors="replace").split("\n")[:-1] if path.is_file() else None

    def summary(self, history: Optional[Table] = None) -> dict[str, Any]:
        """Empty unless the job that wrote it was the last to work here, as the history tells."""
        path = self.folder / "summary.json"
        if not path.is_file():
            return {}
        summary: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
        times = (history or self.table("history")).get("time", np.zeros(0))
        return summary if times.max(initial=0) <= summary["time"] else {}
