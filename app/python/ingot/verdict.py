"""What an engineer asks of a result: where it freezes last, whether it is sound, and its extremes of solute."""

from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Optional

import numpy as np

from ingot.case import ResolvedCase
from ingot.criteria import ends_as_eutectic, has_no_mush
from ingot.results import CAVITY, OVERFULL, POROUS, Array, Run, block_volumes, bounding_box, centres, of_solute
from ingot.samples import Samples

# With more than this share of pores anywhere, metal without a void is not yet called sound.
MICROPOROUS = 0.005
# A sample counts if it holds this share of the metal that the fullest does. Slivers would only repeat single cells.
LEAST_FILL = 0.25
# These two are the solver's. Less excess than this share of the metal earns no warning of bursting,
SLIGHT_EXCESS = 1e-4
# and a cell with less than this share of its mass as a full liquid has no say in when freezing ends.
LEAST_MASS = 0.5
NO_SUMP = 1e-4  # a strand with less liquid is solid up to its inlet


class Soundness(Enum):
    SOUND = "Sound"
    SOUND_SO_FAR = "Not final"
    MICROPOROUS = "Microporosity likely"
    POROUS = "Shrinkage porosity"
    CAVITY = "Shrinkage cavity"
    BULGING = "Would bulge or burst"
    UNKNOWN = "Not assessed"
    LEAVES_LIQUID = "Not assessed: leaves the box liquid"
    INLET_FROZEN = "Not assessed: the inlet has frozen"
    TOO_THIN = "Not assessed: thinner than a cell"


@dataclass(frozen=True)
class Spot:
    value: float
    position: list[float]  # x, y[, z] in metres
    region: str


@dataclass(frozen=True)
class RegionVerdict:
    name: str
    soundness: Soundness
    volume: float
    liquid_share: float
    solid_at: Optional[float]
    void_volume: float
    void_extent: list[tuple[float, float]]  # along x, y[, z]; empty without a void
    microporosity: Optional[Spot]
    hot_tearing: Optional[Spot]
    excess_volume: float = 0  # of metal that does not fit
    excess_extent: list[tuple[float, float]] = field(default_factory=list)
    wholly_porous: bool = False


