"""Means over blocks of a casting, as a foundry would sample it."""

import math
import re
from dataclasses import dataclass
from typing import Optional

import numpy as np

from ingot.norms import LEAST_METAL, totals
from ingot.results import Array, IngotError, Snapshot

LENGTHS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3}
SAMPLES_A_SIDE = 10
FEWEST_CELLS = 2  # along each side of a sample


def parse_size(text: str) -> float:
    """In metres."""
    match = re.fullmatch(r"\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([A-Za-z]*)\s*", text)
    if match is None or (unit := match[2].lower() or "m") not in LENGTHS or not 0 < float(match[1]) < math.inf:
        raise IngotError(f"--sample: '{text}' is not a length, such as '20 mm'; the units are {', '.join(LENGTHS)}")
    return float(match[1]) * LENGTHS[unit]


@dataclass(frozen=True)
class Samples:
    """Equal blocks that fill the box around the metal; in a round casting they are rings."""

    edges: list[Array]  # in the order x, y[, z]

    @staticmethod
    def of(snapshot: Snapshot, size: Optional[float] = None) -> "Samples":
        """Each side is divided into whole samples, as near to `size` as its cells allow; or into ten."""
        edges = []
        for axis, faces in enumerate(snapshot.faces):
            low, high = snapshot.at_share(axis, 0), snapshot.at_share(axis, 1)
            cells = np.count_nonzero((faces[:-1] + faces[1:] > 2 * low) & (faces[:-1] + faces[1:] < 2 * high))
            wanted = SAMPLES_A_SIDE if size is None else round(min((high - low) / size, cells))
            edges.append(np.linspace(low, high, max(min(wanted, cells // FEWEST_CELLS), 1) + 1))
        return Samples(edges)

    @property
    def sides(self) -> list[float]:
        return [float(edges[1] - edges[0]) for edges in self.edges]

    def means(self, snapshot: Snapshot, name: str, most_void: float = 1) -> tuple[Array, Array]:
        """Those of a field, indexed ([z,] y, x) and NaN without metal; and each sample's share of the metal.

        A drained cell counts only for the metal that it still holds, but for the mean of the porosity itself.
        One with more than `most_void` does not count.
        """
        values = snapshot.field(name)
        metal = np.isfinite(snapshot.field("concentration") + values).astype(float)
        metal *= snapshot.true_shares()
        if "porosity" in snapshot.names and name != "porosity":
            void = np.nan_to_num(snapshot.field("porosity"))
            metal *= (1 - void) * (void <= most_void)
        sums = np.stack([np.where(metal > 0, values * metal, 0), metal])
        for axis, (faces, edges) in enumerate(zip(snapshot.faces, self.edges)):
            power = 2 if snapshot.axisymmetric and axis == 0 else 1  # a ring's volume goes with r squared
            sums = totals(sums, len(self.edges) - axis, faces**power, edges**power)
        held = np.where(sums[1] > LEAST_METAL * sums[1].max(), sums[1], 0)
        return np.where(held > 0, sums[0] / np.where(held > 0, held, 1), np.nan), held / (held.sum() or 1)

    def spread(self, snapshot: Snapshot, name: str, datum: float) -> float:
        """The mean distance of the samples from a datum."""
        means, shares = self.means(snapshot, name)
        return float(np.nansum(shares * np.abs(means - datum)))

    def gap(self, one: Snapshot, other: Snapshot, name: str) -> float:
        """The mean difference between two results' samples, where both have metal."""
        (first, first_shares), (second, second_shares) = self.means(one, name), self.means(other, name)
        shares = np.minimum(first_shares, second_shares)
        return float(np.nansum(shares * np.abs(first - second)) / (shares.sum() or 1))
