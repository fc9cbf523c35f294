"""Starting from a snapshot, running to a steady state, and automatic snapshot times."""

import shutil

import h5py
import numpy as np

from support import Case, block, cavity, column, contents, main, sets, snapshot, snapshot_files, summary


def mean(fields, values):
    volumes = np.diff(fields["y"])[:, None] * np.diff(fields["x"])
    if "z" in fields:
        volumes = np.diff(fields["z"])[:, None, None] * volumes
    return (values * volumes).sum() / volumes.sum()


class FromASnapshot(Case):
    def setUp(self):
        super().setUp()
        self.first = self.work / "first"
        self.source = self.first / "fields" / "000001.h5"

    def prepare(self, make, *settings):
        self.solve(make("output={interval: never}", *settings), out=self.first)

    def test_heat_and_solute_are_kept_on_any_grid(self):
        self.prepare(block, "time.end=300")
        before = snapshot(self.first)
        for ranks, grid in ((1, "[7,5,4]"), (3, "[23,2,13]")):
            self.solve(block(f"initial.from={self.source}", f"domain.cells={grid}", "time.end=5",
                             "domain.grading=[{max: 3}, 1, {both: 2}]"), "--overwrite", ranks=ranks)
            after = snapshot(self.out, 0)
            for amount in (lambda f: f["concentration"],
                           lambda f: 200 * f["temperature"] + 53500 * f["liquid_fraction"]):
                self.assertAlmostEqual(mean(after, amount(after)) / mean(before, amount(before)), 1, 12)
            self.assertLessEqual(after["concentration"].max(), before["concentration"].max())
            self.assertLess(summary(self.out)["solute_error"] + summary(self.out)["energy_error"], 1e-12)

    def test_on_the_same_grid_the_run_goes_on_as_it_would_have(self):
        for model in ("lever", "scheil"):
            common = [f"alloy.microsegregation={model}", "domain.cells=[20,24]", "time.step=0.25"]
            shutil.rmtree(self.first, ignore_errors=True)
            self.prepare(cavity, *common, "output.times=[220]", "time.end=320")
            self.solve(cavity(*common, f"initial.from={self.source}", "time.end=100"), "--overwrite")
            for name in ("temperature", "liquid_fraction", "liquid_concentration"):
                np.testing.assert_allclose(snapshot(self.out, 0)[name], snapshot(self.first, 1)[name], 0, 1e-8)
            for name, bound in (("temperature", 0.1), ("concentration", 0.03), ("liquid_fraction", 2e-3)):
                np.testing.assert_allclose(snapshot(self.out)[name], snapshot(self.first)[name], 0, bound)

    def test_the_results_folder_needs_the_original_no_more(self):
        self.prepare(cavity, "time.end=30")
        folder = self.work / "my cases"
        folder.mkdir()
        shutil.copy(self.source, folder / "start.h5")
        text = self.ingot("cases", "sn10pb_cavity").stdout + "initial: {from: start.h5}\n"
        (folder / "fine.yaml").write_text(text)
        case = ["run", folder / "fine.yaml"] + sets("domain.cells=[14,16]", "time={end: 4, step: 1}")
        self.solve(case, "--max-wall-time", "0.001", status=85)
        shutil.copy(self.first / "fields" / "000000.h5", folder / "start.h5")
        self.assertIn("initial.from", self.solve(case, "--resume", status=2).stderr)
        (folder / "start.h5").unlink()
        self.solve(case, "--resume", "--max-wall-time", "0.001", status=85)
        moved = self.out.rename(self.work / "moved")
        self.solve(["run", moved / "case.yaml"], "--resume", out=moved)
        self.solve(["run", moved / "case.yaml"])
        self.assert_same_run(self.out, moved, 0)
        self.solve(["run", moved / "case.yaml"], "--overwrite", out=moved)
        self.assert_same_run(self.out, moved, 0)

    def test_a_wrong_file_is_named_and_nothing_is_lost(self):
        self.prepare(cavity, "time.end=1")
        spoilt = shutil.copy(self.source, self.work / "spoilt.h5")
        with h5py.File(spoilt, "r+") as file:
            file["temperature"][9, 2] = np.nan
        before = contents(self.first)
        for file, more, cause in [
                ("absent.h5", [], "no such file"), (self.first, [], "this is a folder"),
                (self.first / "checkpoint.h5", [], "this is a checkpoint"),
                (self.first / "history.csv", [], "is it a snapshot"), (spoilt, [], "its temperature holds nan"),
                (self.source, ["domain.size=[0.05,0.07]"], "its box is 0.05 x 0.06 m"),
                (self.source, ["alloy.concentration=0"], "pure metal")]:
            result = self.solve(cavity(f"initial.from={file}", *more), "--overwrite", out=self.first, ranks=2, status=2)
            self.assertIn(cause, result.stderr)
        self.assertEqual(contents(self.first), before)
        self.assertIn("no such file", self.ingot("check", *cavity("initial.from=absent.h5")[1:], status=2).stderr)


class Ends(Case):
    SQUARE = ["run", "heated_cavity_2d"] + sets("domain.cells=[16,16]")

    def test_a_steady_run_stays_finished_until_its_case_changes(self):
        self.solve(self.SQUARE)
        steps = summary(self.out)["steps"]
        self.solve(self.SQUARE, "--resume")
        self.assertEqual(summary(self.out)["steps"], steps)
        self.solve(self.SQUARE, "--resume", *sets("gravity=0"))
        self.assertAlmostEqual(column(self.out / "history.csv", "heat_flow_x_min")[-1], 1, 4)

    def test_auto_gives_a_few_dozen_snapshots_however_long_the_run(self):
        for case in (cavity(), cavity("time.end=10 d"), cavity("boundaries.x_max.thermal.h=0.4"), self.SQUARE,
                     cavity("initial.temperature=400")):
            result = self.solve(case, "--overwrite", *sets("output={interval: auto}", "time.tolerance=0.05"))
            self.assertEqual(result.stderr, "")
            self.assertTrue(20 <= len(snapshot_files(self.out)) <= 52, (case, len(snapshot_files(self.out))))

    def test_auto_snapshots_survive_a_restart(self):
        case = cavity("output={interval: auto}", "checkpoint.interval=260", "time.tolerance=0.1")
        self.solve(case, out=self.work / "whole")
        shutil.copytree(self.work / "whole", self.out)
        (self.out / "checkpoint.previous.h5").replace(self.out / "checkpoint.h5")
        self.solve(case, "--resume")
        self.assert_same_run(self.out, self.work / "whole", 0)

    def test_the_default_interval_is_pointed_out_when_the_end_is_unknown(self):
        slow = cavity("boundaries.x_max.thermal.h=4", "domain.cells=[4,1]", "time.tolerance=0.2")
        self.assertEqual(self.solve(slow).stderr.count("`output.interval: auto`"), 1)


if __name__ == "__main__":
    main()
