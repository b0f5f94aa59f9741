"""Runs the commands and samples in README.md and docs/, and follows their links.

Usage: manual.py BUILD_FOLDER. The guides that need more than the command are followed by
test_guides.py, and by the tests of the Python package and of ROS.
"""

import json
import os
import re
import shlex
import shutil
import sys
import unittest
from functools import cache
from pathlib import Path

from pages import DOCS, FENCE, ROOT, blocks, follow, run_script

BUILD = Path(sys.argv.pop(1)).resolve()
WORK = BUILD / "scratch/manual"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
GUIDES = ["start.md", "own-map.md", "own-vehicle.md"]
OTHER_GUIDES = ["embedding.md", "python.md", "ros.md", "sumo.md"]

# What the other pages have their reader bring.
TRACK = "x,y,right_width,left_width\n0,0,4,4\n20,1,4,4\n40,4,4,4\n"
FILES = {
    "track.csv": TRACK,
    "depot.yaml": "image: map.pgm\nresolution: 0.5\norigin: [-5, -5, 0]\n",
    "arena.map": "type octile\nheight 2\nwidth 3\nmap\n...\n...\n",
    "arena.map.scen": "version 1\n0 arena.map 3 2 0 0 2 0 2\n",
    "map.pgm": "P2 80 80 255" + " 254" * 6400,
}
SCENARIO_HEAD = "format_version: 1\nego: {x: 5, y: 5}\ngoal: {x: 20, y: 5}\n"
# What the fragments of C take for granted.
C_CONTEXT = """const hp_plan_request *request = 0; hp_point *points = 0; int count = 0; bool blocked = 0;
float *s = 0, *d = 0, *speed = 0, *risk = 0; double cost = 0; hp_error error;
hp_vehicle vehicle; hp_state state; hp_trajectory trajectory; hp_obstacle *obstacles = 0;
int obstacle_count = 0;
hp_state measure(void); int fail(const char *); void send(double, double, bool);"""
# Only the public ones, since a reader has no others.
C_HEADERS = ["stdio.h", *(f"hairpin/{path.name}" for path in ROOT.glob("include/hairpin/*.h"))]


def samples(language):
    """Those that stand alone. The commands and the files of a guide are run in its own order."""
    for page in PAGES:
        for block in blocks(page):
            is_step = page.name in GUIDES + OTHER_GUIDES and (block.file or block.language == "sh")
            if block.language == language and not is_step:
                yield page.name, block.text


def prose(page):
    return FENCE.sub("", page.read_text())


def run(command):
    path = f"{WORK / 'build'}:{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "MAKEFLAGS": ""}
    return run_script(command, WORK, environment)


@cache
def help_of(command):
    return run(f"hairpin {command} --help").stdout


@cache
def make_targets():
    rules = run(f"make -C {shlex.quote(str(ROOT))} -pq .DEFAULT").stdout
    return set(re.findall(r"^([\w-]+):", rules, re.MULTILINE))


def setUpModule():
    shutil.rmtree(WORK, ignore_errors=True)
    (WORK / "build").mkdir(parents=True)
    for name, text in FILES.items():
        (WORK / name).write_text(text)
    (WORK / "build/hairpin").symlink_to(BUILD / "hairpin")
    shutil.copytree(ROOT / "examples", WORK / "examples")


