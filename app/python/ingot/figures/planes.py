"""Which planes of a 3D result are worth a map."""

from typing import Optional

import numpy as np

from ingot.results import POROUS, Plane, Snapshot, centres
from ingot.verdict import Verdict

MOST_CUTS = 4
# Under a level surface many cells are about as empty as the emptiest, and that one may lie at the rim of its void.
NEARLY_WORST = 0.9

Cut = tuple[Optional[Plane], str]  # and what it passes through; a 2D result has neither


def through_voids(verdict: Verdict) -> list[Cut]:
    """Through the worst void, and then through the worst of each region whose voids no earlier plane meets."""
    sizes = np.where((verdict.porosity > POROUS) | verdict.overfull, np.abs(verdict.porosity), 0)
    cuts: list[Cut] = []
    while sizes.any() and len(cuts) < MOST_CUTS:
        worst = np.unravel_index(sizes.argmax(), sizes.shape)
        own = sizes * (verdict.regions == verdict.regions[worst])
        layer = int((own.sum(axis=(0, 2)) * (own.max(axis=(0, 2)) >= NEARLY_WORST * own.max())).argmax())
        what = "the worst void" if verdict.porosity[worst] > 0 else "the largest excess"
        region = f" in {verdict.names[verdict.regions[worst]]}" * verdict.snapshot.has_regions
        cuts.append((Plane(1, float(centres(verdict.faces[1])[layer])), what + region))
        sizes[np.isin(verdict.regions, verdict.regions[:, layer][sizes[:, layer] > 0])] = 0
    return cuts


def telling_cuts(verdict: Verdict) -> list[Cut]:
    """Those for the maps of defects; there is at least one. A strand freezes last on its usual plane."""
    if verdict.snapshot.middle is None:
        return [(None, "")]
    if cuts := through_voids(verdict):
        return cuts
    if not verdict.strand:
        for spot, what in ((verdict.last_to_freeze(), "the last place to freeze"),
                           (verdict.hottest_liquid(), "the hottest liquid")):
            if spot is not None:
                return [(Plane(1, spot.position[1]), what)]
    return [(None, "")]


def slicing_planes(snapshot: Snapshot) -> list[Plane]:
    """Three across each of y, z and x. Metal that reaches the wall y_min is shown from there to its middle."""
    apart, from_wall = [0.1, 0.5, 0.9], [0.0, 0.25, 0.5]
    return [snapshot.in_metal(Plane(normal, snapshot.at_share(normal, share))) for normal in (1, 2, 0)
            for share in (from_wall if normal == 1 and snapshot.metal_box[1].start == 0 else apart)]
