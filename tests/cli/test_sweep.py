"""`sweep`."""

import os

from support import Case, cavity, main, rows, sets

STUDY = """
base: base.yaml
set: {domain.cells: [10, 12], time.end: 20, numerics: {}}
members:
  - name: plain
  - name: doomed
    set: {boundaries.x_max.thermal: {type: flux, value: -1e7}, time.step: 1}
  - name: light
    set: {gravity: 1}
"""
NO_FIGURES = {"env": os.environ | {"INGOT_PYTHON": "false"}}


class Sweep(Case):
    def setUp(self):
        super().setUp()
        (self.work / "study").mkdir()
        (self.work / "study" / "base.yaml").write_text(self.ingot("cases", "sn10pb_cavity").stdout)
        (self.work / "study" / "mine.yaml").write_text(STUDY)
        self.study = ["sweep", "study/mine.yaml"]

    def statuses(self):
        return [row["status"] for row in rows(self.out / "table.csv")]

    def test_members_run_side_by_side_and_outlive_a_failure(self):
        result = self.solve(self.study, ranks=2, status=3)
        self.assertIn("member doomed", result.stderr)
        self.assertEqual(self.statuses(), ["finished", "failed", "finished"])
        self.assertEqual(rows(self.out / "table.csv")[2]["gravity"], "1")
        self.assertTrue((self.out / "comparison.html").exists())
        self.solve(cavity("time.end=20"), out=self.work / "alone")
        self.assert_same_run(self.out / "plain", self.work / "alone", 0)
        self.assertIn("already holds results", self.solve(self.study, status=2).stderr)

    def test_one_member_by_index_and_the_rest_by_resuming(self):
        self.assertEqual(self.ingot(*self.study, "--list").stdout, "0 plain\n1 doomed\n2 light\n")
        self.assertIn("on 2 ranks", self.solve(self.study, "--index", 2, ranks=2).stdout)
        self.assertEqual(self.statuses(), ["pending", "pending", "finished"])
        self.solve(self.study, "--resume", "--max-wall-time", "0.001", status=85)
        self.assertEqual(self.statuses(), ["stopped", "pending", "finished"])
        result = self.solve(self.study, "--resume", "--ranks-per-member", 2, ranks=4, status=3, **NO_FIGURES)
        self.assertIn("no figures", result.stderr)
        self.assertEqual(self.statuses(), ["finished", "failed", "finished"])
        self.assertIn("0 to 2", self.solve(self.study, "--index", 3, status=2).stderr)

    def test_the_shipped_studies_run_briefly(self):
        for study, members, more in (("thickness", 6, ["time={end: 0.2, step: 0.1}"]),
                                     ("sensitivity", 24, ["time.end=2", "domain.cells=[5,6]"])):
            self.ingot("sweep", study, *sets(*more), "--quiet", ranks=2)
            folder = self.work / "results" / study
            self.assertEqual([row["status"] for row in rows(folder / "table.csv")], ["finished"] * members)
            self.assertTrue((folder / "figures" / "compare_trends.png").exists())

    def test_one_flag_gives_other_thicknesses(self):
        vary = ["--vary", "domain.size[1]=[2 mm, 8 mm]"]
        listed = ["0 2d", "1 size_1-2_mm", "2 size_1-8_mm"]
        self.assertEqual(self.ingot("sweep", "thickness", "--list", *vary).stdout.splitlines(), listed)
        self.ingot("sweep", "hebditch_hunt_13mm", *vary, "--set", "time.end=0.01", "--output", self.out)
        self.assertEqual(rows(self.out / "size_1-8_mm" / "lines" / "h55.csv")[0]["y"], "0.004")


if __name__ == "__main__":
    main()
