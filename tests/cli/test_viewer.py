"""The report's field viewer, in a real browser."""

import html
import json
import os
import re
import shutil

from support import Case, cavity, main, sets, snapshot

# As root it starts only without its sandbox.
CHROMIUM = ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
            "--disable-background-networking", "--disable-component-update"] + ["--no-sandbox"] * (os.geteuid() == 0)

# Chooses the temperature at the second time, and points at the cell (7, 2) of 10 x 12.
DRIVER = """<script>
const get = (id) => document.getElementById(id);
const pixel = () => [...get("map").getContext("2d").getImageData(get("map").width - 3, 3, 1, 1).data];
const seen = {fields: [...get("field").options].map((option) => option.value), first: get("clock").textContent};
get("field").value = "temperature";
get("field").dispatchEvent(new Event("change"));
seen.late = pixel();
get("time").value = 1;
get("time").dispatchEvent(new Event("input"));
seen.early = pixel();
const box = get("map").getBoundingClientRect();
get("map").dispatchEvent(new MouseEvent("mousemove",
  {clientX: box.left + 0.75 * box.width, clientY: box.bottom - 2.5 / 12 * box.height}));
Object.assign(seen, {clock: get("clock").textContent, readout: get("readout").textContent});
document.title = JSON.stringify(seen);
</script>"""


class Viewer(Case):
    def drive(self, *settings):
        self.solve(cavity("time.end=150", "output={interval: 50}", *settings))
        self.ingot("plot", self.out, "--times", 150)
        page = self.work / "driven.html"
        page.write_text((self.out / "report.html").read_text().replace("</body>", DRIVER + "</body>"))
        shown = self.call([*CHROMIUM, f"--user-data-dir={self.work / 'profile'}", "--dump-dom", page.as_uri()]).stdout
        seen = json.loads(html.unescape(re.search("<title>(.*?)</title>", shown)[1]))
        return seen | {"temperature": float(re.search(r"Temperature \(°C\): ([\d.]+)", seen["readout"])[1])}

    def test_the_slider_the_chooser_and_the_pointer_work_offline(self):
        seen = self.drive()
        self.assertEqual((seen["first"], seen["clock"]), ("150 s", "50 s"))
        self.assertLess({"segregation", "speed", "mushy_rayleigh"}, set(seen["fields"]))
        self.assertGreater(seen["early"][0], seen["late"][0] + 50)  # redder
        self.assertIn("x = 37.5 mm, y = 12.5 mm", seen["readout"])
        self.assertAlmostEqual(seen["temperature"], snapshot(self.out, 1)["temperature"][2, 7], delta=0.01)

    def test_a_round_ingot_is_a_full_section(self):
        seen = self.drive("domain.geometry=axisymmetric", "domain.cells=[9, 12]")
        self.assertIn("r = 25 mm, y = 12.5 mm", seen["readout"])
        self.assertAlmostEqual(seen["temperature"], snapshot(self.out, 1)["temperature"][2, 4], delta=0.01)

    def test_its_size_is_bounded(self):
        self.solve(cavity() + sets("domain.cells=[300, 360]", "time={end: 0.2, step: 0.01}", "output={interval: 0.01}"))
        self.ingot("plot", self.out, "--times", 0.2)
        self.assertLess((self.out / "report.html").stat().st_size, 8e6)


if __name__ == "__main__":
    main(None if shutil.which("chromium") or os.environ.get("CI") else "Chromium is not installed")
