"""The report's map and its 3D view, in a real browser."""

import html
import json
import os
import re
import shutil

import h5py
import numpy as np

from support import Case, block, cavity, main, sets, snapshot, snapshot_files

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


# What a user can do to the 3D view, and see of it. Pixels count from its centre, to the right and up.
HANDS = """
const get = (id) => document.getElementById("casting-" + id);
const view = get("view");
function set(id, value) {
  get(id)[typeof value === "boolean" ? "checked" : "value"] = value;
  get(id).dispatchEvent(new Event(get(id).type === "range" ? "input" : "change"));
}
function pointer(kind, right, up) {
  const box = view.getBoundingClientRect();
  const zoom = box.width / view.width;
  view.dispatchEvent(new PointerEvent(kind, {bubbles: true,
    clientX: box.left + box.width / 2 + zoom * right, clientY: box.top + box.height / 2 - zoom * up}));
  return get("readout").textContent;
}
function drag(right, up) {
  pointer("pointerdown", 0, 0);
  pointer("pointermove", right, up);
  pointer("pointerup", right, up);
}
// The pixels of some colour, away from the drawn axes: their number and their mean place.
function patch(matches) {
  const { data } = view.getContext("2d").getImageData(0, 0, view.width, view.height);
  let [count, right, up] = [0, 0, 0];
  for (let n = 0; n < data.length / 4; ++n) {
    if (n % view.width < 110 || !matches(data[4 * n], data[4 * n + 1], data[4 * n + 2])) continue;
    count += 1;
    right += (n % view.width) - view.width / 2;
    up += view.height / 2 - Math.floor(n / view.width);
  }
  return {count, right: right / count || 0, up: up / count || 0};
}
const dark = () => patch((r, g, b) => Math.max(r, g, b) < 125 && Math.abs(r - g) < 10);
const red = () => patch((r, g) => r > 120 && g < 0.5 * r);
const amber = () => patch((r, g, b) => g > 0.7 * r && b < 0.75 * r);
const seen = {};
"""


class Browser(Case):
    def look(self, driver):
        """What the driver leaves in the page's title. The page's timers run without waiting."""
        page = self.work / "driven.html"
        page.write_text((self.out / "report.html").read_text().replace("</body>", driver + "</body>"))
        shown = self.call([*CHROMIUM, f"--user-data-dir={self.work / 'profile'}", "--virtual-time-budget=20000",
                           "--window-size=1300,900", "--dump-dom", page.as_uri()]).stdout
        return json.loads(html.unescape(re.search("<title>(.*?)</title>", shown)[1]))


