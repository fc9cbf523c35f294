"""The package `ingot`, and the schema for editors."""

import fcntl
import json
import os
import shutil
import sys
import unittest
from importlib.util import find_spec

import h5py
import numpy as np

from support import ROOT, Case, main, snapshot, snapshot_files

import ingot

SMALL = {"domain.cells": np.array([10, 6]), "time.end": 450, "domain.size[1]": "66 mm"}


def needs(*modules):
    return unittest.skipUnless(os.environ.get("CI") or all(map(find_spec, modules)), f"needs {modules}")


class Package(Case):
    def test_snapshots_open_where_no_lock_can_be_had(self):
        ingot.run("hebditch_hunt_2d", set=SMALL | {"time.end": 1}, output=self.out)
        path = snapshot_files(self.out)[-1]
        expected = snapshot(self.out)["temperature"]
        with open(path) as holder:
            fcntl.flock(holder, fcntl.LOCK_EX)
            np.testing.assert_array_equal(ingot.open(self.out).field("temperature"), expected)
        with h5py.File(path, "r"):
            np.testing.assert_array_equal(ingot.open(self.out).field("temperature"), expected)

    def test_a_run_gives_arrays(self):
        result = ingot.run("hebditch_hunt_2d", set=SMALL, output=self.out, ranks=2)
        self.assertEqual((result.summary["ranks"], list(result.times)), (2, [0, 50, 200, 400, 450]))
        self.assertEqual(result.history["solid_fraction"][-1], result.summary["solid_fraction"])
        np.testing.assert_array_equal(result.field("concentration"), snapshot(self.out)["concentration"])
        nearest = ingot.open(self.out).field("velocity", time=390)
        np.testing.assert_array_equal(nearest, snapshot(self.out, 3)["velocity"])
        self.assertEqual(result.faces["y"][-1], 0.066)
        with self.assertRaisesRegex(ingot.IngotError, "no field 'speed'; there are .*velocity"):
            result.field("speed")

    def test_a_dict_is_a_case_and_messages_come_through(self):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.work)
        (self.work / "h $1.csv").write_text("0,100\n10,300\n")
        case = {"alloy": {"preset": "Sn-10Pb"}, "domain": {"size": [0.01, 0.01], "cells": [4, 4]}, "time": {"end": 1},
                "boundaries": {"x_min": {"thermal": {"type": "convection", "h": "h $1.csv", "ambient": 298}}}}
        with self.assertWarnsRegex(UserWarning, "if it is kelvin"):
            self.assertEqual(ingot.run(case).folder, self.work.resolve() / "results" / "case")
        with self.assertRaisesRegex(ingot.IngotError, "domain.cels: unknown key; did you mean 'cells'") as caught:
            ingot.run(case, set={"domain.cels": [2, 2]}, overwrite=True)
        self.assertEqual(caught.exception.status, 2)

    @needs("xarray")
    def test_every_released_format_opens_and_reads_on_demand(self):
        for name in ("format_1", "format_1_published", "format_2"):
            folder = shutil.copytree(ROOT / "tests" / "cli" / name, self.work / name)
            result = ingot.open(folder)
            data = result.to_xarray()
            self.assertEqual(data["velocity"].dims, ("time", "y", "x", "component"))
            np.testing.assert_array_equal(data["temperature"][:, 1:3, 2].values[0],
                                          snapshot(folder, 0)["temperature"][1:3, 2])
            expected = snapshot(folder)["concentration"]
            (folder / "fields" / "000000.h5").unlink()
            np.testing.assert_array_equal(data["concentration"].isel(time=-1), expected)
            self.assertEqual(result.history["time"][-1], result.times[-1])

    @needs("pip", "setuptools", "wheel")
    def test_pip_installs_it(self):
        source = shutil.copytree(ROOT / "app" / "python", self.work / "source")
        self.call([sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation",
                   "--target", "site", source])
        for file in (source / "ingot").rglob("*.*"):
            if file.suffix != ".pyc":
                self.assertTrue((self.work / "site" / file.relative_to(source)).exists(), file)
        version = self.ingot("--version").stdout.split()[1]
        self.assertTrue((self.work / "site" / f"ingot-{version}.dist-info").exists())


@needs("jsonschema", "yaml")
class Schema(Case):
    def test_it_accepts_every_shipped_case_and_catches_slips(self):
        import jsonschema
        import yaml
        schema = json.loads(self.ingot("keys", "--schema").stdout)
        jsonschema.Draft7Validator.check_schema(schema)
        validator = jsonschema.Draft7Validator(schema)
        for file in (ROOT / "cases").glob("*.yaml"):
            validator.validate(yaml.safe_load(file.read_text()))
        case = yaml.safe_load(self.ingot("check", "steel_ingot").stdout)
        validator.validate(case)
        for file in (ROOT / "cases" / "alloys").glob("*.yaml"):
            validator.validate(case | {"alloy": yaml.safe_load(file.read_text())})
        for slip in ({"gravty": 1}, {"time": {"tolerance": 7}}, {"numerics": {"scheme": "fast"}},
                     {"boundaries": {"x_min": {"thermal": {"type": "flux", "valeu": 1}}}}):
            self.assertFalse(validator.is_valid(case | slip), slip)


if __name__ == "__main__":
    main()
