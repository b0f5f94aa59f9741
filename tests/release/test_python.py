"""A release's Python programs and sweep journal, with today's package."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from python_api import public_api

import hairpin

RELEASE = Path(__file__).parent / "6131571"
STORED = RELEASE / "stored"


def accepts(old, new):
    """Whether every call that fits the `old` parameters fits the `new`."""
    bare = [parameter.strip("*=") for parameter in new]
    for place, parameter in enumerate(old):
        name = parameter.strip("*=")
        if name not in bare or (
            parameter.endswith("=") and not new[bare.index(name)].endswith("=")
        ):
            return False
        if not parameter.startswith("*") and not (
            bare.index(name) == place and new[place][0] != "*"
        ):
            return False
    known = {parameter.strip("*=") for parameter in old}
    return all(p.endswith("=") or p.strip("*") in known for p in new)


def test_every_name_and_parameter_is_kept():
    old, new = json.loads((RELEASE / "python_api.json").read_text()), public_api()
    assert [name for name in old if name not in new or not accepts(old[name], new[name])] == []


def test_a_changed_signature_is_found():
    old = ["a", "b=", "*c="]
    assert accepts(old, ["a", "b=", "d=", "*c=", "*e="])
    for new in (
        ["a", "d=", "b=", "*c="],
        ["a", "b", "*c="],
        ["a", "*b=", "*c="],
        [*old, "*d"],
        ["a"],
    ):
        assert not accepts(old, new)


def test_drive(tmp_path):
    run = hairpin.drive(
        STORED / "path.csv",
        planner="reference",
        vehicle=STORED / "vehicle.yaml",
        config=STORED / "settings.yaml",
        settings={"drive.accel": 2},
        speed=6,
    )
    assert run.outcome == "goal" and run.summary["planner"] == "reference"
    assert run.trajectory["speed"].max() == pytest.approx(6, abs=0.5)
    assert run.events[-1].kind == "goal" and len(run.cycles) == run.summary["cycles"]
    assert "<html" in run.report() and "<svg" in run.svg()
    run.write(tmp_path)
    assert json.loads((tmp_path / "summary.json").read_text()) == run.summary
    with pytest.raises(hairpin.InputError):
        hairpin.drive(tmp_path / "missing.xml")


def test_step_by_step():
    road = hairpin.Road([(0, 0), (500, 0)], left_width=1.75, right_width=1.75, lanes=1)
    state = hairpin.State(x=10, speed=12)
    pilot = hairpin.Pilot(hairpin.Map(road=road), start=state, speed=12)
    pilot.step(state, [[1, 50, 0, 0, 0, 4.5, 1.8]])
    assert (pilot.status.source, pilot.status.fault) == ("planner", "none")
    assert pilot.trajectory["x"].max() < 50 - 4.5 and pilot.trajectory["speed"][-1] < 12
    tracker = hairpin.Tracker("mpc-dynamic", vehicle=hairpin.Vehicle("sedan", mass=1500))
    assert tracker.step(hairpin.State(x=10, y=0.5, speed=12), pilot.trajectory).steer < 0


def test_route():
    cells = np.zeros((100, 200), dtype=bool)
    cells[:80, 100] = True
    yard = hairpin.Map(grid=hairpin.Grid(cells, resolution=0.1))
    points = hairpin.route(yard, (2, 2), (18, 2), vehicle="f1tenth")
    assert points["y"].max() > 8 and 20 < points["distance"][-1] < 24


def test_a_sweep_resumes_from_the_journal(tmp_path):
    journal = Path(shutil.copy(STORED / "sweep.jsonl", tmp_path))
    before = journal.read_text()
    stored = [json.loads(line)["summary"] for line in before.splitlines()[1:]]
    grid = {"tracker": ["ff-fb", "pure-pursuit", "ideal"], "drive.accel": [2]}
    table = hairpin.sweep(STORED / "path.csv", grid, seeds=1, journal=journal)
    assert list(table["outcome"]) == ["goal"] * 3
    assert journal.read_text().startswith(before)
    # A journal's runs are reused only by the version that drove them.
    reused = {summary["plan_ms"]["mean"] for summary in stored} & set(table["plan_ms_mean"])
    assert len(reused) == (2 if stored[0]["hairpin_version"] == hairpin.__version__ else 0)
    table.to_csv(tmp_path / "sweep.csv")
    assert len((tmp_path / "sweep.csv").read_text().splitlines()) == 4
