"""The commands of the program that are written in Python."""

import argparse
import sys
from pathlib import Path
from typing import Any, Optional

from ingot.figures.workers import usable_cores
from ingot.results import IngotError
from ingot.trials import Trials


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


class ColumnOfLastFile(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, arguments: argparse.Namespace, entry: Any,
                 flag: Optional[str] = None) -> None:
        if not arguments.data:
            parser.error("--column must follow the --data that it describes")
        arguments.column.setdefault(arguments.data[-1], []).append(entry)


def add_data(parser: argparse.ArgumentParser, required: bool) -> None:
    parser.add_argument("--data", metavar="FILE.csv", type=Path, action="append", default=[], required=required,
                        help="measurements at probes or along lines; may be repeated")
    parser.add_argument("--column", metavar="HEADING=COLUMN", action=ColumnOfLastFile, default={},
                        help="what a column of the --data before it holds, as in 'A.temperature (K)=3'")


def add_case(parser: argparse.ArgumentParser, runs: bool) -> None:
    parser.add_argument("case", metavar="CASE", help="a YAML file, or the name of a shipped case")
    parser.add_argument("--set", metavar="KEY=VALUE", action="append", default=[],
                        help="override a key with a YAML value, as in 'domain.cells=[50,60]'")
    parser.add_argument("--output", metavar="DIR", type=Path,
                        help=f"where to write (default: results/NAME_{parser.prog.split()[-1]})")
    if not runs:
        return
    parser.add_argument("--ranks", metavar="N", type=positive, default=1, help="MPI ranks for each run (default: 1)")
    parser.add_argument("--jobs", metavar="N", type=positive,
                        help="how many runs go on at the same time (default: as many as fit)")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--resume", action="store_true", help="go on after a stop, keeping the runs that are done")
    choice.add_argument("--overwrite", action="store_true", help="replace earlier results, and start afresh")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="ingot")
    commands = parser.add_subparsers(dest="command", required=True)
    one = commands.add_parser("plot", description="Writes DIR/report.html, which says where the casting freezes last, "
                              "whether it is sound and how far it segregates, and its figures in DIR/figures.")
    one.add_argument("folder", metavar="DIR", type=Path, help="a results folder; the job may still be running")
    add_data(one, False)
    one.add_argument("--times", metavar="T", type=float, nargs="+",
                     help="the snapshots to map, in seconds (default: up to four, evenly chosen)")
    one.add_argument("--animate", action="store_true", help="add an animation of all snapshots")
    many = commands.add_parser("compare", description="Compares each run with the first.")
    many.add_argument("folders", metavar="DIR", type=Path, nargs="+", help="two or more results folders")
    many.add_argument("--output", metavar="DIR", type=Path, default=Path("results/comparison"),
                      help="where to write (default: %(default)s)")
    many.add_argument("--time", metavar="T", type=float,
                      help="compare the snapshots at this time (default: each run's last)")
    many.add_argument("--table", metavar="FILE.csv", type=Path, help="the table.csv of a sweep, to draw its trends")
    add_case(commands.add_parser("preview", description="Draws a case in preview.html, without running it."), False)
    fit = commands.add_parser("fit", description="Fits values of a case to measurements by least squares.")
    add_case(fit, True)
    add_data(fit, True)
    fit.add_argument("--vary", metavar="KEY", action="append", required=True,
                     help="the key of a number to fit, or of a table to fit all its values; may be repeated")
    converge = commands.add_parser("converge", description="Estimates the errors due to the grid and the time steps, "
                                   "by running the case on coarser grids and with other steps.")
    add_case(converge, True)
    converge.add_argument("--sample", metavar="SIZE",
                          help="the side of the blocks over which results are averaged, like drilled samples, "
                          "such as '20 mm' (default: a tenth of each side of the casting)")
    return parser.parse_args()


def run_on_case(arguments: argparse.Namespace) -> None:
    output = arguments.output or Path("results") / f"{Path(arguments.case).stem}_{arguments.command}"
    if arguments.command == "preview":
        from ingot.figures.preview import preview
        return preview(arguments.case, arguments.set, output)
    trials = Trials(arguments.case, arguments.set, output, arguments.ranks,
                    arguments.jobs or max(usable_cores() // arguments.ranks, 1), arguments.resume, arguments.overwrite)
    if arguments.command == "fit":
        from ingot.fit import fit
        return fit(trials, arguments.data, arguments.vary, arguments.column)
    from ingot.converge import converge
    from ingot.samples import parse_size
    converge(trials, None if arguments.sample is None else parse_size(arguments.sample))


def main() -> int:
    arguments = parse_arguments()
    try:
        if arguments.command == "plot":
            from ingot.figures.report import plot
            plot(arguments.folder, arguments.data, arguments.times, arguments.animate, arguments.column)
        elif arguments.command == "compare":
            from ingot.figures.compare import compare
            compare(arguments.folders, arguments.output, arguments.time, arguments.table)
        else:
            run_on_case(arguments)
    except (IngotError, OSError) as error:
        print(f"ingot: error: {error}", file=sys.stderr)
        return error.status if isinstance(error, IngotError) else 4
    except KeyboardInterrupt:
        return 130
    return 0
