"""The page of `ingot converge`."""

from pathlib import Path
from typing import Any, Optional

from ingot.figures.compare import maps_figure, profiles_figure
from ingot.figures.page import html_notes, html_table, print_aligned, write_page
from ingot.figures.style import Gallery
from ingot.results import Run

METHOD = ("Errors are those of the case as it is given, by Richardson's extrapolation from grids with cells two and "
          "four times as large, and from shorter and longer steps. That of a field is its mean error, as a share of "
          "its mean distance from C0, from zero, or from its lowest temperature. They leave out the errors of the "
          "model and of its inputs. Channels and thin layers keep results from converging.")


def write_convergence_report(output: Path, record: dict[str, Any], runs: dict[str, Run]) -> None:
    def shown(value: Optional[float], form: str, otherwise: str = "not converging") -> str:
        return otherwise if value is None else format(value, form)

    rows = [["quantity", "value", "error", "of the grid", "order", "of the steps", "order"]]
    for kind, form in (("fields", ".2%"), ("numbers", ".2g")):
        for name, one in record[kind].items():
            rows.append([name, shown(one.get("value"), ".6g", "the field"), shown(one["error"], form)]
                        + [cell for part in (one["grid"], one["steps"])
                           for cell in (shown(part["error"], form), shown(part["order"], ".2f", ""))])
    print_aligned(rows)
    gallery = Gallery(output / "figures")
    snapshots = {name: run.last for name, run in runs.items()}
    quantity = "concentration" if "concentration" in record["fields"] else "temperature"
    gallery.add("Profiles", "profiles", profiles_figure(runs, snapshots, quantity), "")
    if quantity == "concentration":
        gallery.add("Maps", "maps", maps_figure(snapshots), "On one scale.")
    write_page(output / "report.html", "ingot: convergence",
               html_table(rows, header=True) + html_notes([METHOD, *record["warnings"]]), gallery)
    print(f"the report is {output / 'report.html'}")