class Manual(unittest.TestCase):
    def succeeds(self, command):
        result = run(command)
        self.assertEqual(result.returncode, 0, f"{command}\n{result.stdout}{result.stderr}")
        return result.stdout

    def check_names(self, line):
        program, *words = shlex.split(line, comments=True)
        if program == "make":
            self.assertLessEqual(
                {w for w in words if re.fullmatch(r"[a-z][\w-]*", w)}, make_targets()
            )
        elif words and words[0].islower():
            self.assertTrue(help_of(words[0]), f"no command {words[0]}")
            for option in re.findall(r"--[a-z-]+", " ".join(words)):
                self.assertRegex(help_of(words[0]), rf"{option}\b")

    def test_guides_can_be_followed_with_only_the_checkout(self):
        for name in GUIDES:
            with self.subTest(page=name):
                self.assertTrue(follow(DOCS / name, WORK / Path(name).stem, BUILD))
        # What the guide tells its reader to look for, when the tracker is tuned.
        tight, ringing, tuned, loose = (
            json.loads((WORK / f"own-vehicle/run-{time}/summary.json").read_text())
            for time in (0.21, 0.3, 0.4, 0.6)
        )
        rates = [run["steer_rate_radps"]["rms"] for run in (tight, ringing, tuned)]
        self.assertGreater(rates[0], 1.3 * rates[1])
        self.assertGreater(rates[1], 1.3 * rates[2])
        self.assertGreater(loose["lateral_error_m"]["rms"], tuned["lateral_error_m"]["rms"])

    def test_the_make_targets_of_guides_exist(self):
        for name in GUIDES + OTHER_GUIDES:
            for block in blocks(DOCS / name):
                for line in re.findall(r"^make .*", block.text, re.MULTILINE):
                    self.check_names(line)

    def test_the_index_lists_every_page(self):
        listed = set(re.findall(r"^\| \[.*?\]\((.*?)\)", prose(DOCS / "README.md"), re.MULTILINE))
        self.assertEqual(listed | {"README.md"}, {page.name for page in PAGES})

    def test_the_page_of_settings_is_what_the_command_writes(self):
        written = self.succeeds("hairpin settings --markdown")
        self.assertEqual((DOCS / "settings.md").read_text(), written)

    def test_commands_run(self):
        for page, text in samples("sh"):
            for line in text.replace("\\\n", " ").splitlines():
                words = shlex.split(line, comments=True)
                if not words or words[0] == "chromium":  # `make check-report` has the browser
                    continue
                with self.subTest(page=page, line=line):
                    synopsis = re.search(r"\bINPUT|\bMAP\b|\[[A-Z-]", line)
                    # Training takes minutes, and public data may not be there.
                    if words[0] == "make" or synopsis or re.search(r"hairpin train|/data/", line):
                        self.check_names(line)
                    else:
                        self.succeeds(line)

    def test_commands_and_files_in_the_prose_exist(self):
        for page in PAGES:
            for span in re.findall(r"`([^`]+)`", prose(page)):
                with self.subTest(page=page.name, span=span):
                    if re.match(r"(build/)?hairpin |make ", span):
                        self.check_names(span)
                    elif re.fullmatch(
                        r"(examples|src|tests|tools|bench|include)/[a-z_\d/.*-]+", span
                    ):
                        self.assertTrue(list(ROOT.glob(span)))

    def test_yaml_is_a_scenario_settings_or_a_vehicle(self):
        for page, text in samples("yaml"):
            with self.subTest(page=page, text=text):
                (WORK / "sample.yaml").write_text(text)
                option = re.search(r"# for (--\w+)", text)
                if option:
                    self.succeeds(f"hairpin drive track.csv {option[1]} sample.yaml")
                elif re.search(r"^(ego|road|path):", text, re.MULTILINE):
                    self.succeeds("hairpin drive sample.yaml")
                else:  # a ROS map, or a part of a scenario
                    head = "" if re.search("image:|format_version", text) else SCENARIO_HEAD
                    (WORK / "sample.yaml").write_text(head + text)
                    self.succeeds("hairpin inspect sample.yaml")

    def test_csv_drives(self):
        for page, text in samples("csv"):
            with self.subTest(page=page, text=text):
                (WORK / "sample.csv").write_text(text)
                self.succeeds("hairpin drive sample.csv")

    def test_c_compiles_and_a_whole_sample_runs(self):
        root, build = shlex.quote(str(ROOT)), shlex.quote(str(BUILD))
        compiler = f"cc -std=c11 -Werror -I{root}/include sample.c"
        libraries = "$(pkg-config --libs expat yaml-0.1 jansson libpng zlib) -lm -pthread"
        headers = "".join(f"#include <{name}>\n" for name in C_HEADERS)
        for page, text in samples("c"):
            with self.subTest(page=page, text=text):
                (WORK / "sample.c").write_text(
                    f"{headers}int main(void) {{{C_CONTEXT}{{\n{text}}}}}"
                )
                if "hp_run_create" in text:
                    self.succeeds(
                        f"{compiler} {build}/libhairpin-sim.a {build}/libhairpin.a {libraries}"
                    )
                    self.assertIn("goal", self.succeeds("./a.out"))
                else:
                    self.succeeds(f"{compiler} -fsyntax-only")

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for name, anchor in re.findall(r"\]\((?!\w+://)([^)#]*)#?([^)]*)\)", prose(page)):
                with self.subTest(page=page.name, link=f"{name}#{anchor}"):
                    target = page.parent / name if name else page
                    self.assertTrue(target.exists())
                    titles = (
                        re.findall(r"^#+ (.*)", prose(target), re.MULTILINE) if anchor else [""]
                    )
                    self.assertIn(
                        anchor,
                        [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles],
                    )


if __name__ == "__main__":
    unittest.main()
