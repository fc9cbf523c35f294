"""Draws the results of dc_billet over its measurements, and prints the rms errors: draw_billet.py RESULTS FIGURE"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

RADII = (0, 28, 44, 75)  # mm
SHIFTS = {0: "o", 10: "x"}  # mm off the measured depths


def main() -> None:
    measured = np.genfromtxt(Path(__file__).with_name("dc_billet.csv"), delimiter=",", skip_header=6)
    figure = Figure(figsize=(12, 3.2), constrained_layout=True)
    for column, (radius, axes) in enumerate(zip(RADII, figure.subplots(1, 4, sharey=True)), 1):
        line: Any = np.genfromtxt(Path(sys.argv[1]) / "lines" / f"r{radius}.csv", delimiter=",", names=True)
        line = line[line["time"] == line["time"][-1]]
        depth, temperature = measured[np.isfinite(measured[:, column])][:, [0, column]].T
        axes.plot(1e3 * line["distance"], line["temperature"], "k", label="ingot")
        for shift, marker in SHIFTS.items():
            error = np.interp(depth - shift, 1e3 * line["distance"], line["temperature"]) - temperature
            print(f"r = {radius} mm, less {shift} mm: {np.sqrt(np.mean(error**2)):.0f} K")
            axes.plot(depth - shift, temperature, marker, markersize=4, markerfacecolor="none",
                      label=f"less {shift} mm" if shift else "Lebon et al.")
        axes.set(title=f"r = {radius} mm", xlabel="Depth (mm)")
    figure.axes[0].set_ylabel("Temperature (°C)")
    figure.axes[-1].legend(loc="upper right")
    figure.savefig(sys.argv[2], dpi=90)


if __name__ == "__main__":
    main()
