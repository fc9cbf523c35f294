"""The table of a report that judges each region, and its footnotes."""

from typing import Optional

from ingot.figures.page import html_table
from ingot.figures.wording import Known, axis_names, duration, millimetres, note, percent, place
from ingot.results import POROUS
from ingot.verdict import MICROPOROUS, RegionVerdict, Soundness, Spot, Verdict

COLOURS = {Soundness.SOUND: "good", Soundness.SOUND_SO_FAR: "doubtful", Soundness.MICROPOROUS: "doubtful",
           Soundness.LEAVES_LIQUID: "doubtful", Soundness.TOO_THIN: "doubtful", Soundness.POROUS: "bad",
           Soundness.CAVITY: "bad", Soundness.BULGING: "bad", Soundness.INLET_FROZEN: "bad"}
NOT_ASSESSED = (Soundness.UNKNOWN, Soundness.LEAVES_LIQUID, Soundness.INLET_FROZEN, Soundness.TOO_THIN)
PORES, TEARING = "Highest microporosity", "Highest hot-tearing index"
SOUNDNESS = (f"A region is sound if no cell of it is more than {POROUS:.1%} void, and its microporosity stays under "
             f"{MICROPOROUS:.1%}. A cavity in a riser or a hot top is expected.")
ONE_DENSITY = ("This alloy has one density, so it does not shrink and cannot show voids. To assess soundness, give "
               "alloy.density a solid and a liquid value.")
EXCESS = "The excess is metal that does not fit into a sealed pocket; the model lets nothing deform."
WITHOUT_POROUS = (f"The highest values leave out porous cells, with more than {POROUS:.1%} void: the criteria assume "
                  "metal that is fed.")
NO_MUSH = ("This metal freezes at one temperature, without a mushy zone. The Niyama criterion, microporosity and the "
           "hot-tearing index mean nothing for it, and are left out.")
EUTECTIC_END = "The hot-tearing index is left out where the last tenth freezes as eutectic, as it means nothing there."


def off_centre(verdict: Verdict, spot: Spot) -> str:
    """Across a strand. All metal below the sump has the same record, so its height tells nothing."""
    if verdict.snapshot.axisymmetric:
        return f"{millimetres(spot.position[0])} mm from the axis"
    distances = []
    for axis, faces, along in zip("xy", verdict.faces[:-1], spot.position):
        low, high = (f"{axis}_{end}" in verdict.case.symmetry_planes for end in ("min", "max"))
        centre = faces[0] if low else faces[-1] if high else (faces[0] + faces[-1]) / 2
        distances.append(f"{millimetres(abs(along - centre))} mm" + f" in {axis}" * (len(verdict.faces) == 3))
    return " and ".join(distances) + " from the centre"


def has_volumes(verdict: Verdict) -> bool:
    return len(verdict.faces) == 3 or verdict.snapshot.axisymmetric


def amount(verdict: Verdict, region: RegionVerdict, volume: float, extent: list[tuple[float, float]]) -> str:
    size = f"{float(f'{1e6 * volume:.3g}'):g} cm³, " * has_volumes(verdict)
    within = ", ".join(f"{axis} = {millimetres(low)} to {millimetres(high)}"
                       for axis, (low, high) in zip(axis_names(verdict.snapshot), extent))
    return f"{size}{percent(volume / region.volume, 2)} of the region, within {within} mm"


def solid_after(verdict: Verdict, region: RegionVerdict, known: Known) -> str:
    # The summary's time reaches to the region's boundary, which lies between two cells.
    ended = known.get("regions", {}).get(region.name, {}).get("solidification_time")
    if (ended := region.solid_at if ended is None else ended) is not None:
        return duration(ended)
    freezing = region.liquid_share > 0 and not verdict.strand and not known.get("melting")
    return f"not yet: {percent(region.liquid_share)} is liquid" * freezing


def region_row(verdict: Verdict, region: RegionVerdict, known: Known) -> dict[str, str]:
    def worst(spot: Optional[Spot], scale: float, unit: str) -> str:
        if spot is None:
            return "not given: all porous" * (region.wholly_porous and not verdict.without_mush)
        where = off_centre(verdict, spot) if verdict.strand else place(verdict.snapshot, spot, with_region=False)
        return f"{scale * spot.value:.2g}{unit} at {where}" if spot.value else "none"

    told = region.soundness.value
    if region.soundness is Soundness.SOUND_SO_FAR:
        told += f" while {percent(region.liquid_share)} is liquid"
    voids = "" if region.soundness in NOT_ASSESSED else "none"
    if region.void_extent:
        voids = amount(verdict, region, region.void_volume, region.void_extent)
    elif region.soundness is Soundness.SOUND_SO_FAR:
        voids = "none yet"
    excess = amount(verdict, region, region.excess_volume, region.excess_extent) if region.excess_extent else ""
    return {"Region": region.name, "Verdict": told, "Solid after": solid_after(verdict, region, known), "Voids": voids,
            "Excess": excess, PORES: worst(region.microporosity, 100, "%"), TEARING: worst(region.hot_tearing, 1, "")}


def footnotes(verdict: Verdict, columns: list[str]) -> list[str]:
    assessed = verdict.shrinks or verdict.snapshot.is_partial
    liquid, planes = verdict.liquid_share(verdict.metal), verdict.case.symmetry_planes
    notes = [
        (f"The verdict is not final while {percent(liquid)} of the metal is liquid: voids form where it freezes last.",
         assessed and liquid > 0 and not verdict.strand),
        (SOUNDNESS if assessed else ONE_DENSITY, True),
        (f"Volumes are those of the modelled part, without its mirror image in {' and '.join(planes)}.",
         assessed and bool(planes) and has_volumes(verdict)),
        (EXCESS, "Excess" in columns),
        ("Microporosity leaves out dissolved gas.", PORES in columns),
        ("The hot-tearing index only ranks places, and has no threshold.", TEARING in columns),
        (WITHOUT_POROUS, verdict.has_voids and (PORES in columns or TEARING in columns)),
        (NO_MUSH, verdict.without_mush),
        (EUTECTIC_END, not verdict.without_mush and bool(verdict.eutectic_end.any()))]
    return [text for text, applies in notes if applies]


def soundness_html(verdict: Verdict, known: Known) -> str:
    # A region that later ones cover is no part of the casting.
    regions = [region for region in verdict.of_regions()
               if region.volume > 0 or known.get("regions", {}).get(region.name, {}).get("volume") != 0]
    rows = [region_row(verdict, region, known) for region in regions]
    colours = {row["Verdict"]: COLOURS[region.soundness] for row, region in zip(rows, regions)
               if region.soundness in COLOURS}
    columns = [name for name in rows[0] if any(row[name] for row in rows)]
    return (html_table([columns] + [[row[name] for name in columns] for row in rows], True, colours)
            + note(" ".join(footnotes(verdict, columns))))
