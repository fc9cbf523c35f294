"""Moulds, shapes and tables from files, from the case to the report."""

import re
import shutil

import h5py
import numpy as np

from support import ROOT, TIGHT, Case, column, main, sets, snapshot, snapshot_files, summary

ROUND = """
alloy: {preset: Sn-10Pb}
domain: {geometry: axisymmetric, size: [0.04, 0.12], cells: [16, 24], grading: [{max: 2}, 1]}
materials: {die: {preset: cast_iron, conductivity: {temperature: die.csv}}}
regions:
  - {name: air, thermal: {type: convection, h: 50, ambient: 25}}
  - {name: "<mould> & co", material: die, shape: {polygon: [[0, 0], [0.03, 0], [0.04, 0.11], [0, 0.11]]}}
  - {name: casting, material: alloy, shape: {polygon: [[0, 0.01], [0.018, 0.01], [0.022, 0.05], [0, 0.05]]}}
interfaces: [{between: [alloy, die], h: {liquid_fraction: [[0, 400], [1, 1500]]}}]
initial: {temperature: 230}
time: {end: 20, step: 0.5}
output: {interval: 10, probes: {metal: [0, 0.03], die: [0.028, 0.03]}}
"""

PART = """
alloy: {preset: Al-4.5Cu}
domain: {origin: [-16 mm, 0, -16 mm], size: [192 mm, 48 mm, 80 mm], cells: [24, 6, 10]}
regions:
  - {material: copper}
  - {name: part, material: alloy, shape: {stl: part.stl, scale: mm}}
time: {end: 2, step: 0.1}
"""


class Castings(Case):
    def setUp(self):
        super().setUp()
        self.given = self.work / "given"
        self.given.mkdir()
        (self.given / "round.yaml").write_text(ROUND)
        (self.given / "die.csv").write_text("T (K);k\n300;50,0\n600;40,5\n")
        (self.given / "part.yaml").write_text(PART)
        shutil.copy(ROOT / "cases" / "shapes" / "stepped_block.stl", self.given / "part.stl")
        self.round = ["run", self.given / "round.yaml"]
        self.part = ["run", self.given / "part.yaml"]

    def test_every_preset_and_partition_agrees_though_a_rank_has_no_metal(self):
        for case in (self.round, self.part):
            self.solve(case + sets(TIGHT), "--overwrite")
            self.assertLess(summary(self.out)["energy_error"], 1e-12)
            for preset, ranks in (("fast", 3), ("gamg", 4), ("boomeramg", 2), ("pfmg", 2), ("direct", 2)):
                with self.subTest(preset=preset, case=case[1].name):
                    other = self.work / "other"
                    self.solve(case + sets(TIGHT, f"solver.preset={preset}"), "--overwrite", out=other, ranks=ranks)
                    for name in ("temperature", "concentration", "region"):
                        np.testing.assert_allclose(snapshot(other)[name], snapshot(self.out)[name], 0, 1e-6)
                    self.assertEqual([one["fallbacks"] for one in summary(other)["solvers"].values()], [0] * 4)

    def test_fields_of_the_metal_are_nan_outside_it(self):
        self.solve(self.round)
        fields = snapshot(self.out)
        self.assertEqual(fields["region"].dtype.kind, "i")
        np.testing.assert_array_equal(np.isnan(fields["concentration"]), fields["region"] != 3)
        np.testing.assert_array_equal(np.isnan(fields["temperature"]), fields["region"] == 1)
        self.assertEqual(summary(self.out)["concentration_max"], np.nanmax(fields["concentration"]))
        self.assertGreater(column(self.out / "probes.csv", "die.temperature")[-1], 30)
        self.assertLess(column(self.out / "history.csv", "heat_flow_air")[-1], 0)

    def test_the_results_repeat_and_resume_once_the_originals_are_gone(self):
        for case, end in ((self.round, 20), (self.part, 2)):
            whole, again, half = (self.work / f"{name}{end}" for name in ("whole", "again", "half"))
            self.solve(case + sets(f"output.interval={end / 2}"), out=whole)
            self.solve(case + sets(f"output.interval={end / 2}", f"time.end={end / 2}"), out=half)
            hidden = self.given.rename(self.work / "hidden")
            self.solve(["run", whole / "case.yaml"], out=again)
            self.solve(["run", half / "case.yaml"] + sets(f"time.end={end}"), "--resume", out=half)
            self.assert_same_run(again, whole, 0)
            self.assert_same_run(half, whole, 1e-2)
            hidden.rename(self.given)

    def test_a_changed_table_is_noticed_on_resuming(self):
        self.solve(self.round + sets("time.end=5"))
        (self.given / "die.csv").write_text("300,5\n600,4\n")
        self.assertIn("materials.die.conductivity", self.solve(self.round, "--resume").stderr)

    def test_a_snapshot_starts_metal_and_mould(self):
        self.solve(self.round)
        start = sets(f"initial={{from: {snapshot_files(self.out)[-1]}}}", "time.end=1")
        self.solve(self.round + start, out=self.work / "same", ranks=2)
        np.testing.assert_allclose(snapshot(self.work / "same", 0)["temperature"], snapshot(self.out)["temperature"])
        self.solve(self.round + start + sets("domain.cells=[24, 40]"), out=self.work / "finer")
        self.assertAlmostEqual(np.nanmean(snapshot(self.work / "finer", 0)["temperature"]),
                               np.nanmean(snapshot(self.out)["temperature"]), delta=3)

    def test_check_gives_volumes_areas_and_the_modulus(self):
        text = self.ingot("check", self.given / "round.yaml", *sets("domain.cells=[160, 240]"), ranks=2).stdout
        volume = np.pi * 0.04 / 3 * (0.018**2 + 0.018 * 0.022 + 0.022**2)
        area = np.pi * (0.018**2 + 0.022**2 + 0.04 * np.hypot(0.04, 0.004))
        exact, on_grid = np.array(re.findall(r"volume (\S+) m3, area (\S+)", text.split("3 casting")[1]), float)[:2]
        np.testing.assert_allclose(exact, [volume, area], 1e-5)
        np.testing.assert_allclose(on_grid, [volume, area], 1e-2)
        np.testing.assert_allclose(float(re.search(r"modulus +(\S+)", text)[1]), volume / area, 1e-2)

    def test_plots_and_comparisons_take_regions(self):
        for case, finer in ((self.round, "[24, 36]"), (self.part, "[48, 12, 20]")):
            self.solve(case, "--overwrite")
            self.solve(case + sets(f"domain.cells={finer}"), "--overwrite", out=self.work / "finer")
            self.assertEqual(self.ingot("plot", self.out).stderr, "")
            self.assertNotIn("<mould>", (self.out / "report.html").read_text())
            compared = self.ingot("compare", self.work / "finer", self.out, "--output", self.work / "comparison")
            self.assertNotIn("nan", compared.stdout + compared.stderr)

    def test_the_shipped_steel_ingot_freezes_last_in_its_hot_top(self):
        self.solve(["run", "steel_ingot"] + sets("domain.cells=[28, 70]"))
        with h5py.File(snapshot_files(self.out)[-1]) as file:
            for name in ("solidification_time", "concentration"):
                self.assertGreater(file["y"][np.nanargmax(file[name][:]) // 28], 1.6, name)


if __name__ == "__main__":
    main()
