"""Calling the program."""

import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any, Iterable, Mapping, Sequence

from ingot.results import IngotError

STOPPED = 85
ERROR = "ingot: error: "
WARNING = "ingot: warning: "


def find_program() -> str:
    """INGOT_PROGRAM, the one on the path, or the one that was installed with this package."""
    beside = [folder / "bin" / "ingot" for folder in Path(__file__).resolve().parents[3:5]]
    chosen = os.environ.get("INGOT_PROGRAM")
    for candidate in [chosen] if chosen else ["ingot", *map(str, beside)]:
        if found := shutil.which(candidate):
            return found
    raise IngotError(f"INGOT_PROGRAM is {chosen}, which is no program" if chosen else
                     "the program ingot is not on the path; add its folder, or set INGOT_PROGRAM")


def call(words: Sequence[str], ranks: int = 1) -> tuple[str, list[str]]:
    """Its output and its warnings. A run that stops with a checkpoint is no error."""
    launcher = [os.environ.get("INGOT_MPIEXEC", "mpirun"), "-n", str(ranks)] if ranks > 1 else []
    try:
        done = subprocess.run([*launcher, find_program(), *words], stdin=subprocess.DEVNULL, capture_output=True,
                              encoding="utf-8", errors="replace", env=dict(os.environ))
    except OSError as error:
        raise IngotError(f"cannot start ingot: {error}", 4) from error
    lines = done.stderr.splitlines()
    if done.returncode not in (0, STOPPED):
        errors = [line[len(ERROR):] for line in lines if line.startswith(ERROR)]
        raise IngotError(errors[0] if errors else done.stderr.strip() or f"ingot ended with {done.returncode}",
                         done.returncode)
    return done.stdout, [line[len(WARNING):] for line in lines if line.startswith(WARNING)]


def as_yaml(value: Any) -> str:
    def plain(other: Any) -> Any:
        return other.tolist() if hasattr(other, "tolist") else os.fspath(other)

    if isinstance(value, str) and value.startswith(("[", "{")):
        return value
    return json.dumps(value, ensure_ascii=False, default=plain)


def assignments(values: Mapping[str, Any]) -> list[str]:
    return [f"{key}={as_yaml(value)}" for key, value in values.items()]


def set_flags(settings: Iterable[str]) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


def describe(case: str, settings: Sequence[str]) -> dict[str, Any]:
    """What `ingot check --json` says."""
    description: dict[str, Any] = json.loads(call(["check", case, "--json", *set_flags(settings)])[0])
    return description
