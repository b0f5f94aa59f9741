import copy
import gc
import html
import json
import pickle
import re
import signal
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import hairpin

COMMAND = Path(sys.executable).with_name("hairpin")


@pytest.fixture
def endless(tmp_path):
    """Takes many seconds to drive."""
    path = tmp_path / "endless.csv"
    path.write_text("x,y\n0,0\n7000,0\n")
    return {"input": path, "speed": 1}


def test_it_gives_what_the_command_does(overtake, run, tmp_path):
    options = ["--plant", "dynamic", "--speed", "14", "--seed", "3", "--set", "drive.accel=1.25"]
    printed = json.loads(
        run(COMMAND, "drive", overtake, *options, "--json", "--out", tmp_path / "c")
    )
    ours = hairpin.drive(
        overtake,
        plant="dynamic",
        speed=14,
        seed=3,
        settings={"drive.accel": np.float64(1.25)},
        out=tmp_path / "py",
    )
    assert ours.outcome == ours.events[-1].kind == "goal"
    assert {key for key in printed if printed[key] != ours.summary[key]} <= {
        "plan_ms",
        "control_ms",
    }
    for name in "trajectory", "traffic":
        text = (tmp_path / f"c/{name}.csv").read_text()
        assert (tmp_path / f"py/{name}.csv").read_text() == text
        table = np.genfromtxt(text.splitlines(), delimiter=",", names=True)
        assert getattr(ours, name).dtype.names == table.dtype.names
        np.testing.assert_allclose(getattr(ours, name)["x"], table["x"], atol=1e-3)
    assert len(ours.cycles) == printed["cycles"]


def test_names_come_from_the_library(run):
    usage = run(COMMAND, "drive", "--help")
    for names in hairpin.planners(), hairpin.trackers(), hairpin.vehicles():
        assert len(names) > 1 and ", ".join(names) in usage
    assert run(COMMAND, "--version").split() == ["hairpin", hairpin.__version__]


def test_every_default_can_be_given_back(path_csv):
    defaults = {key: setting.default for key, setting in hairpin.settings().items()}
    assert defaults["guard.enabled"] is True and defaults["pilot.vector"] == "best"
    given, plain = hairpin.drive(path_csv, settings=defaults), hairpin.drive(path_csv)
    assert given.trajectory.tobytes() == plain.trajectory.tobytes()


def test_start_goal_and_vehicle_take_effect(path_csv):
    slow = hairpin.Vehicle("sedan", max_accel=0.25)
    driven = hairpin.drive(path_csv, start=np.array([5, 0.5, 0.1]), goal=(30, 2), vehicle=slow)
    first, last = driven.trajectory[[0, -1]]
    assert (first["x"], first["y"], first["yaw"]) == (5, 0.5, 0.1)
    assert np.hypot(last["x"] - 30, last["y"] - 2) < 2.2
    assert 0.2 < driven.summary["max_accel_mps2"] < 0.251


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"planner": "latice"}, hairpin.ArgumentError, "lattice"),
        ({"settings": {"lattice.layer": 2}}, ValueError, "did you mean 'lattice.layers'"),
        ({"settings": {"lattice.layers": 99}}, ValueError, "from 1 to"),
        ({"vehicle": "none.yaml"}, hairpin.InputError, "none.yaml"),
        ({"start": (1,)}, ValueError, "the start must be"),
        ({"seed": -1}, ValueError, "the seed must be"),
        ({"planner": "lattice\0x"}, ValueError, "null"),
        ({"planer": "lattice"}, TypeError, "unknown option 'planer'"),
        ({"out": "/dev/null/run"}, hairpin.OutputError, "/dev/null"),
    ],
)
def test_failures_carry_the_message(path_csv, options, error, message):
    with pytest.raises(error, match=message):
        hairpin.drive(path_csv, **options)


def test_a_bad_file_is_named_with_its_line(path_csv):
    path_csv.write_text("x,y\n0,0\n1,oops\n")
    with pytest.raises(hairpin.InputError, match=r"bend\.csv:3"):
        hairpin.drive(path_csv)


def test_results_outlive_what_made_them(path_csv):
    scenario = hairpin.Scenario(path_csv)
    driven = copy.copy(hairpin.drive(scenario))
    with pytest.raises(TypeError, match="pickled"):
        pickle.dumps(scenario)
    del scenario
    gc.collect()
    assert "<svg" in driven.svg()
    trajectory = driven.trajectory
    del driven
    gc.collect()
    assert trajectory["x"][-1] > 39


def test_a_notebook_gets_the_report_in_a_frame(path_csv):
    driven = hairpin.drive(path_csv)
    frame = driven._repr_html_()
    assert frame.startswith("<iframe") and frame.count("<") == 2
    assert html.unescape(frame.split('srcdoc="')[1].split('"')[0]) == driven.report()
    assert driven.report().startswith("<!DOCTYPE html>")


def test_other_threads_run_during_a_drive_and_can_interrupt_it(endless):
    def interrupt():
        # Had the drive kept the GIL, it would finish before this could.
        for _ in range(20):
            time.sleep(0.005)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    thread = threading.Thread(target=interrupt)
    started = time.process_time()
    with pytest.raises(KeyboardInterrupt):
        thread.start()
        hairpin.drive(**endless)
    signal.signal(signal.SIGINT, before)
    thread.join()
    assert time.process_time() - started < 10  # of the minute or so that the whole run takes


def test_the_manuals_examples_run(root, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(root / "examples")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL)
    names = {"numpy": np}
    exec("".join(blocks), names)  # noqa: S102
    assert names["run"].outcome == "goal" and set(names["table"]["outcome"]) == {"goal"}
    assert names["state"].x > 30 and names["pilot"].status.fallback_cycles == 0
