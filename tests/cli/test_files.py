"""Users' files: `ingot table`, measurements, and the sizes that can be read."""

import gzip
import json
import os
import resource
import unittest
from unittest import mock

import numpy as np

from support import INGOT, ROOT, SANITIZED, Case, block, cavity, main, sets

from ingot.measurements import assign, read_measurements
from ingot.results import IngotError

LOG = """Furnace 2
Scan,Time,A (°F),102 (°F),Battery (V)
1,2024-03-01 10:00:00,392,32,12.5
2,2024-03-01 10:00:10,-9999,32,12.5
3,2024-03-01 10:00:20,212,50,12.4
"""


class Table(Case):
    def setUp(self):
        super().setUp()
        (self.work / "log.csv").write_text(LOG)

    def test_it_shows_how_a_file_is_read(self):
        result = self.ingot("table", "log.csv")
        self.assertIn("3  'A (°F)': temperature, in °F; 2 values from 100 to 200 C", result.stdout)
        self.assertIn("taken as a gap, on line 4", result.stderr)
        found = json.loads(self.ingot("table", "log.csv", "--json").stdout)
        self.assertEqual((found["rows"], found["first_line"], len(found["warnings"])), (3, 3, 1))
        self.assertEqual([column["kind"] for column in found["columns"]],
                         ["counter", "time", "temperature", "temperature", "number"])
        self.assertIn("No such file", self.ingot("table", "absent.csv", status=2).stderr)

    def test_check_says_the_same_of_each_file(self):
        (self.work / "part.stl.gz").write_bytes(gzip.compress((ROOT / "cases/shapes/stepped_block.stl").read_bytes()))
        case = block("boundaries.x_max.thermal={type: temperature, value: {time: log.csv, columns: 102}}",
                     "regions=[{material: copper, shape: {stl: part.stl.gz, scale: 1e-4}}]")
        said = self.ingot("check", *case[1:]).stdout
        self.assertIn("time: column 2 'Time', times of one day, counted from the first; from 0 to 20 s", said)
        self.assertIn("value: column 4 '102 (°F)', in °F; from 0 to 10 C", said)
        self.assertIn("28 triangles", said)


@unittest.skipIf(SANITIZED, "the sanitizers take memory of their own")
class Sizes(Case):
    def capped(self, *arguments, status=0):
        return self.ingot(*arguments, status=status,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (600 << 20, 600 << 20)))

    def test_a_file_past_the_limit_is_refused_unread(self):
        with open(self.work / "huge.csv", "wb") as file:
            file.truncate(3 << 30)
        self.assertIn("limit of 64 MiB", self.capped("table", "--measurements", "huge.csv", status=2).stderr)
        shape = sets("regions=[{material: copper, shape: {stl: huge.csv}}]")
        self.assertIn("limit of 1536 MiB", self.capped("check", *block()[1:], *shape, status=2).stderr)

    def test_the_largest_table_is_read_in_a_few_times_its_size(self):
        with open(self.work / "long.csv", "w") as file:
            file.writelines(f"{row / 1000:.3f},{100 + row % 7 / 10:.4f}\n" for row in range(3_400_000))
        case = cavity("boundaries.x_max.thermal={type: temperature, value: long.csv}")
        self.assertIn("3400000 rows", self.capped("check", *case[1:]).stdout)


@mock.patch.dict(os.environ, INGOT_PROGRAM=INGOT)
class Measurements(Case):
    def read(self, text, encoding="utf-8", columns=()):
        (self.work / "lab.csv").write_bytes(text.encode(encoding))
        return read_measurements(self.work / "lab.csv", columns)

    def test_spreadsheet_forms_give_the_same_values(self):
        for text, encoding in [
                ("x,h55.temperature\n0.01,200.5\n0.02,\n", "utf-8"),
                ("Essai n° 3;\r\n;\r\nx (mm);h55.Temperature [°C]\r\n10;200,5\r\n20;\r\n;\r\n", "cp1252"),
                ("x (cm)\th55.temperature (K)\tnote\n1\t473,65\tok\n2\t#N/A\n", "utf-16"),
                ("x,h55.temperature\nmm,K\n10,473.65\n20,\n", "utf-8"),
                ("x (cm);h55.temperature;note\n[cm];(°C);text\n1;200,5\n2;\n", "cp1252"),
                ('sep=,\n"x","h55.temperature"\n"0,01","200,5"\n"2e-2",""\n', "utf-8-sig")]:
            (series,) = self.read(text, encoding)
            self.assertEqual((series.abscissa, series.owner, series.quantity), ("x", "h55", "temperature"))
            np.testing.assert_allclose([series.where, series.values], [[0.01, 0.02], [200.5, np.nan]])

    def test_doubtful_files_are_refused_with_the_line(self):
        for text, cause in [("a,b\n1,2\n", "no header"), ("time,temperature\n1,5,200,5\n", ":2: there are more cells"),
                            ("time;temperature\n1.000,5;3\n", "thousands"),
                            ("time;temperature\n0,5;3\n1.200;2\n", ":3: '1.200' is ambiguous"),
                            ("time;temperature (K)\ns;C\n1;3\n", "the unit 'C' contradicts"),
                            ("time;temperature\ns;bar\n1;3\n", "is in 'bar'"),
                            ("time;temperature (mV)\n1;3\n", "is in 'mV'"), ("time;speed\n1;x\n2;3\n3;4", ":2: 'x'")]:
            with self.assertRaisesRegex(IngotError, cause):
                self.read(text)

    def test_each_column_goes_with_the_times_on_its_left(self):
        first, second = self.read("time,A.temperature,time (min),B.temperature\n2,645,4,670\n6,622,12,644\n")
        self.assertEqual([list(first.where), list(second.where)], [[2, 6], [240, 720]])

    def test_a_loggers_channels_go_to_the_probes_of_their_names(self):
        with mock.patch("ingot.measurements.warn") as warn:
            (series,) = assign(self.read(LOG), ["A", "B"], [], []).probes["A"]
            np.testing.assert_allclose([series.where, series.values], [[0, 10, 20], [200, np.nan, 100]])
            self.assertIn("no probe or line is named '102'", warn.call_args[0][0])
            with self.assertRaisesRegex(IngotError, "--column"):
                assign(self.read(LOG), ["E"], [], [])
        (series,) = self.read(LOG, columns=["B.temperature (K)=102"])
        self.assertEqual(series.owner, "B")
        np.testing.assert_allclose(series.values, np.array([32, 32, 50]) - 273.15)

    def test_columns_are_stated_on_the_command_line(self):
        (self.work / "bare.txt").write_text("0 480\n0.1 470\n")
        self.solve(cavity("time.end=6"))
        self.assertIn("--column", self.ingot("plot", self.out, "--data", "bare.txt", status=2).stderr)
        stated = ["--column", "time (min)=1", "--column", "E.temperature (K)=2"]
        self.assertEqual(self.ingot("plot", self.out, "--data", "bare.txt", *stated).stderr, "")


if __name__ == "__main__":
    main()
