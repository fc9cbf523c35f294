"""Text and numbers as spreadsheets and loggers save them."""

import csv
import io
import re
import unicodedata
from typing import Iterator

import numpy as np

from ingot.results import IngotError

BLANKS = ("", "-", "na", "n/a", "#n/a", "nan", "null")

Rows = list[tuple[int, list[str]]]  # each with its line number


def decode(data: bytes) -> str:
    if data[:4] in (b"\xff\xfe\0\0", b"\0\0\xfe\xff"):
        return data.decode("utf-32")
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16")
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def splittings(data: bytes) -> Iterator[Rows]:
    """The rows under each separator that the file may have."""
    text = unicodedata.normalize("NFKC", decode(data)).rstrip("\x1a")
    for separator in ";\t,|":
        reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
        yield [(reader.line_num, [cell.strip() for cell in row]) for row in reader]


def parse_number(cell: str, place: str) -> float:
    if cell.lower() in BLANKS:
        return float("nan")
    if "," in cell and "." in cell:
        raise IngotError(f"{place}: '{cell}' has a thousands separator; save the file without them")
    try:
        value = float(cell.replace("−", "-").replace(",", "."))
    except ValueError:
        value = float("nan")
    if not np.isfinite(value):
        raise IngotError(f"{place}: '{cell}' is not a number; units go in the header, as in 'x (mm)'")
    return value


def parse_column(cells: list[tuple[int, str]], name: str) -> list[float]:
    """From each cell's line and text."""
    values = [parse_number(cell, f"{name}:{line}") for line, cell in cells]
    if all(any(mark in cell for _, cell in cells) for mark in ".,"):
        for line, cell in cells:
            if re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", cell):
                raise IngotError(f"{name}:{line}: '{cell}' is ambiguous in a column with both commas and points; "
                                 "save the file without thousands separators")
    return values
