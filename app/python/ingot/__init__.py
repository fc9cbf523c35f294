"""Runs cases through the program `ingot`, and opens their results."""

from ingot.api import Result, open, run
from ingot.results import IngotError

__all__ = ["IngotError", "Result", "open", "run"]
