"""The batch scripts, against stand-ins for the schedulers' commands."""

import json
import os
import shutil
import sys

from support import ENDLESS, INGOT, ROOT, Case, main, rows, sets, summary

RECORD = f"""#!{sys.executable}
import json, sys
json.dump([sys.argv[0].split("/")[-1]] + sys.argv[1:], open("submitted", "w"))
"""
STAND_INS = {
    "sbatch": RECORD,
    "scontrol": RECORD,
    "qsub": RECORD,
    "srun": '#!/bin/sh\necho "$@" > launched\nexec "$@"\n',
    "mpiexec": '#!/bin/sh\necho "$@" > launched\nshift 2\nexec "$@"\n',
    "squeue": '#!/bin/sh\necho "$LEFT"\n',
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
        """Returns the command with which the job asked for a successor, if it did."""
        submitted = self.work / "submitted"
        submitted.unlink(missing_ok=True)
        self.call([ROOT / "jobscripts" / script, *arguments], status, env=os.environ | variables | {
            "PATH": f"{self.work}:{os.environ['PATH']}", "INGOT": INGOT, "LEFT": left, "SLURM_JOB_ID": "7",
            "SLURM_NTASKS": "2", "PBS_JOBID": "7", "PBS_O_WORKDIR": str(self.work), "PBS_NODEFILE": "nodes",
            "CASE": str(self.case), "RESULTS": str(self.out)})
        return json.loads(submitted.read_text()) if submitted.exists() else None

    def test_scaling_is_measured_and_drawn(self):
        (self.work / "srun").write_text('#!/bin/sh\nranks=$2\nshift 2\nexec "$INGOT_MPIEXEC" -n "$ranks" "$@"\n')
        self.job("scaling.sh", self.out, INGOT_SIDE="8", INGOT_BLOCK="6", INGOT_PYTHON=sys.executable,
                 INGOT_MPIEXEC=shutil.which(os.environ.get("INGOT_MPIEXEC", "mpiexec")))
        self.assertEqual([(row["kind"], row["ranks"], row["cells"]) for row in rows(self.out / "scaling.csv")],
                         [("strong", "1", "512"), ("strong", "2", "512"), ("weak", "1", "216"), ("weak", "2", "432")])
        self.assertTrue((self.out / "scaling.png").exists())

    def check_chain(self, successor, script, *arguments):
        self.assertEqual(self.job(script, *arguments), successor)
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
        self.check_chain(["scontrol", "requeue", "7"], "slurm.sh", self.case, self.out, "--set", "output.times=[1, 2]")

    def test_pbs(self):
        script = str(ROOT / "jobscripts" / "pbs.sh")
        self.check_chain(["qsub", "-l", "walltime=00:00:02", "-W", "depend=afterany:7", script], "pbs.sh")

    def test_a_job_that_the_scheduler_ends_starts_no_second_one(self):
        def preempt(launcher, skipped, also, signal="TERM"):
            (self.work / launcher).write_text(
                f'#!/bin/sh\nshift {skipped}\n"$@" > said &\nuntil grep -q "step " said; do sleep 0.05; done\n'
                f"kill -{signal} $! {also}\nwait $!\n")
            (self.work / "said").write_text("")

        preempt("srun", 0, "$PPID")
        self.assertIsNone(self.job("slurm.sh", self.case, self.out, left="10:00:00", status=85))
        preempt("srun", 0, "")  # as at the start of a grace time, when only the tasks are told
        self.assertEqual(self.job("slurm.sh", self.case, self.out, left="10:00:00"), ["scontrol", "requeue", "7"])
        preempt("srun", 0, "", "USR1")  # scancel --signal USR1
        self.assertIsNone(self.job("slurm.sh", self.case, self.out, left="10:00:00", status=85))
        preempt("mpiexec", 2, "")
        self.assertIsNone(self.job("pbs.sh", left="10:00:00", status=85))

    def test_the_folder_decides_when_the_launcher_reports_killed_ranks(self):
        (self.work / "srun").write_text('#!/bin/sh\n"$@"\nexit 137\n')
        self.assertEqual(self.job("slurm.sh", self.case, self.out), ["scontrol", "requeue", "7"])
        array = ["thickness_array.sh", self.work / "study"]
        self.assertEqual(self.job(*array, SLURM_ARRAY_TASK_ID="0", INGOT_WALL_TIME="0.001"),
                         ["scontrol", "requeue", "7_0"])
        (self.work / "mpiexec").write_text('#!/bin/sh\nshift 2\n"$@"\nexit 137\n')
        self.assertEqual(self.job("pbs.sh")[0], "qsub")
        for launcher in ("srun", "mpiexec"):  # truly killed, so the summary is that of the job before
            (self.work / launcher).write_text("#!/bin/sh\nexit 137\n")
        self.assertIsNone(self.job("slurm.sh", self.case, self.out, status=137))
        self.assertIsNone(self.job(*array, SLURM_ARRAY_TASK_ID="0", status=137))
        self.assertIsNone(self.job("pbs.sh", status=137))

    def test_the_thickness_array(self):
        members = self.ingot("sweep", "thickness", "--list").stdout.splitlines()
        script = (ROOT / "jobscripts" / "thickness_array.sh").read_text()
        self.assertIn(f"--array=0-{len(members) - 1}", script)
        self.assertIn(f"members=({' '.join(line.split()[1] for line in members)})", script)
        arguments = ["thickness_array.sh", self.out, *sets("time={end: 0.3, step: 0.1}")]
        again = self.job(*arguments, SLURM_ARRAY_TASK_ID="1", INGOT_WALL_TIME="0.001")
        self.assertEqual(again, ["scontrol", "requeue", "7_1"])
        self.assertIsNone(self.job(*arguments, left="2:00:00", SLURM_ARRAY_TASK_ID="1"))
        self.assertEqual([row["member"] for row in rows(self.out / "table.csv") if row["status"] == "finished"],
                         ["3mm"])


if __name__ == "__main__":
    main()
