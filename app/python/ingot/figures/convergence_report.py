"""The page of `ingot converge`."""

from pathlib import Path
from typing import Any, Optional

from ingot.figures.compare import maps_figure, profiles_figure
from ingot.figures.page import html_notes, html_table, print_aligned, write_page
from ingot.figures.samples import samples_figure
from ingot.figures.style import MM, Gallery
from ingot.results import Run
from ingot.samples import Samples

METHOD = ("Errors are those of the case as it is given, by Richardson's extrapolation from grids with cells two and "
          "four times as large, and from shorter and longer steps. The error of a field, or of its samples, is "
          "its mean error, as a share of the field's mean departure from the nominal concentration, from zero, or "
          "from the lowest temperature. The errors of the model and of its inputs are not included. Channels and "
          "thin layers keep fields from converging; a fixed numerics.channel_width helps.")


def write_convergence_report(output: Path, record: dict[str, Any], runs: dict[str, Run], samples: Samples) -> None:
    def shown(value: Optional[float], form: str, otherwise: str = "not converging") -> str:
        return otherwise if value is None else format(value, form)

    rows = [["quantity", "value", "error", "from the grid", "order", "from the time steps", "order"]]
    for kind, form, what in (("samples", ".2%", "the samples"), ("fields", ".2%", "the field"), ("numbers", ".2g", "")):
        for name, one in record[kind].items():
            rows.append([name, shown(one.get("value"), ".6g", what), shown(one["error"], form)]
                        + [cell for part in (one["grid"], one["steps"])
                           for cell in (shown(part["error"], form), shown(part["order"], ".2f", ""))])
    print_aligned(rows)
    sizes = f"A sample is the mean over a block of {' x '.join(f'{MM * side:.3g}' for side in samples.sides)} mm."
    print(sizes)
    gallery = Gallery(output / "figures")
    snapshots = {name: run.last for name, run in runs.items()}
    for name, one in record["samples"].items():
        gallery.add("Samples", f"samples_{name}", samples_figure(snapshots["given"], samples.edges, name, one),
                    "The mean of each sample in the case as given, and its numerical error, in the same unit.")
    quantity = "concentration" if "concentration" in record["fields"] else "temperature"
    gallery.add("Profiles", "profiles", profiles_figure(runs, snapshots, quantity), "")
    if quantity == "concentration":
        gallery.add("Maps", "maps", maps_figure(snapshots), "Macrosegregation in each run, on one colour scale.")
    write_page(output / "report.html", "ingot: convergence",
               html_table(rows, header=True) + html_notes([sizes, METHOD, *record["warnings"]]), gallery)
    print(f"the report is {output / 'report.html'}")
