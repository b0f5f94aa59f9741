"""Uses each kind of page in headless Chromium, from files. Usage: browser.py BUILD_FOLDER"""

import shutil
import subprocess
import sys
import unittest
from pathlib import Path

from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

BUILD = Path(sys.argv[1]).resolve()
PAGES = BUILD / "scratch/pages"
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
EXAMPLE = EXAMPLES / "overtake.xml"
CHANGES = """
format_version: 1
lights: &lights [{name: works, phases: [red: 100]}]
lanelets:
  - &before {name: before, center: [[0, 0], [50, 0]], successors: [after], lights: [works]}
  - &after {name: after, center: [[50, 0], [150, 0]]}
ego: {lanelet: before, s: 5}
goal: {x: 70, y: 0, radius: 3}
changes:
  - time: 1
    lights: *lights
    lanelets: [*before, *after, {name: beside, center: [[50, 3.5], [150, 3.5]]}]
    goal: {x: 110, y: 0, radius: 3}
  - {time: 3, light_colors: {works: green}}
"""


def hairpin(*arguments, status=0):
    done = subprocess.run(
        [BUILD / "hairpin", *arguments], check=False, cwd=PAGES, capture_output=True
    )
    assert done.returncode == status, done.stderr


class Pages(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        subprocess.run([BUILD / "tests/test_report_pages"], check=True, capture_output=True)
        options = webdriver.ChromeOptions()
        for flag in ("headless", "no-sandbox", "disable-background-networking"):
            options.add_argument(f"--{flag}")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        cls.browser = webdriver.Chrome(
            service=Service(shutil.which("chromedriver")), options=options
        )
        cls.addClassCleanup(cls.browser.quit)

    def tearDown(self):
        log = self.browser.get_log("browser")
        self.assertEqual([entry for entry in log if entry["level"] == "SEVERE"], [])

    def open(self, name, fragment="", ready="[data-time]", width=1300):
        self.browser.get("about:blank")
        size = {"width": width, "height": 1100, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.browser.get(f"{(PAGES / name).as_uri()}#{fragment}")
        self.until(lambda: self.all(ready))

    def until(self, condition):
        WebDriverWait(self.browser, 20, 0.02).until(lambda _: condition())

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return [node.text for node in self.all(selector)]

    def time(self):
        return float(self.one(".replay").get_attribute("data-time"))

    def reaches(self, time, tolerance=0.001):
        self.until(lambda: abs(self.time() - time) <= tolerance)

    def picture(self, selector=".stage canvas"):
        script = "return arguments[0].toDataURL()"
        return hash(self.browser.execute_script(script, self.one(selector)))

    def color_at(self, x, y, page="grid.html", time=0):
        self.open(page, f"theme=light&zoom=5&x={x}&y={y}&t={time}")
        return self.browser.execute_script(
            "const c = arguments[0];"
            "return [...c.getContext('2d').getImageData(c.width / 2, c.height / 2, 1, 1).data]",
            self.one(".stage canvas"),
        )[:3]

    def test_plays_scrubs_and_jumps_to_an_event(self):
        hairpin("drive", EXAMPLE, "--out", "demo")
        self.open("demo/report.html")
        self.assertEqual(self.one(".verdict").text, "Goal reached")
        self.assertEqual(self.one("figcaption output").text.strip(), "actual 12.00")
        first = self.picture()
        self.one(".play").click()
        self.until(lambda: self.time() > 0.2)
        self.one(".play").click()
        self.until(lambda: self.one(".play").text == "Play")
        self.assertNotEqual(self.picture(), first)
        slider = self.one("[type=range]")
        ActionChains(self.browser).drag_and_drop_by_offset(
            slider, slider.size["width"] // 4, 0
        ).perform()
        self.reaches(0.75 * float(slider.get_attribute("max")), 0.3)
        self.one(".events button").click()
        self.reaches(float(self.one(".events time").text.split()[0]), 0.06)
        self.all(".charts canvas")[0].click()
        self.reaches(0.5 * float(slider.get_attribute("max")), 1.5)

    def test_it_says_why_with_the_costs_of_two_plans(self):
        hairpin("drive", EXAMPLE, "--out", "why")
        self.open("why/report.html", "t=4")
        self.assertTrue(self.one(".decision").text)
        self.assertEqual(self.texts(".costs th"), ["Cost", "Chosen plan", "Runner-up"])
        *parts, total = [float(text) for text in self.texts(".costs td:nth-child(2)")]
        self.assertGreater(total, 0)
        self.assertAlmostEqual(sum(parts), total, delta=0.05)

    def test_it_names_the_car_that_a_lane_change_is_to_pass(self):
        hairpin("drive", EXAMPLE, "--out", "pass")
        self.open("pass/report.html", "t=1.5")
        self.assertEqual(self.one(".decision").text, "Change lane to the left, to pass obstacle 3")
        self.open("pass/report.html", "t=6.5")
        self.assertIn("to the right, towards the route's lane", self.one(".decision").text)

    def test_a_stop_with_the_cause_of_its_decision_is_listed_once(self):
        hairpin("drive", EXAMPLES / "junctions/give-way.yaml", "--out", "once")
        self.open("once/report.html")
        self.assertEqual(sum("right of way" in text for text in self.texts(".events li")), 1)

    def test_a_plot_has_three_lines_and_can_be_enlarged_and_zoomed(self):
        hairpin("drive", EXAMPLE, "--out", "plots")
        self.open("plots/report.html", "t=6")
        steering = self.all(".charts figure")[2]
        names = [text.split()[0] for text in self.texts(".charts figure:nth-child(3) output")]
        self.assertEqual(names, ["actual", "planned", "commanded"])
        width = steering.size["width"]
        steering.find_element(By.CSS_SELECTOR, ".enlarge").click()
        self.assertGreater(steering.size["width"], 2 * width)
        for _ in range(3):
            self.all(".time-tools button")[1].click()
        start, end = map(float, self.one("[data-window]").get_attribute("data-window").split(","))
        self.assertTrue(4 < start < 6 < end < 8, (start, end))

    def test_every_axis_has_three_ticks(self):
        for width, fragment in ((360, ""), (1300, ""), (1300, "t=5&window=0.7")):
            self.open("short.html", fragment, width=width)
            for canvas in self.all(".charts canvas"):
                ticks = canvas.get_attribute("data-ticks").split(",")
                self.assertGreaterEqual(min(map(int, ticks)), 3)

    def test_parking_fills_the_view_and_shows_cars_and_lidar_points(self):
        scenario = EXAMPLES / "freespace/reverse-park.yaml"
        hairpin("drive", scenario, "--set", "sensor.lidar_range=20", "--out", "park")
        self.open("park/report.html", "t=8")
        self.assertEqual(self.all(".tools button")[-1].get_attribute("aria-pressed"), "false")
        before = self.picture()
        self.one("[name='lidar points']").click()
        self.assertNotEqual(self.picture(), before)
        parked_car, free_bay = (self.color_at(x, 3, "park/report.html", 8) for x in (23.3, 25.4))
        self.assertNotEqual(parked_car, free_bay)

    def test_a_rolling_grid_is_a_layer_that_moves_with_its_window(self):
        hairpin("replay", "rolling.hplog", "--out", "rolling", status=1)
        page = "rolling/report.html"
        occupied, free = (self.color_at(x, 6.25, page, 0.5) for x in (20.25, 30.25))
        self.assertNotEqual(occupied, free)
        later = [self.color_at(x, 6.25, page, 1.5) for x in (20.25, 30.25)]
        self.assertEqual(later, [free, occupied])
        self.assertIn("occupied", self.texts(".legend"))
        before = self.picture()
        self.one("[name='live grid']").click()
        self.assertNotEqual(self.picture(), before)

    def test_the_map_the_mission_and_the_lights_are_those_in_force(self):
        (PAGES / "changes.yaml").write_text(CHANGES)
        hairpin("drive", "changes.yaml", "--log", "changes.hplog", "--out", "changes")
        hairpin("replay", "changes.hplog", "--out", "changes-again")
        for page in ("changes/report.html", "changes-again/report.html"):
            ground, road = (self.color_at(60, y, page) for y in (8, 1))
            spots = {"new lane": (60, 3.5), "old goal": (70, 1), "new goal": (110, 1)}
            before, after = (
                {name: self.color_at(*spot, page, time) for name, spot in spots.items()}
                for time in (0.5, 2)
            )
            goal = before["old goal"]
            self.assertEqual(len({tuple(ground), tuple(road), tuple(goal)}), 3)
            self.assertEqual(before, {"new lane": ground, "old goal": goal, "new goal": road})
            self.assertEqual(after, {"new lane": road, "old goal": road, "new goal": goal})
            red, green = (self.color_at(50, 0, page, time) for time in (2, 3.5))
            self.assertGreater(red[0], red[1])
            self.assertGreater(green[1], green[0])

    def test_the_map_names_whom_the_vehicle_gives_way_to(self):
        hairpin("drive", EXAMPLES / "junctions/give-way.yaml", "--out", "way")
        self.open("way/report.html", "t=5")
        self.assertRegex(self.one(".status .muted").text, r"^give way to obstacle \d+: ")

    def test_names_are_text(self):
        self.open("short.html")
        self.assertEqual(self.one("h1").text, "</script><b>x")
        self.assertIn("</script><b>x", self.browser.title)
        self.assertIn("<i>blocked", self.one(".layers").text)

    def test_each_layer_draws_in_its_views(self):
        self.open("short.html", "t=20&zoom=120")
        for layer in ("risk", "gaps", "samples", "profile", "notes"):
            world, diagram = self.picture(), self.picture(".diagram canvas")
            self.one(f"[name={layer}]").click()
            self.assertNotEqual(self.picture(), world, layer)
            self.assertNotEqual(self.picture(".diagram canvas"), diagram, layer)
        for layer in ("candidates", "plan", "route", "traffic", "predictions"):
            world = self.picture()
            self.one(f"[name={layer}]").click()
            self.assertNotEqual(self.picture(), world, layer)

    def test_fragment_and_keys_on_a_phone(self):
        self.open("long.html", "t=300&theme=dark&hide=risk", width=360)
        self.assertEqual(self.time(), 300)
        self.assertEqual(self.one("html").get_attribute("data-theme"), "dark")
        self.assertFalse(self.one("[name=risk]").is_selected())
        self.assertLessEqual(self.browser.execute_script("return document.body.scrollWidth"), 360)
        for key, time in ((Keys.RIGHT, 300.1), (Keys.HOME, 0), ("]", 600)):
            self.one("body").send_keys(key)
            self.reaches(time, 0.03)

    def test_a_thin_wall_of_a_turned_grid_is_in_its_place(self):
        wall = [112, 122, 138]
        self.assertEqual(self.color_at(5, 10.075), wall)
        self.assertNotEqual(self.color_at(15, 10.075), wall)
        self.assertNotEqual(self.color_at(5, 10.3), wall)

    def test_a_batch_index_sorts_and_links_to_failures(self):
        for name, length in (("a", 10), ("b #1", 900), ("c", 5)):
            (PAGES / f"{name}.csv").write_text(f"x,y\n0,0\n{length},0\n")
        inputs = ("a.csv", "b #1.csv", "c.csv", "missing.csv")
        options = ("--planner", "reference", "--set", "sim.max_duration=15", "--out", "batch")
        hairpin("batch", *inputs, *options, status=2)
        self.open("batch/index.html", ready="table")
        self.assertEqual(self.one("h1").text, "2 of 4 reached the goal")
        self.all("th button")[3].click()
        self.assertEqual(self.texts("td:first-child"), ["c", "a", "b #1", "missing"])
        self.assertEqual(self.texts(".causes b"), ["1", "1"])
        self.assertIn("Worst planning cycle", self.one(".spreads").text)
        self.assertNotRegex(self.one(".spreads").text, r"\de[-−]\d")
        self.all(".causes button")[0].click()
        self.assertEqual([name for name in self.texts("td:first-child") if name], ["b #1"])
        self.one("td a").click()
        self.until(lambda: self.all("[data-time]"))
        self.assertEqual(self.one(".verdict").text, "Timed out")

    def test_the_median_of_two_runs_lies_between_them(self):
        for name, offset in (("near", 2.805), ("far", 3.805)):  # clearances of 1 and 2 m
            (PAGES / f"{name}.yaml").write_text(
                "format_version: 1\npath: [[0, 0], [60, 0]]\n"
                f"traffic: [{{x: 30, y: {offset}, length: 4, width: 2, type: fixed}}]\n"
            )
        hairpin("batch", "near.yaml", "far.yaml", "--planner", "reference", "--out", "pair")
        self.open("pair/index.html", ready="table")
        self.assertIn("median 1.5, worst 1 m", self.one(".spreads").text)

    def test_a_comparison_switches_between_runs(self):
        hairpin("compare", EXAMPLE, "--planner", "lattice,reference", "--out", "both", status=1)
        self.open("both/report.html")
        self.assertEqual(self.texts(".verdict"), ["Goal reached", "Timed out"])
        self.all("[name=run]")[1].click()
        self.assertIn("Timed out", self.one(".events").text)

    def test_a_run_that_never_starts_still_shows(self):
        hairpin("drive", EXAMPLE, "--start", "0,90,0", "--out", "never", status=1)
        self.open("never/report.html")
        self.assertEqual(self.one(".verdict").text, "Invalid start")

    def test_charts_show_their_last_values(self):
        self.open("charts.html", ready="output small")
        self.assertEqual([text.strip() for text in self.texts("output")], ["mean 2.5", "best 1.25"])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
