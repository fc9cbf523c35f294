"""The salt that sea ice keeps, against theory and measurements."""

import math
import os
import re
import sys

from support import ROOT, Case, main, sets

ICE = ["run", ROOT / "cases" / "sea_ice.yaml"] + sets("domain.cells=[8, 32]")
FASTER = sets("boundaries.y_max.thermal.value=-648", "domain.size=[20 mm, 200 mm]", "time.end=4 h",
              "output.interval=10 min")
# At the same rate, Cox and Weeks' fit and MOSAiC's cores differ by this factor.
SPREAD = 1.6


def cox_weeks(cm_a_day):
    """Their fit of 1988 above 3.1 cm a day, second-hand from the model NEMO."""
    return 0.26 / (0.26 + 0.74 * math.exp(-7243 * cm_a_day / 86400))


class SeaIce(Case):
    def test_it_drains_only_under_gravity_and_the_less_the_faster_it_grows(self):
        for name, settings in {"weightless": sets("gravity=0"), "slow": [], "fast": FASTER}.items():
            self.solve(ICE + settings, out=self.out / name)
        told = self.call([sys.executable, ROOT / "docs" / "data" / "draw_sea_ice.py", self.out, "ice.png"],
                         env=os.environ | {"PYTHONPATH": str(ROOT / "app" / "python")}).stdout
        found = re.findall(r"(\w+): (\S+) cm a day, keeps (\S+),", told)
        rate = {name: float(value) for name, value, _ in found}
        kept = {name: float(value) for name, _, value in found}

        # Diffusion alone moves little salt: it is a hundred times slower than that of heat.
        self.assertAlmostEqual(kept["weightless"], 1, delta=0.02)
        self.assertGreater(rate["fast"], 2 * rate["slow"])
        self.assertGreater(kept["fast"], kept["slow"])
        for name in ("slow", "fast"):
            self.assertLess(abs(math.log(kept[name] / cox_weeks(rate[name]))), math.log(SPREAD), told)


if __name__ == "__main__":
    main()
