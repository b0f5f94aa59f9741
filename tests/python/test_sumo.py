import csv
import ctypes
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import hairpin
from hairpin.sumo import _bridge

SUMO_HOME = Path(pytest.importorskip("sumo").SUMO_HOME)


def drive(net, out, *options):
    command = [sys.executable, "-m", "hairpin.sumo", net, "--out", out, "--jobs", "1", *options]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def grid(tmp_path_factory, run):
    path = tmp_path_factory.mktemp("sumo") / "grid.net.xml.gz"
    options = "--grid --grid.number 3 --grid.length 200 --tls.set B1 --no-turnarounds"
    walkways = "--sidewalks.guess --crossings.guess --default.junctions.radius 6"
    run(SUMO_HOME / "bin/netgenerate", *options.split(), *walkways.split(), "-o", path)
    return path


def test_sumos_driver_gives_the_files_of_a_batch_and_the_same_trip_alone(grid, tmp_path):
    options = ("--trips", "3", "--rate", "60", "--driver", "sumo", "--traffic")
    done = drive(grid, tmp_path / "all", *options, "--reports", "all")
    assert done.returncode == 0, done.stderr
    assert "3, 100.0%" in done.stdout
    results = rows_of(tmp_path / "all/results.csv")
    assert [row["planner"] for row in results] == ["sumo"] * 3
    assert all(350 < float(row["distance_m"]) < 1600 for row in results)
    assert all(row["violations_red_light"] == "0" for row in results)
    assert (tmp_path / "all/index.html").exists()
    assert (tmp_path / "all/trip-0002/report.html").exists()
    assert {row["type"] for row in rows_of(tmp_path / "all/trip-0002/traffic.csv")} == {"1", "6"}
    assert drive(grid, tmp_path / "one", *options, "--only", "2").returncode == 0
    path = "trip-0002/trajectory.csv"
    assert (tmp_path / "one" / path).read_bytes() == (tmp_path / "all" / path).read_bytes()


def test_hairpin_arrives_in_traffic(grid, tmp_path):
    trips = ("--trip=A0B0,C0C1", "--trip=A2A1,A0B0")
    done = drive(grid, tmp_path, *trips, "--rate", "20", "--cache", tmp_path / "cache")
    assert done.returncode == 0, done.stderr
    for trip in rows_of(tmp_path / "trips.csv"):
        assert trip["contacts_at_fault"] == trip["pavements"] == "0"
        assert 0.5 < float(trip["duration_s"]) / float(trip["sumo_duration_s"]) < 2
    first = rows_of(tmp_path / "trip-0001/trajectory.csv")[0]
    assert (float(first["t"]), float(first["speed"])) == (pytest.approx(120.1), 0)


def test_a_failed_trip_has_a_report_and_status_1(grid, tmp_path):
    routes = tmp_path / "parked.rou.xml"
    routes.write_text(
        '<routes><vehicle id="p" depart="0"><route edges="A0B0"/>'
        '<stop lane="A0B0_1" endPos="100" duration="9999"/></vehicle></routes>'
    )
    done = drive(grid, tmp_path, "--trip=A0B0,C0C1", "--routes", routes, "--planner", "reference")
    assert done.returncode == 1, done.stderr
    summary = json.loads((tmp_path / "trip-0001/summary.json").read_text())
    assert summary["outcome"] in ("collision", "timeout")
    assert (tmp_path / "trip-0001/report.html").exists()
    assert "1 more left out" in done.stdout  # SUMO's driver cannot pass it either


def test_the_lanes_beyond_a_dead_end_keep_their_rules(tmp_path):
    """The trip starts in a cul-de-sac at 20 km/h, and goes on along a main road."""
    net = SUMO_HOME / "tools/game/fkk_in/ingolstadt.net.xml.gz"
    done = drive(net, tmp_path, "--trip", "816461649,24890429#2", "--rate", "1")
    assert done.returncode == 0, done.stderr
    (row,) = rows_of(tmp_path / "results.csv")
    assert float(row["speed_mps_max"]) > 10
    assert row["violations_red_light"] == "0"


@pytest.mark.parametrize(
    ("net", "trip"),
    [
        ("A10KW/osm.net.xml", "240042192#0,5067107#2"),  # a tight corner just before the goal
        ("fkk_in/ingolstadt.net.xml.gz", "816461649,726514449"),  # a dead end
    ],
)
def test_a_place_that_needs_reversing_is_no_trap(tmp_path, net, trip):
    done = drive(SUMO_HOME / "tools/game" / net, tmp_path, "--trip", trip, "--rate", "1")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("limit", [13.9, 22])
