"""Draws the final state of steel_ingot, as the README shows it: draw_ingot.py RESULTS FIGURE"""

import sys
from pathlib import Path

from ingot.figures.maps import Section
from ingot.results import Run

FIELDS = ("solidification_time", "niyama", "segregation_C", "segregation_S")


def main() -> None:
    section = Section(Run(Path(sys.argv[1])).last)
    figure, all_axes = section.panels(len(FIELDS))
    figure.set_size_inches(12, 5.5)
    for axes, name in zip(all_axes, FIELDS):
        section.paint(axes, name)
    figure.savefig(sys.argv[2], dpi=100, bbox_inches="tight")


if __name__ == "__main__":
    main()
