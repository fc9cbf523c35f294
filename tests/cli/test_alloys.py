"""Several solutes and freezing paths, from the case to the report."""

import numpy as np

from support import TIGHT, Case, cavity, column, main, rows, sets, snapshot, snapshot_files, summary

STEEL = cavity("alloy={preset: low_alloy_steel}", "time={end: 40, step: 0.5}", "output.interval=20", TIGHT,
               "alloy.dendrite_arm_spacing={coefficient: 300 um}")


class Alloys(Case):
    def test_every_output_has_every_solute(self):
        self.solve(STEEL)
        fields = snapshot(self.out)
        np.testing.assert_array_equal(fields["concentration"], fields["concentration_C"])
        self.assertEqual(summary(self.out)["solutes"]["Mn"]["concentration_max"], fields["concentration_Mn"].max())
        self.assertAlmostEqual(fields["concentration_S"].mean(), 0.015, 14)
        self.assertGreater(column(self.out / "probes.csv", "E.liquid_concentration_S")[-1], 0.015)
        self.assertGreater(column(self.out / "history.csv", "segregation_index_Si")[-1], 0)
        liquidus = 1536 + sum(slope * column(self.out / "probes.csv", f"E.liquid_concentration_{name}")
                              for name, slope in (("C", -78), ("Si", -7.6), ("Mn", -4.9), ("S", -38)))
        np.testing.assert_allclose(liquidus[-4:], column(self.out / "probes.csv", "E.temperature")[-4:], 1e-12)
        (self.work / "lab.csv").write_text("time,E.concentration_mn (wt%)\n10,0.6\n")
        self.assertEqual(self.ingot("plot", self.out, "--data", "lab.csv", "--times", 40).stderr, "")
        self.assertTrue((self.out / "figures" / "solutes.png").exists())
        self.solve(STEEL + sets("domain.cells=[5, 6]"), out=self.work / "coarse")
        self.ingot("compare", self.out, self.work / "coarse", "--output", "both")
        self.assertGreater(float(rows(self.work / "both" / "differences.csv")[1]["error_percent_S"]), 0)

    def test_they_resume_on_other_ranks_and_start_from_a_snapshot(self):
        (self.work / "path.csv").write_text("T,fs,Pb,Bi\n219,0,10,1\n210,0.5,18,1.5\n190,0.75,32,2.5\n")
        path = cavity("alloy.freezing_path=path.csv", "alloy.solutes.Pb.solutal_expansion=-5e-3", TIGHT,
                      "time={end: 40, step: 0.5}", "output.interval=20")
        for number, case in enumerate((STEEL, path)):
            whole, parts, again = (self.work / f"{name}{number}" for name in ("whole", "parts", "again"))
            self.solve(case, out=whole)
            self.solve(case + sets("time.end=20"), out=parts, ranks=2)
            self.solve(case, "--resume", out=parts, ranks=3)
            self.assert_same_run(parts, whole, 1e-5)
            self.solve(case + sets(f"initial={{from: {snapshot_files(whole)[-1]}}}", "time.end=0.5"), out=again)
            for name in ("temperature", "liquid_fraction", "liquid_concentration"):
                np.testing.assert_allclose(snapshot(again, 0)[name], snapshot(whole)[name], 1e-7, 1e-7, err_msg=name)

    def test_check_says_what_it_understood(self):
        (self.work / "path.csv").write_text('Temperature (K),NP(LIQUID),"X(LIQUID,PB)","X(LIQUID,SN)"\n'
                                            "492,1,0.06,0.94\n456,0.03,0.26,0.74\n")
        text = self.ingot("check", "sn10pb_cavity", *sets("alloy.freezing_path=path.csv")).stdout
        for phrase in ("', in K", "Pb in the liquid", "the solvent is Sn", "it stops with 3% liquid", "10.02"):
            self.assertIn(phrase, text)


if __name__ == "__main__":
    main()