def test_drivers_stop_for_a_body_across_their_lane_only_while_it_turns(grid, limit):
    import libsumo

    from hairpin.sumo._turning import Turning

    libsumo.start(["sumo", "-n", str(grid), "--step-length", str(_bridge.PERIOD), "--no-step-log"])
    try:
        libsumo.edge.setMaxSpeed("A0B0", limit)
        libsumo.route.add("r", ["A0B0", "B0C0"])
        libsumo.vehicle.add("car", "r", departSpeed="max")
        libsumo.simulationStep()
        y = libsumo.vehicle.getPosition("car")[1]
        turning = Turning("car", hairpin.Vehicle("bmw320i"))
        ego = hairpin.State(x=120, y=y + 2.5, yaw=np.pi / 2)
        assert not turning.start_step(ego)
        assert turning.start_step(hairpin.State(speed=-1))
        for _ in range(200):
            assert turning.start_step(ego)
            turning.slows(ego, "car", libsumo.vehicle.getSpeed("car"), 1.8)
            libsumo.simulationStep()
            assert libsumo.vehicle.getAcceleration("car") > -4
        assert 112 < libsumo.vehicle.getPosition("car")[0] < 117
        assert not turning.start_step(hairpin.State(speed=5))
        libsumo.simulationStep(25)
        assert libsumo.vehicle.getPosition("car")[0] > 125
    finally:
        libsumo.close()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--trip=A0B0,nowhere"], "no edge for cars called 'nowhere'"),
        (["--trips", "1", "--routes", "missing.xml"], "missing.xml: No such file"),
        (["--trips", "1", "--set", "drive.acel=1"], "did you mean"),
        (["--trips", "0"], "needs a whole number above 0"),
    ],
)
def test_bad_input_is_named(grid, tmp_path, options, message):
    done = drive(grid, tmp_path, *options)
    assert done.returncode == 2
    assert message in done.stderr


def test_the_bridge_matches_its_header(root, run):
    facts = [f"sizeof(hp_cosim_body) == {8 * _bridge.BODY_COLUMNS}"]
    for name, struct in (
        ("hp_cosim_exchange", _bridge.Exchange),
        ("hp_cosim_def", _bridge.Definition),
    ):
        facts.append(f"sizeof({name}) == {ctypes.sizeof(struct)}")
        facts += [
            f"offsetof({name}, {f}) == {getattr(struct, f).offset}" for f, _ in struct._fields_
        ]
    source = '#include "sim/cosim.h"\n' + "".join(f'_Static_assert({f}, "{f}");\n' for f in facts)
    includes = ("-I", root / "include", "-I", root / "src")
    run("cc", "-fsyntax-only", *includes, "-x", "c", "-", input=source)


# Scripted frames stand in for SUMO below, on a main road from the west and a minor one from the south.
CAR, WALKER = 1, 6
NORTH = np.pi / 2


def encounters(root, ego_at, other_at, *, kind=CAR, brakes=False, color=0):
    """Each function gives x, y, yaw and speed at a time. Gives the run's events, by kind."""
    network = hairpin.Scenario(root / "tests/io/seeds/net.xml/junction.net.xml")
    colors = (ctypes.c_uint8 * 2)(color, color)
    rows = np.zeros(_bridge.BODY_COLUMNS)

    def state(time):
        return hairpin.State(time=time, **dict(zip(("x", "y", "yaw", "speed"), ego_at(time))))

    def step(exchange):
        time = exchange.ego.time
        size = (4, 1.8) if kind == CAR else (0.3, 0.5)
        rows[:] = (7, kind, *other_at(time), -5 * brakes, *size, brakes)
        exchange.ego, exchange.colors = state(time), ctypes.addressof(colors)
        exchange.bodies, exchange.body_count = rows.ctypes.data, 1

    options = hairpin.RunOptions(settings={"sim.max_duration": 3})
    run = _bridge.drive(
        network, "t", state(0), [8], step, sumo_drives=True, options=options, seed=0
    )
    return {event.kind: event.reason for event in run.events}


def eastwards(x, speed, y=-1.65):
    return lambda time: (x + speed * time, y, 0, speed)


def northwards(y, speed, x=1.6):
    return lambda time: (x, y + speed * time, NORTH, speed)


@pytest.mark.parametrize(
    ("ego", "other", "kind", "fault"),
    [
        (eastwards(-40, 5), eastwards(-30, 1), CAR, "drove into it"),
        (eastwards(-30, 1), eastwards(-40, 5), CAR, None),
        (eastwards(-30, 1, y=-0.3), eastwards(-40, 5), CAR, "was out of its lane"),
        (eastwards(-30, 0), northwards(-4, 1, x=-30), WALKER, None),
        (northwards(-3.5, 0), eastwards(-15, 6), CAR, "did not have the right of way"),
        (eastwards(1, 0), northwards(-12, 4), CAR, None),
    ],
)
def test_a_contact_is_the_vehicles_fault_or_not(root, ego, other, kind, fault):
    events = encounters(root, ego, other, kind=kind)
    assert ("contact" in events, "contact at fault" in events) == (not fault, bool(fault))
    assert not fault or events["contact at fault"].endswith(fault)


def test_braking_is_forced_only_on_a_car_with_priority(root):
    assert "forced braking" in encounters(root, northwards(-3.5, 0), eastwards(-30, 3), brakes=True)
    assert "forced braking" not in encounters(
        root, eastwards(1, 0), northwards(-30, 3), brakes=True
    )


def test_red_lights_are_judged_by_the_colours_of_the_frames(root):
    green, red = 1, 3
    assert "red light" in encounters(root, eastwards(-15, 10), eastwards(40, 0), color=red)
    assert "red light" not in encounters(root, eastwards(-15, 10), eastwards(40, 0), color=green)