class Casting(Browser):
    def handle(self, script):
        self.ingot("plot", self.out, "--times", snapshot(self.out)["time"])
        return self.look("<script>(async () => {" + HANDS + script + ";document.title = JSON.stringify(seen)})()"
                         "</script>")

    def assert_reads(self, readout, fields):
        """The temperature of the cell that it names; returns the cell's indices along x, y and z."""
        places = [float(place) for place in re.match(r"x = (.+?) mm, y = (.+?) mm, z = (.+?) mm", readout).groups()]
        cell = [np.searchsorted(1000 * fields[axis], place) - 1 for axis, place in zip("xyz", places)]
        self.assertAlmostEqual(float(re.search(r"Temperature \(°C\): ([\d.]+)", readout)[1]),
                               fields["temperature"][tuple(reversed(cell))], delta=1)
        return cell

    def test_it_is_cut_along_each_axis_and_turned(self):
        self.solve(block("domain.size[1]=60 mm", "domain.cells=[10, 5, 6]", "time.end=200", "output={interval: 100}",
                         "boundaries.y_max.thermal={type: convection, h: 300, ambient: 25}"))
        seen = self.handle("""
            set("field", "temperature");
            set("time", 1);
            seen.front = pointer("pointermove", 0, 0);
            drag(471, 0);  // half a turn
            seen.back = pointer("pointermove", 0, 0);
            for (let turn = 0; turn < 12; ++turn) view.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowLeft"}));
            seen.again = pointer("pointermove", 0, 0);
            for (const [axis, layer] of [["x", 5], ["y", 1], ["z", 3]]) {
              set("axis", axis);
              set("cut", layer);
              seen[axis] = pointer("pointermove", 0, 0);
            }""")
        cells = {name: self.assert_reads(readout, snapshot(self.out, 1)) for name, readout in seen.items()}
        self.assertEqual((cells["front"][1], cells["back"][1], cells["again"]), (0, 4, cells["front"]))
        self.assertEqual((cells["x"][0], cells["y"][1], cells["z"][2]), (5, 1, 3))

    def test_a_buried_cavity_and_the_last_liquid_show_where_they_are(self):
        """A cube that is chilled all over, into whose upper half a cavity is written; it freezes last at its centre."""
        walls = [f"boundaries.{axis}_{end}={{thermal: {{type: convection, h: 2000, ambient: 25}}}}"
                 for axis in "xyz" for end in ("min", "max")]
        self.solve(block("domain={size: [0.045, 0.045, 0.045], cells: [9, 9, 9]}", "gravity=0", "time={}",
                         "output={interval: 20}", *walls))
        for path in snapshot_files(self.out):
            with h5py.File(path, "r+") as file:
                file["porosity"] = np.zeros((9, 9, 9))
                file["porosity"][7, 4, 4] = 0.9
        seen = self.handle("""
            Object.assign(seen, {cavity: dark(), last: red(), solid: amber()});
            set("glass", false);
            seen.hidden = dark();
            set("axis", "y");
            seen.cut = dark();
            set("axis", "");
            set("glass", true);
            get("play").click();
            Object.assign(seen, {start: get("clock").textContent, liquid: amber()});
            await new Promise((wake) => setTimeout(wake, 10000));
            Object.assign(seen, {end: get("clock").textContent, button: get("play").textContent})""")
        self.assertGreater(min(seen[name]["count"] for name in ("cavity", "last", "cut")), 500)
        self.assertLess(np.hypot(seen["last"]["right"], seen["last"]["up"]), 10)
        self.assertLess(abs(seen["cavity"]["right"]), 3)
        self.assertGreater(seen["cavity"]["up"], 80)
        self.assertEqual((seen["hidden"]["count"], seen["solid"]["count"]), (0, 0))
        self.assertGreater(seen["liquid"]["count"], 50_000)
        self.assertEqual((seen["start"], seen["end"], seen["button"]),
                         ("0 s", f"{snapshot(self.out)['time']:.5g} s", "Play"))

    def test_the_colour_bar_marks_an_end_that_values_pass(self):
        self.solve(block("time.end=20", "output={interval: 10}"))
        with h5py.File(snapshot_files(self.out)[-1], "r+") as file:
            file["temperature"][0, 0, 0] = 0
        seen = self.handle("""
            const pen = get("bar").getContext("2d");
            pen.fillText = (text) => seen[get("field").value].labels.push(text);
            for (const field of ["temperature", "liquid_fraction"]) {
              seen[field] = {labels: []};
              set("field", field);
              seen[field].corner = pen.getImageData(0, 0, 1, 1).data[3];
            }""")
        self.assertRegex(seen["temperature"]["labels"][0], r"^≤ \d")
        self.assertEqual(seen["temperature"]["corner"], 0)
        self.assertEqual(seen["liquid_fraction"], {"labels": ["0", "0.5", "1"], "corner": 255})

    def test_its_size_is_bounded_and_merging_loses_no_void(self):
        self.solve(block("domain={size: [0.1, 0.06, 0.06], cells: [70, 42, 42]}", "time={end: 0.1, step: 0.01}",
                         "output={interval: 0.01}"))
        for path in snapshot_files(self.out):
            with h5py.File(path, "r+") as file:
                file["porosity"] = np.zeros((42, 42, 70))
                file["porosity"][21, 21, 35] = 0.9
        seen = self.handle("""
            set("liquid", false);
            Object.assign(seen, {cavity: dark(), note: get("readout").textContent})""")
        self.assertRegex(seen["note"], "100 × 60 × 60 mm. Each block is")
        self.assertGreater(seen["cavity"]["count"], 20)
        self.assertLess((self.out / "report.html").stat().st_size, 8e6)


class Viewer(Browser):
    def drive(self, *settings):
        self.solve(cavity("time.end=150", "output={interval: 50}", *settings))
        self.ingot("plot", self.out, "--times", 150)
        seen = self.look(DRIVER)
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

    def test_a_strand_is_stretched_and_only_the_temperature_shows_the_mould(self):
        self.solve(cavity("domain={size: [0.1, 1], cells: [20, 10]}", "time.end=1", "output={}",
                          "regions=[{material: steel, shape: {box: {from: [0.02, 0], to: [0.1, 1]}}}]"))
        self.ingot("plot", self.out)
        seen = self.look("""<script>
            const [map, field, readout] = ["map", "field", "readout"].map((id) => document.getElementById(id));
            const metal = [map.height / map.width, readout.textContent];
            field.value = "temperature";
            field.dispatchEvent(new Event("change"));
            document.title = JSON.stringify([metal, [map.height / map.width, readout.textContent]]);</script>""")
        for (shape, told), expected in zip(seen, ("25 by 1000 mm, with x stretched ×10", "100 by 1000 mm")):
            self.assertAlmostEqual(shape, 4, 1)
            self.assertIn(expected, told)

    def test_its_size_is_bounded(self):
        self.solve(cavity() + sets("domain.cells=[300, 360]", "time={end: 0.2, step: 0.01}", "output={interval: 0.01}"))
        self.ingot("plot", self.out, "--times", 0.2)
        self.assertLess((self.out / "report.html").stat().st_size, 8e6)


if __name__ == "__main__":
    main(None if shutil.which("chromium") or os.environ.get("CI") else "Chromium is not installed")
