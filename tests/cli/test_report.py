"""The verdict that opens a report, and the warnings that a run keeps for it."""

import html
import re
import shutil

import h5py
import numpy as np

from support import ROOT, Case, cavity, contents, main, sets, snapshot, snapshot_files, summary

import ingot
from ingot.case import BINARIES, ResolvedCase

# A feeder on an aluminium block. It is chilled from below, or from above so that the feeder freezes first.
BLOCK = """
alloy: {preset: Al-4.5Cu, density: {solid: 2553, liquid: 2439}}
domain: {size: [0.04, 0.08], cells: [8, 16]}
regions:
  - {name: '<i>part', material: alloy, shape: {box: {from: [0, 0], to: [0.04, 0.04]}}}
  - {name: feeder, material: alloy, shape: {box: {from: [0, 0.04], to: [0.04, 0.08]}}}
initial: {temperature: 660}
"""
CHILL = "thermal={type: convection, h: 3000, ambient: 25}"
KELVIN = "boundaries.x_max.thermal.ambient=298"


class Report(Case):
    def page(self):
        self.assertEqual(self.ingot("plot", self.out, "--times", snapshot(self.out)["time"]).stderr, "")
        page = (self.out / "report.html").read_text()
        return re.sub(r'src="[^"]*"|<script.*?</script>', "", page, flags=re.DOTALL)

    def rows(self, page):
        """By their first cell; the first such row."""
        found = [[html.unescape(cell) for cell in re.findall("<td[^>]*>(.*?)</td>", row)]
                 for row in re.findall("<tr>(.*?)</tr>", page)]
        return {row[0]: row[1:] for row in reversed(found) if row}


