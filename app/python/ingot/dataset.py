"""Snapshots as an xarray.Dataset that reads on demand."""

from typing import Any

import numpy as np
import xarray
from xarray.core import indexing

from ingot.results import Array, Snapshot, centres, open_snapshot

Key = tuple[Any, ...]


class Series(xarray.backends.BackendArray):
    """One field of all snapshots. It is NaN in those that an earlier release wrote without it."""

    def __init__(self, snapshots: list[Snapshot], name: str) -> None:
        self.snapshots = snapshots
        self.name = name
        with open_snapshot(snapshots[-1].path) as file:
            self.shape = (len(snapshots), *file[name].shape)
            self.units = file[name].attrs["units"].decode()
        self.dtype = np.dtype(float)

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.BASIC, self.read)

    def read(self, key: Key) -> Array:
        values = np.array(np.broadcast_to(np.nan, self.shape)[key])
        chosen = np.arange(len(self.snapshots))[key[0]]
        for place, index in np.ndenumerate(chosen):
            with open_snapshot(self.snapshots[index].path) as file:
                if self.name in file:
                    values[place] = file[self.name][key[1:]]
        return values


def lazy_dataset(snapshots: list[Snapshot], names: list[str]) -> Any:
    faces = dict(zip("xyz", snapshots[-1].faces))
    axes = ["time", *reversed(faces), "component"]
    variables = {}
    # Some releases of xarray leave these two without annotations.
    variable: Any = xarray.Variable
    lazily: Any = indexing.LazilyIndexedArray
    for name in names:
        series = Series(snapshots, name)
        variables[name] = variable(axes[:len(series.shape)], lazily(series), {"units": series.units})
    coordinates: dict[str, Any] = {axis: (axis, centres(along), {"units": "m"}) for axis, along in faces.items()}
    coordinates |= {"time": ("time", [one.time for one in snapshots], {"units": "s"}), "component": list("xyz")}
    return xarray.Dataset(variables, coordinates, {"nominal_concentration": snapshots[-1].nominal})