class Verdict:
    """On the metal of a run's last snapshot."""

    def __init__(self, run: Run) -> None:
        self.snapshot = snapshot = run.last
        self.case = ResolvedCase(run.case_text())
        # The liquid at the top of a strand is there to stay. It has a porosity even if it does not shrink.
        self.strand = self.case.is_strand
        self.shrinks = "porosity" in snapshot.names and (not self.strand or self.case.density_ratio != 1)
        self.faces = snapshot.metal_faces()
        volumes = snapshot.volumes()[snapshot.metal_box]
        self.volumes = volumes * self.field("metal") if snapshot.has_regions else volumes
        self.regions = np.nan_to_num(self.field("region")).astype(int)
        self.names = snapshot.region_names()
        self.porosity = self.field("porosity")
        self.liquid = self.field("liquid_fraction")
        self.has_voids = bool((self.porosity > POROUS).any())
        self.without_mush = has_no_mush(snapshot, self.case)

    def field(self, name: str) -> Array:
        """Within the metal's box; NaN if the snapshot lacks it."""
        if name in self.snapshot.names:
            return self.snapshot.block(name, self.snapshot.metal_box)
        return np.full([len(faces) - 1 for faces in reversed(self.faces)], np.nan)

    def largest(self, values: Array, among: Array) -> Optional[Spot]:
        among = among & np.isfinite(values)
        if not among.any():
            return None
        cell = np.unravel_index(np.where(among, values, -np.inf).argmax(), values.shape)
        position = [float(centres(faces)[index]) for faces, index in zip(self.faces, reversed(cell))]
        return Spot(float(values[cell]), position, self.names[self.regions[cell]])

    def liquid_share(self, among: Array) -> float:
        """Of the metal's volume without its voids, as the log counts."""
        filled = self.volumes[among] * (1 - np.nan_to_num(self.porosity[among]))
        return float((filled * self.liquid[among]).sum() / filled.sum())

    @property
    def is_frozen_through(self) -> bool:
        """Whether this is a strand without a sump, which a real machine could not cast."""
        return self.strand and self.liquid_share(self.metal) < NO_SUMP

    @property
    def metal(self) -> Array:
        return np.asarray(self.volumes > 0)

    @cached_property
    def overfull(self) -> Array:
        """The cells that hold more than fits, unless all of that is only what the solvers leave."""
        excess = -(self.volumes * self.porosity)[self.porosity < 0].sum()
        return np.asarray((self.porosity <= -OVERFULL) & (excess >= SLIGHT_EXCESS * self.volumes.sum()))

    @cached_property
    def eutectic_end(self) -> Array:
        return ends_as_eutectic(self.snapshot, self.field)

    @cached_property
    def freezing_times(self) -> Array:
        """NaN in drained cells, as for the summary. What they keep can outlast the casting."""
        drained = (1 - self.porosity) * self.case.density_ratio < LEAST_MASS
        return np.where(drained, np.nan, self.field("solidification_time"))

    def last_to_freeze(self) -> Optional[Spot]:
        """With its time. There is none while liquid is left."""
        if self.liquid_share(self.metal) != 0:
            return None
        return self.largest(self.freezing_times, self.metal)

    def hottest_liquid(self) -> Optional[Spot]:
        return self.largest(self.field("temperature"), (self.liquid > 0) & ~(self.porosity > CAVITY))

    def of_regions(self) -> list[RegionVerdict]:
        fields = {"microporosity": np.where(self.without_mush, np.nan, self.field("microporosity")),
                  "hot_tearing": np.where(self.eutectic_end | self.without_mush, np.nan, self.field("hot_tearing"))}
        numbers = {*np.unique(self.regions[self.metal]).tolist(), *self.snapshot.metal_regions()}
        return [self.of_region(number, fields) for number in sorted(numbers)]

    def of_region(self, number: int, fields: dict[str, Array]) -> RegionVerdict:
        own = self.metal & (self.regions == number)
        if not own.any():
            return RegionVerdict(self.names[number], Soundness.TOO_THIN, 0, 0, None, 0, [], None, None)
        voids, overfull = own & (self.porosity > POROUS), own & self.overfull
        pores, tearing = (self.largest(fields[name], own & ~voids) for name in ("microporosity", "hot_tearing"))
        liquid = self.liquid_share(own)
        frozen = self.largest(self.freezing_times, own) if liquid == 0 and not self.strand else None
        void, excess = (float((self.volumes * np.fmax(sign * self.porosity, 0))[own].sum()) for sign in (1, -1))
        if np.isnan(self.porosity[own]).all() or not self.shrinks:
            soundness, pores = Soundness.UNKNOWN, None
        elif self.is_frozen_through:
            soundness, pores, tearing = Soundness.INLET_FROZEN, None, None
        elif overfull.any() and (excess > void or not voids.any()):
            soundness = Soundness.BULGING
        elif voids.any():
            soundness = Soundness.CAVITY if (self.porosity[own] > CAVITY).any() else Soundness.POROUS
        elif pores is not None and pores.value > MICROPOROUS:
            soundness = Soundness.MICROPOROUS
        elif self.strand:
            soundness = Soundness.LEAVES_LIQUID if np.nan_to_num(self.liquid[0]).any() else Soundness.SOUND
        else:
            soundness = Soundness.SOUND if liquid == 0 else Soundness.SOUND_SO_FAR
        return RegionVerdict(self.names[number], soundness, float(self.volumes[own].sum()), liquid,
                             frozen.value if frozen else None, void, self.extent(voids), pores, tearing,
                             excess, self.extent(overfull), bool(voids[own].all()))

    def extent(self, marked: Array) -> list[tuple[float, float]]:
        return [(float(faces[cells.start]), float(faces[cells.stop]))
                for faces, cells in zip(self.faces, reversed(bounding_box(marked)))] * bool(marked.any())

    @cached_property
    def samples(self) -> Samples:
        return Samples.of(self.snapshot)

    def extreme_samples(self, solute: str) -> list[Spot]:
        """The leanest and the richest, of sound metal if there is any. A strand is sampled where it leaves."""
        most_void = POROUS if (self.porosity <= POROUS).any() else 1
        means, shares = self.samples.means(self.snapshot, of_solute("concentration", solute), most_void)
        fill = shares / block_volumes(self.samples.edges, self.snapshot.axisymmetric)
        if self.strand:
            fill[1:] = 0
        means = np.where(fill > LEAST_FILL * fill.max(), means, np.nan)
        if np.isnan(means).all():
            return []
        blocks = [np.argwhere(means == extreme)[0].tolist() for extreme in (np.nanmin(means), np.nanmax(means))]
        return [self.spot_of_sample(float(means[tuple(block)]), block) for block in blocks]

    def spot_of_sample(self, value: float, block: list[int]) -> Spot:
        """At its centre, and in the region that has most of its metal."""
        ends = [edges[index:index + 2] for edges, index in zip(self.samples.edges, reversed(block))]
        cells = np.ix_(*[(faces[1:] > low) & (faces[:-1] < high) for faces, (low, high) in zip(self.faces, ends)][::-1])
        region = np.bincount(self.regions[cells].ravel(), self.volumes[cells].ravel()).argmax()
        return Spot(value, [float(both.mean()) for both in ends], self.names[int(region)])