class Verdict(Report):
    def block(self, wall):
        (self.work / "block.yaml").write_text(BLOCK)
        self.solve(["run", "block.yaml"] + sets(f"boundaries.{wall}.{CHILL}"))
        return self.page()

    def test_a_fed_part_is_sound_and_its_feeder_has_all_the_shrinkage(self):
        page = self.block("y_min")
        rows = self.rows(page)
        self.assertEqual((rows["<i>part"][0], rows["<i>part"][2]), ("Sound", "none"))
        self.assertRegex(rows["feeder"][0], "Shrinkage")
        self.assertIn(f"{200 * (1 - 2439 / 2553):.2g}% of the region", rows["feeder"][2])
        self.assertRegex(page, r"The last liquid freezes after [^<]* in feeder\.")
        self.assertNotIn("<i>", page)
        # The drained metal under the void is far leaner than any sound cell, and is not drilled.
        last = snapshot(self.out)
        leanest = last["concentration"][last["porosity"] <= 0.005].min()
        self.assertLess(last["concentration"].min(), leanest - 0.1)
        self.assertGreater(float(rows["Cu"][1].split()[0]), leanest - 1e-3)
        self.assertIn("may hold the solute that the samples lack", page)
        self.assertIn("index counts all metal by its mass", page)
        self.assertIn("highest values leave out porous cells", page)

    def test_a_part_that_is_cut_off_from_its_feeder_is_not(self):
        page = self.block("y_max")
        self.assertRegex(self.rows(page)["<i>part"][0], "Shrinkage")
        self.assertRegex(page, r"freezes after [^<]* y = 2.5 mm, in &lt;i&gt;part")

    def test_it_comes_first_with_the_extreme_samples_and_budgets_come_last(self):
        self.solve(cavity("domain.cells=[20, 20]"))
        page = self.page()
        titles = re.findall("<h[23][^>]*>(.*?)</h", page)
        self.assertEqual(titles[:5] + titles[-1:], ["Verdict", "Where it freezes last", "Soundness",
                                                    "Extremes of composition", "Warnings", "Budgets and cost"])
        self.assertIn(f"freezes after {summary(self.out)['solidification_time']:.4g} s, at x = 1.25,", page)
        self.assertEqual(self.rows(page)["alloy"][0], "Not assessed")
        means = snapshot(self.out)["concentration"].reshape(10, 2, 10, 2).mean(axis=(1, 3))
        _, lean, lean_at, rich, rich_at = self.rows(page)["Pb"]
        for told, where, index in ((lean, lean_at, means.argmin()), (rich, rich_at, means.argmax())):
            self.assertEqual(told.split()[0], f"{means.flat[index]:.4g}")
            self.assertEqual(where, f"x = {5 * (index % 10) + 2.5:g}, y = {6 * (index // 10) + 3:g} mm")
        self.assertNotIn("porous cells", page)

    def test_a_strand_without_solute_has_a_sump_and_no_concentration(self):
        said = self.solve(["run", "dc_billet"] + sets("domain.cells=[10, 47]", "output.lines={}")).stdout
        page = self.page().partition("<details>")[0]
        self.assertIn(f"sump, {1000 * summary(self.out)['sump_depth']:.4g} mm below", page)
        self.assertEqual(self.rows(page)["alloy"][0], "Not assessed")
        self.assertNotRegex(said + page, "(?i)wt%|concentration|segregation|solute")
        self.assertFalse((self.out / "figures" / "segregation.png").exists())
        self.assertIn("The run reached a steady state.", page)
        self.assertRegex(self.rows(page)["alloy"][1], r"^[\d.]+ at [\d.]+ mm from the axis$")
        self.assertNotRegex((self.out / "report.html").read_text(), "Shrinkage porosity|Porosity is")
        self.assertTrue((self.out / "figures" / "voids.png").exists())

    def test_an_unfinished_casting_is_not_called_sound(self):
        (self.work / "block.yaml").write_text(BLOCK)
        self.solve(["run", "block.yaml"] + sets(f"boundaries.y_min.{CHILL}", "time.end=10"))
        page = self.page()
        liquid = f"{100 * (1 - summary(self.out)['solid_fraction']):.3g}%"
        self.assertIn(f"Freezing is not complete: {liquid} of the metal is liquid", page)
        self.assertIn(f"The verdict is not final while {liquid}", page)
        part = f"{100 * snapshot(self.out)['liquid_fraction'][:8].mean():.3g}% is liquid"
        self.assertEqual(self.rows(page)["<i>part"][:3], [f"Not final while {part}", f"not yet: {part}", "none yet"])

    def test_drained_cells_do_not_freeze_last_and_rounding_is_no_excess(self):
        (self.work / "block.yaml").write_text(BLOCK)
        self.solve(["run", "block.yaml"] + sets(f"boundaries.y_min.{CHILL}"))
        with h5py.File(snapshot_files(self.out)[-1], "r+") as file:
            file["porosity"][:8] = -1e-6
            file["porosity"][8:] = np.maximum(file["porosity"][8:], 0.01)
            file["porosity"][15, 0], file["solidification_time"][15, 0] = 0.9, 9999
        page = self.page()
        self.assertIn(f"freezes after {summary(self.out)['solidification_time']:.4g} s", page)
        self.assertEqual(self.rows(page)["<i>part"][:3:2], ["Sound", "none"])
        self.assertEqual(self.rows(page)["feeder"][3:], ["not given: all porous"] * 2)

    def test_a_region_without_a_cell_has_its_row(self):
        fin = "  - {name: fin, material: alloy, shape: {box: {from: [0, 0.0205], to: [0.04, 0.0215]}}}\ninitial"
        (self.work / "block.yaml").write_text(BLOCK.replace("initial", fin))
        self.solve(["run", "block.yaml"] + sets(f"boundaries.y_min.{CHILL}", "time.end=1"))
        self.assertEqual(self.rows(self.page())["fin"][0], "Not assessed: thinner than a cell")

    def test_the_worst_index_of_a_slab_is_placed_from_its_symmetry_plane(self):
        self.solve(["run", "dc_billet"] + sets("domain.cells=[10, 47]", "output.lines={}", "pull=1 mm/s",
                                               "domain.geometry=cartesian", "boundaries.x_min.flow=symmetry"))
        last = snapshot(self.out)
        column = np.nanargmax(last["hot_tearing"]) % 10
        self.assertIn(f" at {1000 * last['x'][column:column + 2].mean():.4g} mm from the centre", self.page())

    def test_a_strand_that_leaves_liquid_is_not_assessed(self):
        self.solve(["run", "dc_billet"] + sets("domain.cells=[10, 47]", "output.lines={}", "alloy.density=by_phase",
                                               "pull=30 mm/s", "time.end=20"))
        self.assertEqual(self.rows(self.page())["alloy"][0], "Not assessed: leaves the box liquid")

    def test_nor_is_one_whose_inlet_has_frozen(self):
        self.solve(["run", "dc_billet"] + sets("domain.cells=[10, 47]", "output.lines={}", "alloy.density=by_phase",
                                               "pull=0.02 mm/s"))
        page = self.page()
        self.assertEqual(self.rows(page)["alloy"][0], "Not assessed: the inlet has frozen")
        self.assertIn("has no sump", page)

    def test_ice_would_burst_and_has_no_mush(self):
        cold = "thermal: {type: temperature, value: -20}"
        (self.work / "ice.yaml").write_text(f"""
            alloy: {{preset: water, density: by_phase}}
            domain: {{size: [0.02, 0.02], cells: [8, 8], geometry: axisymmetric}}
            initial: {{temperature: 2}}
            boundaries: {{x_max: {{{cold}}}, y_min: {{flow: symmetry}}, y_max: {{{cold}, flow: open}}}}""")
        self.solve(["run", "ice.yaml"])
        page = self.page()
        verdict, _, voids, excess = self.rows(page)["alloy"]
        self.assertEqual(verdict, "Would bulge or burst")
        sizes = [0 if told == "none" else float(told.split()[0]) for told in (voids, excess)]
        self.assertGreaterEqual(min(sizes), 0)
        self.assertAlmostEqual(sizes[0] - sizes[1], 1e6 * summary(self.out)["void_volume"], delta=0.02)
        self.assertIn("modelled part, without its mirror image in y_min.", page)
        self.assert_has_no_mush()

    def assert_has_no_mush(self):
        page = (self.out / "report.html").read_text()
        self.assertIn("freezes at one temperature", page)
        self.assertNotRegex(page, r"Highest hot|Clyne|hard to feed|Niyama criterion \(|Rayleigh|bound the mushy")

    def test_a_eutectic_has_no_mush(self):
        self.solve(cavity("alloy.concentration=38.1", "gravity=0", "output={}"))
        self.page()
        self.assert_has_no_mush()

    def test_there_is_no_tearing_index_where_the_last_tenth_is_eutectic(self):
        self.solve(cavity("gravity=0", "output={}"))
        page = self.page()
        self.assertGreater(snapshot(self.out)["eutectic_fraction"].min(), 0.1)
        self.assertIn("left out where the last tenth freezes as eutectic", page)
        self.assertIn("hard to feed", page)
        self.assertNotRegex((self.out / "report.html").read_text(), "Highest hot|Clyne")

    def test_a_melting_run_is_not_told_to_freeze(self):
        self.solve(["run", "gallium_melting"] + sets("domain.cells=[10, 7]", "time.end=60", "output={}"))
        page = self.page()
        self.assertIn("This is a melting run", page)
        self.assertNotRegex(page, "Freezing is not|not yet")

    def test_a_solute_is_named_only_while_the_alloy_is_its_presets(self):
        def name(alloy):
            return ResolvedCase(self.ingot("check", "sn10pb_cavity", *sets(f"alloy={alloy}")).stdout).solute_name

        for preset in BINARIES:
            self.assertTrue(preset.endswith(name(f"{{preset: {preset}}}")), preset)
        self.assertEqual(name("{preset: Al-4.5Cu, eutectic_concentration: 12.6}"), "solute")


