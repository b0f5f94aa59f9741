import pickle

import numpy as np
import pytest
from test_pilot import two_lanes

import hairpin


def test_a_dict_drives_as_its_file_does(tmp_path, monkeypatch, path_csv):
    monkeypatch.chdir(path_csv.parent)
    (tmp_path / "bend.yaml").write_text("format_version: 1\npath: bend.csv\nego: {speed: 3.5}\n")
    described = hairpin.drive({"path": "bend.csv", "ego": {"speed": np.float64(3.5)}})
    assert described.trajectory.tobytes() == hairpin.drive("bend.yaml").trajectory.tobytes()
    with pytest.raises(hairpin.InputError, match=r"^[^/]*'sped'"):
        hairpin.Scenario({"ego": {"sped": 3}})


def test_a_map_drives_with_a_start_or_within_a_dict():
    cells = np.zeros((60, 120))
    cells[:40, 60] = 1
    yard = hairpin.Map(grid=hairpin.Grid(cells, 0.1))
    run = hairpin.drive(yard, start=(2, 2, 0), goal=(10, 2), vehicle="f1tenth")
    assert run.outcome == "goal" and run.trajectory["y"].max() > 4
    with pytest.raises(hairpin.InputError, match="start"):
        hairpin.drive(yard)
    parked = {"x": 60, "y": -1.75, "type": "fixed"}
    run = hairpin.drive({"map": two_lanes(), "ego": {"x": 10, "y": -1.75}, "traffic": [parked]})
    assert run.outcome == "goal" and run.summary["lane_changes"] >= 1


def test_a_run_can_be_pickled(overtake, tmp_path):
    run = hairpin.drive(overtake)
    stored = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(run))))
    assert isinstance(stored, hairpin.Run) and repr(stored) == repr(run)
    assert stored.trajectory.tobytes() == run.trajectory.tobytes() and stored.events == run.events
    assert (stored.report(), stored.svg()) == (run.report(), run.svg())
    run.write(tmp_path / "a")
    stored.write(tmp_path / "b")
    a, b = ({path.name: path.read_bytes() for path in (tmp_path / n).iterdir()} for n in "ab")
    assert a == b


def test_a_scenario_scripts_changes(root):
    run = hairpin.drive(root / "examples/freespace/unknown-yard.yaml")
    assert run.outcome == "goal" and run.summary["fallback_cycles"] == 0
    last = run.trajectory[-1]
    assert np.hypot(last["x"] - 105, last["y"] - 60) < 0.6
    assert run.trajectory["speed"][run.trajectory["t"] > 30].max() < 3.1

    road = {"road": {"segments": [{"straight": 500}]}, "ego": {"s": 5, "speed": 10}, "duration": 12}
    changes = [
        {"time": 1, "settings": {"pilot.max_obstacles": 9}},
        {"time": 2, "engage": False, "accel": -2},
        {"time": 5, "engage": True, "settings": {"drive": {"accel": 0.5}}},
    ]
    run = hairpin.drive(road | {"changes": changes}, planner="reference")
    assert [e.kind for e in run.events if "change" in e.kind] == ["change refused"] + ["change"] * 3
    assert run.trajectory["speed"].min() == pytest.approx(4, abs=0.7)
    assert run.trajectory["accel"].max() < 1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ([{"time": 1}], "something to change"),
        ([{"time": 2, "cruise_speed": 1}, {"time": 1, "cruise_speed": 2}], "order of time"),
        ([{"time": 1, "accel": 1}], "engage: false"),
        ([{"time": 1, "settings": {"sensor.range": 5}}], "simulator's"),
        ([{"time": 1, "vias": [[1, 2]]}], "needs a goal or a path"),
    ],
)
def test_a_bad_change_is_named(changes, cause):
    with pytest.raises(hairpin.InputError, match=cause):
        hairpin.Scenario({"path": [[0, 0], [50, 0]], "changes": changes})
