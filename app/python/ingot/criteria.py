"""Where the criteria for defects in a mushy zone have a meaning."""

from typing import Callable

import numpy as np

from ingot.case import ResolvedCase
from ingot.results import Array, Snapshot

OF_MUSH = ["niyama", "microporosity", "hot_tearing", "mushy_rayleigh"]
ON_PLATEAU = 1e-6  # K from the eutectic
# The hot-tearing index times the freezing of this last share of a cell.
LAST_FILMS = 0.1
WHOLLY_EUTECTIC = 0.99


def has_no_mush(snapshot: Snapshot, case: ResolvedCase) -> bool:
    """Whether the metal freezes at one temperature, as a pure metal or a eutectic does."""
    if "alloy.freezing_path" in case.values:
        return False
    if not snapshot.nominal and not any(snapshot.solutes.values()):
        return "alloy" in case.values
    if snapshot.nominal == case.number("alloy.eutectic_concentration"):
        return True
    if "eutectic_fraction" not in snapshot.names:
        return False
    shares = snapshot.block("eutectic_fraction", snapshot.metal_box)
    return bool(np.isfinite(shares).any() and np.nanmin(shares) > WHOLLY_EUTECTIC)


def ends_as_eutectic(snapshot: Snapshot, read: Callable[[str], Array]) -> Array:
    """The cells whose hot-tearing index only times a front; also those at the eutectic, whose share is still open."""
    if "eutectic_fraction" not in snapshot.names:
        return np.zeros(1, bool)
    share = read("eutectic_fraction")
    return np.where(np.isnan(share), np.abs(read("temperature") - snapshot.eutectic) < ON_PLATEAU, share >= LAST_FILMS)