class Warnings(Report):
    def said(self, result):
        return [line.removeprefix("ingot: warning: ") for line in result.stderr.splitlines()]

    def test_those_of_every_job_are_kept_once_and_shown_as_text(self):
        case = self.work / "<b>case.yaml"
        case.write_text(self.ingot("cases", "sn10pb_cavity").stdout.replace("ambient: 25", "ambient: 298"))
        run = ["run", case] + sets("domain.cells=[10, 12]")
        first = self.said(self.solve(run + sets("time.end=1"), ranks=2))
        second = self.said(self.solve(run + sets("time.end=2", "gravity=5"), "--resume"))
        self.assertRegex(first[0], "<b>case.yaml.*if it is kelvin")
        self.assertRegex(second[-1], "goes on with a changed gravity")
        third = self.said(self.solve(run + sets("time.end=3", "gravity=5"), "--resume"))
        self.assertEqual(third, first)
        self.assertEqual(ingot.open(self.out).warnings, first + second[-1:])
        page = self.page()
        self.assertEqual([html.unescape(item) for item in re.findall("<li>(.*?)</li>", page)], first + second[-1:])
        self.assertNotIn("<b>", page)

        before = contents(self.out)
        self.solve(run + sets("alloy.concentration=5"), "--resume", status=2)
        self.assertEqual(contents(self.out), before)
        self.solve(cavity("time.end=1"), "--overwrite")
        self.assertIn("There were none", self.page())

    def test_one_from_the_end_of_a_run_is_kept(self):
        said = self.said(self.solve(cavity("time.end=1"), "-no_such_option"))
        self.assertRegex(said[0], "no_such_option")
        self.assertEqual(ingot.open(self.out).warnings, said)

    def test_a_killed_job_has_left_its_own(self):
        process = self.start(cavity("time={end: 1000, step: 1e-4}", KELVIN))
        while "step 1 " not in process.stdout.readline():
            self.assertIsNone(process.poll())
        process.kill()
        self.assertIn("kelvin", (self.out / "warnings.txt").read_text())

    def test_each_member_of_a_sweep_has_its_own(self):
        self.ingot("sweep", "sn10pb_cavity", *sets("domain.cells=[6, 6]", "time.end=1"), "--output", self.out,
                   "--vary", "boundaries.x_max.thermal.ambient=[298, 25]")
        kept = [path.read_text().count("kelvin") for path in self.out.glob("*/warnings.txt")]
        self.assertEqual(sorted(kept), [0, 1])


