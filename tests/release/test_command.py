"""A release's command lines and stored files, with today's command. It needs `make`."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

STORED = Path(__file__).parent / "6131571/stored"
RUN_OPTIONS = (
    "--policy trained.policy --vehicle bmw320i --plant dynamic --prediction lane --start 1,0,0"
    " --goal 35,3 --speed 6 --config settings.yaml --set drive.accel=2 --seed 4"
)


@pytest.fixture
def hairpin(root, tmp_path):
    """Runs the command in a copy of the stored files."""
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    shutil.copy(root / "examples/overtake.xml", tmp_path)

    def hairpin(line, status=0):
        command = [root / "build/hairpin", *line.split()]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout

    return hairpin


@pytest.mark.parametrize(
    "line, status, printed",
    [
        (f"drive path.csv {RUN_OPTIONS} --planner lattice --svg a.svg --json", 0, '"pql-fpc"'),
        (f"batch path.csv {RUN_OPTIONS} --jobs 2 --traffic --reports all --out b", 0, "goal"),
        (f"compare path.csv {RUN_OPTIONS} --planner auto,field --out c --json", 0, '"field"'),
        (f"inspect path.csv {RUN_OPTIONS} --planner auto --tracker pql-fpc", 0, "route"),
        ("drive path.csv --vehicle vehicle.yaml --tracker pure-pursuit --json", 0, '"custom"'),
        ("drive yard.yaml --planner freespace --json", 0, '"outcome": "goal"'),
        ("drive path.csv --set sim.max_duration=1 --json", 1, '"outcome": "timeout"'),
        ("drive yard.yaml --start 22,6,0 --json", 1, '"outcome": "invalid_start"'),
        ("drive overtake.xml --problem 987654", 2, ""),
        ("drive missing.xml", 2, ""),
        ("drive path.csv --planner none", 2, ""),
        ("route grid.map --start 0.5,0.5 --goal 5.5,3.5 --radius 0", 0, "x,y,yaw,distance,curv"),
        ("route grid.map --queries grid.scen --search astar", 0, "found,expansions\n0,5,"),
        ("train path.csv --out a.policy --no-report --set train.max_episodes=5 --seed 1", 0, ""),
        ("settings lattice --markdown", 0, "layers"),
    ],
)
def test_command_line(hairpin, line, status, printed):
    assert printed in hairpin(line, status)


def test_every_method_and_vehicle_keeps_its_name(hairpin):
    planners = "auto,lattice,highway,lane-change,field,freespace,reference"
    trackers = "ff-fb,mpc-kinematic,mpc-dynamic,pql-fpc,pure-pursuit,ideal"
    for option, names in ("planner", planners), ("tracker", trackers):
        runs = json.loads(hairpin(f"compare path.csv --{option} {names} --json"))
        assert [run[option] for run in runs] == names.split(",")
    for name in "bmw320i", "escort", "vanagon", "sedan", "f1tenth":
        assert json.loads(hairpin(f"drive path.csv --vehicle {name} --json"))["vehicle"] == name


def flat(tree):
    pairs = {k: v.items() if isinstance(v, dict) else [("", v)] for k, v in tree.items()}
    return {f"{key}.{part}": value for key, items in pairs.items() for part, value in items}


def test_every_setting_is_kept(hairpin):
    old = flat(yaml.safe_load((STORED / "settings.yaml").read_text()))
    assert old.keys() <= flat(yaml.safe_load(hairpin("settings --yaml"))).keys()


def test_a_scenario_is_read_whole(hairpin):
    printed = hairpin("inspect road.yaml")
    for line in (STORED / "road.txt").read_text().splitlines():
        assert " ".join(line.split()) in " ".join(printed.split())


def test_results_keep_their_fields_and_columns(hairpin, tmp_path):
    hairpin("batch road.yaml yard.yaml --traffic --out results")
    for old_file in (STORED / "results").rglob("*.*"):
        old, new = old_file.read_text(), (tmp_path / old_file.relative_to(STORED)).read_text()
        assert new != old
        if old_file.suffix == ".csv":
            columns = old.splitlines()[0].split(",")
            assert new.splitlines()[0].split(",")[: len(columns)] == columns
            continue
        old, new = flat(json.loads(old)), flat(json.loads(new))
        assert {key: type(new[key]) for key in old} == {key: type(old[key]) for key in old}
        same = "format_version scenario planner tracker vehicle plant prediction seed outcome"
        assert all(old[f"{key}."] == new[f"{key}."] for key in same.split())


def test_a_batch_passes_over_stored_results(hairpin, tmp_path):
    shutil.copytree(STORED / "results", tmp_path / "inputs/results")
    shutil.copy(STORED / "path.csv", tmp_path / "inputs")
    assert len(json.loads(hairpin("batch inputs --out again --json"))) == 1
