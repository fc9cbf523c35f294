"""The batch scripts, against stand-ins for the schedulers' commands."""

import json
import os
import sys

from support import ENDLESS, INGOT, ROOT, Case, main, rows, sets, summary

RECORD = f"""#!{sys.executable}
import json, sys
json.dump(sys.argv[1:], open("submitted", "w"))
"""
STAND_INS = {
    "sbatch": RECORD,
    "qsub": RECORD,
    "srun": '#!/bin/sh\necho "$@" > launched\nexec "$@"\n',
    "mpiexec": '#!/bin/sh\necho "$@" > launched\nshift 2\nexec "$@"\n',
    "squeue": '#!/bin/sh\necho "1-00:00:00 $LEFT"\n',
    "qstat": '#!/bin/sh\necho "    Resource_List.walltime = $LEFT"\n',
}


class Schedulers(Case):
    def setUp(self):
        super().setUp()
        for name, text in STAND_INS.items():
            (self.work / name).write_text(text)
            (self.work / name).chmod(0o755)
        (self.work / "nodes").write_text("node\nnode\n")
        self.out = self.work / "my results; $(x)"
        self.case = self.work / "my case.yaml"
        self.case.write_text(self.ingot("check", *ENDLESS[1:]).stdout)

    def job(self, script, *arguments, left="00:00:02", status=0, **variables):
        """Returns the arguments with which the job submitted its successor, if it did."""
        submitted = self.work / "submitted"
        submitted.unlink(missing_ok=True)
        self.call([ROOT / "jobscripts" / script, *arguments], status, env=os.environ | variables | {
            "PATH": f"{self.work}:{os.environ['PATH']}", "INGOT": INGOT, "LEFT": left, "SLURM_JOB_ID": "7",
            "SLURM_NTASKS": "2", "PBS_JOBID": "7", "PBS_O_WORKDIR": str(self.work), "PBS_NODEFILE": "nodes",
            "CASE": str(self.case), "RESULTS": str(self.out)})
        return json.loads(submitted.read_text()) if submitted.exists() else None

    def check_chain(self, script, *arguments):
        again = self.job(script, *arguments)
        self.assertEqual(again[-len(arguments) - 1:], [str(ROOT / "jobscripts" / script), *map(str, arguments)])
        reached = summary(self.out)["time"]
        (self.out / "STOP").touch()
        self.assertIsNone(self.job(script, *arguments, status=85))
        self.assertGreater(summary(self.out)["time"], reached)

        self.case.write_text(self.case.read_text().replace("step: 0.0001", "step: 2"))
        self.assertIsNone(self.job(script, *arguments, left="08:09:00"))
        self.assertIn(f"--max-wall-time {8 * 3600 + 9 * 60 - 300}", (self.work / "launched").read_text())
        self.assertEqual(summary(self.out)["status"], "finished")
        self.case.write_text("nonsense")
        self.assertIsNone(self.job(script, *arguments, status=2))

    def test_slurm(self):
        self.check_chain("slurm.sh", self.case, self.out, "--set", "output.times=[1, 2]")

    def test_pbs(self):
        self.check_chain("pbs.sh")

    def test_the_thickness_array(self):
        members = self.ingot("sweep", "thickness", "--list").stdout.splitlines()
        self.assertIn(f"--array=0-{len(members) - 1}", (ROOT / "jobscripts" / "thickness_array.sh").read_text())
        arguments = ["thickness_array.sh", self.out, *sets("time={end: 0.3, step: 0.1}")]
        again = self.job(*arguments, SLURM_ARRAY_TASK_ID="1", INGOT_WALL_TIME="0.001")
        self.assertEqual(again[:2], ["--array", "1"])
        self.assertIsNone(self.job(*arguments, SLURM_ARRAY_TASK_ID="1"))
        self.assertEqual([row["member"] for row in rows(self.out / "table.csv") if row["status"] == "finished"],
                         ["3mm"])


if __name__ == "__main__":
    main()
