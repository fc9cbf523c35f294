"""The command line of `ingot plot` and `ingot compare`."""

import argparse
import sys
from pathlib import Path

from compare import compare
from report import plot
from results import UserError


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="ingot")
    commands = parser.add_subparsers(dest="command", required=True)
    one = commands.add_parser("plot", description="Draws DIR/figures/*.png and DIR/report.html.")
    one.add_argument("folder", metavar="DIR", type=Path, help="results; the job may still be running")
    one.add_argument("--data", metavar="FILE.csv", type=Path, action="append", default=[],
                     help="measurements to lay over probes and lines; may be repeated")
    one.add_argument("--times", metavar="T", type=float, nargs="+",
                     help="the snapshots to map, in seconds (default: up to eight, evenly chosen)")
    one.add_argument("--animate", action="store_true", help="add an animation of all snapshots")
    many = commands.add_parser("compare", description="Compares each run with the first.")
    many.add_argument("folders", metavar="DIR", type=Path, nargs="+", help="two or more results folders")
    many.add_argument("--output", metavar="DIR", type=Path, default=Path("results/comparison"),
                      help="where to write (default: %(default)s)")
    many.add_argument("--time", metavar="T", type=float,
                      help="compare the snapshots at this time (default: each run's last)")
    many.add_argument("--table", metavar="FILE.csv", type=Path, help="a sweep's table, for its trends")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    try:
        if arguments.command == "plot":
            plot(arguments.folder, arguments.data, arguments.times, arguments.animate)
        else:
            compare(arguments.folders, arguments.output, arguments.time, arguments.table)
    except (UserError, OSError) as error:
        print(f"ingot: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, UserError) else 4
    return 0


if __name__ == "__main__":
    sys.exit(main())
