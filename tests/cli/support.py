"""Runs the built program as a user would. CTest sets the environment."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("INGOT_BUILD", ROOT / "build"))
INGOT = str(BUILD / "bin" / "ingot")
os.environ["INGOT_PROGRAM"] = INGOT
sys.path.insert(0, str(ROOT / "app" / "python"))
SANITIZED = os.environ.get("INGOT_SANITIZE") == "ON"
SKIPPED = 77

TIGHT = ("solver.options=-momentum_ksp_rtol 1e-12 -pressure_ksp_rtol 1e-11 -solute_ksp_rtol 1e-12 "
         "-energy_ksp_rtol 1e-11")


def sets(*settings):
    return [word for setting in settings for word in ("--set", setting)]


def cavity(*settings):
    return ["run", "sn10pb_cavity"] + sets("domain.cells=[10,12]", "numerics={}", *settings)


def block(*settings):
    """A 3D case with three different sizes, and graded cells."""
    return ["run", "hebditch_hunt_13mm"] + sets(
        "domain.cells=[10,3,6]", "domain.grading=[{min: 2}, 1, 1]", "numerics={}", *settings)


# Lasts far longer than any test waits.
ENDLESS = cavity("time={end: 1000, step: 1e-4}")


def command(arguments, ranks=1):
    launcher = [os.environ.get("INGOT_MPIEXEC", "mpiexec"), "-n", str(ranks)] if ranks > 1 else []
    return launcher + [INGOT] + [str(argument) for argument in arguments]


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def column(path, name):
    return np.array([float(row[name] or "nan") for row in rows(path)])


def snapshot_files(folder):
    return sorted((folder / "fields").glob("*.h5"))


def snapshot(folder, index=-1):
    with h5py.File(snapshot_files(folder)[index]) as file:
        return {name: file[name][:] for name in file} | {"time": file.attrs["time"]}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the run did not get that far")
        time.sleep(0.002)


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.work = Path(folder.name)
        self.out = self.work / "out"

    def call(self, words, status=0, **options):
        options.setdefault("cwd", self.work)
        result = subprocess.run([str(word) for word in words], capture_output=True, text=True, timeout=600,
                                stdin=subprocess.DEVNULL, **options)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result

    def ingot(self, *arguments, ranks=1, status=0, **options):
        return self.call(command(arguments, ranks), status, **options)

    def solve(self, arguments, *more, out=None, **options):
        return self.ingot(*arguments, "--output", out or self.out, *more, **options)

    def start(self, arguments, *more, ranks=1):
        process = subprocess.Popen(command([*arguments, "--output", self.out, *more], ranks), text=True,
                                   stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.terminate)
        return process

    def start_endless(self, ranks=1):
        process = self.start(ENDLESS, "--overwrite", ranks=ranks)
        while "step 1 " not in process.stdout.readline():
            self.assertIsNone(process.poll())
        return process

    def assert_same_run(self, one, other, tolerance):
        """Every snapshot and every row, and so also that none is doubled or missing."""
        self.assertEqual([file.name for file in snapshot_files(one)],
                         [file.name for file in snapshot_files(other)])
        for index in range(len(snapshot_files(one))):
            found, expected = snapshot(one, index), snapshot(other, index)
            for name in expected:
                scale = np.nanmax(np.abs(np.append(expected[name], 1e-9)))  # under that, rounding alone
                np.testing.assert_allclose(found[name], expected[name], 0, tolerance * scale, err_msg=name)
        self.assertEqual((one / "fields.xdmf").read_text().count("<Time"), len(snapshot_files(other)))
        for table in [path.relative_to(other) for path in other.rglob("*.csv") if path.parent.name != "inputs"]:
            for name in rows(other / table)[0]:
                if name in ("time", "solid_fraction") or name.endswith("temperature"):
                    np.testing.assert_allclose(column(one / table, name), column(other / table, name),
                                               tolerance, tolerance, err_msg=f"{table} {name}")


def main(skip_reason=None):
    if skip_reason:
        print("SKIPPED:", skip_reason)
        sys.exit(SKIPPED)
    unittest.main()