class StoredDefects(Case):
    def resume(self, sample, *settings):
        shutil.copytree(ROOT / "tests" / "cli" / sample, self.out)
        case = ["run", self.out / "case.yaml"] + sets("time.end=solidified", *settings)
        self.assertIn("resuming at t = 20 s", self.solve(case, "--resume").stdout)
        return case

    def test_format_4_goes_on_as_if_never_stopped(self):
        self.solve(self.resume("format_4_upwind"), out="whole")
        found, expected = snapshot(self.out), snapshot(self.work / "whole")
        for name in ("hot_tearing", "microporosity", "concentration"):
            self.assertTrue(np.isfinite(found[name][found["metal"] == 1]).all())
            np.testing.assert_allclose(found[name], expected[name], 1e-4, 1e-9)

    def test_format_3_has_an_index_only_where_it_had_not_begun(self):
        self.resume("format_3", f"boundaries.y_min.{CHILL}")
        found = snapshot(self.out)
        known = snapshot(self.out, 1)["liquid_fraction"] > 0.6
        self.assertTrue(0 < known.sum() < found["metal"].sum())
        np.testing.assert_array_equal(found["hot_tearing"] > 0, known)

    def test_they_can_be_chosen_and_go_on_into_a_second_run(self):
        self.solve(cavity("output={interval: 300, fields: [hot_tearing, microporosity]}"))
        with h5py.File(snapshot_files(self.out)[1]) as file:
            self.assertEqual({"hot_tearing", "microporosity", "niyama"} & set(file), {"hot_tearing", "microporosity"})
        self.solve(cavity(f"initial={{from: {snapshot_files(self.out)[-1]}}}", "time.end=1"), out="next")
        np.testing.assert_allclose(snapshot(self.work / "next")["hot_tearing"], snapshot(self.out)["hot_tearing"])


if __name__ == "__main__":
    main()
