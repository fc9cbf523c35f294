"""Variants of one case, run side by side in one folder."""

import hashlib
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable, Iterable, Mapping, TypeVar

from ingot import program
from ingot.results import IngotError, Run

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def files_in(value: Any) -> list[Path]:
    """Those that a resolved case names."""
    if isinstance(value, (dict, list)):
        return [file for item in (value.values() if isinstance(value, dict) else value) for file in files_in(item)]
    return [Path(value)] if isinstance(value, str) and value.startswith("/") and Path(value).is_file() else []


def warn(text: str) -> None:
    print(program.WARNING + text, file=sys.stderr)


class Trials:
    def __init__(self, case: str, settings: list[str], output: Path, ranks: int, jobs: int, resume: bool,
                 overwrite: bool) -> None:
        self.output, self.ranks, self.jobs = output, ranks, jobs
        self.resume, self.overwrite = resume, overwrite
        self.description = program.describe(case, settings)
        self.case: dict[str, Any] = self.description["case"]
        self.resolved, remarks = program.call(["check", case, *program.set_flags(settings)])
        for remark in remarks:
            warn(remark)
        self.folder = output / "trials"
        self.base = self.folder / "base.yaml"

    def begin(self, purpose: bytes) -> None:
        """Earlier trials are kept only if they were of the same case, files and `purpose`."""
        digest = hashlib.sha256(program.as_yaml(self.case).encode() + purpose)
        for file in files_in(self.case):
            digest.update(file.read_bytes())
        stamp = self.folder / "digest"
        if stamp.exists() and self.overwrite:
            shutil.rmtree(self.folder)
        elif stamp.exists() and not self.resume:
            raise IngotError(f"{self.output} already holds trials; use --resume to go on, --overwrite to replace "
                             "them, or another --output")
        elif stamp.exists() and stamp.read_text() != digest.hexdigest():
            raise IngotError(f"cannot resume: the trials in {self.output} are of another case, or of other data or "
                             "keys. Use --overwrite, or another --output")
        elif not stamp.exists() and any((self.output / name).exists() for name in ("trials", "fields")):
            raise IngotError(f"{self.output} holds other results; use another --output")
        self.folder.mkdir(parents=True, exist_ok=True)
        stamp.write_text(digest.hexdigest())
        self.base.write_text(self.resolved, encoding="utf-8")

    def run(self, folder: Path, changes: Mapping[str, Any], again: bool = False) -> Run:
        """It goes on from a checkpoint, unless it is to start `again`."""
        program.call(["run", str(self.base), "--quiet", "--output", str(folder), "--overwrite" if again else "--resume",
                      *program.set_flags(program.assignments(changes))], self.ranks)
        run = Run(folder)
        if run.summary().get("status") != "finished":
            raise IngotError(f"the run in {folder} was stopped; --resume goes on", program.STOPPED)
        return run

    def side_by_side(self, work: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
        with ThreadPoolExecutor(self.jobs) as pool:
            return list(pool.map(work, items))
