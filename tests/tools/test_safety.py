"""The harness of tools/safety. It needs `make`."""

import math
import os
import tarfile
from dataclasses import replace
from pathlib import Path

import pytest
from safety import alks, families, ncap
from safety.__main__ import Driver, judge_member, judge_scene, read_rows
from safety.criteria import Criteria, stops_on_the_way
from safety.geometry import Box, distance
from safety.reference import collides, danger_time, is_avoidable
from safety.scene import EGO_LENGTH, FULL_BRAKING, START, Actor, Body, Road, Scene

CAR = Body("car", 4, 2)
BLIND = [
    "--planner",
    "reference",
    "--set",
    "guard.enabled=false",
    "--set",
    "sensor.known_obstacles=false",
]


@pytest.fixture
def driver(root, tmp_path):
    return Driver(str(root / "build/hairpin"), BLIND, tmp_path)


@pytest.fixture(scope="module")
def data(root, tmp_path_factory):
    archive = Path(root, os.environ.get("HAIRPIN_DATA", "../shared/data"), "safety-tests.tar.xz")
    if not archive.exists():
        pytest.skip("needs safety-tests.tar.xz")
    folder = tmp_path_factory.mktemp("data")
    with tarfile.open(archive) as files:
        files.extractall(folder)
    return folder / "safety-tests"


def stopped_car(gap):
    return Scene("stopped", "", Road(), 20, 8, Actor(CAR, START + EGO_LENGTH / 2 + gap + 2))


def test_distance_between_boxes():
    box = Box(0, 0, 0, 4, 2)
    assert distance(box, Box(7, 6, 0, 4, 2)) == pytest.approx(5)
    assert distance(box, Box(0, 0, math.pi / 2, 10, 1)) == 0
    assert distance(box, Box(0, 3, math.pi / 4, 2, 2)) == pytest.approx(2 - math.sqrt(2))


def test_avoidable_means_room_to_react_and_brake():
    needed = 20 * 0.3 + 20**2 / (2 * FULL_BRAKING)
    assert is_avoidable(stopped_car(needed + 0.1)) and not is_avoidable(stopped_car(needed - 0.1))


def test_the_danger_starts_when_it_is_in_sight():
    scene = stopped_car(100)
    leader = Actor(Body("truck", 12, 2.5), 40, speed=20, at=1, shift=3.5, over=2)
    assert danger_time(scene) == 0
    assert 1.3 < danger_time(replace(scene, others=[leader])) < 2.2


def test_only_an_avoidable_collision_fails(driver):
    assert judge_scene(driver, stopped_car(60)).faults[0].startswith("collision")
    verdict = judge_scene(driver, stopped_car(10))
    assert verdict.faults == [] and verdict.impact_speed == pytest.approx(20, abs=0.1)


def test_the_reference_moves_road_users_as_the_simulator_does(driver, tmp_path):
    road = Road(((40, 0, 0), (30, 0, 0.002), (300, 0.002, 0.002)), lanes=2, oncoming=1)
    actors = [
        Actor(CAR, 100, 2, speed=12, at=1, accel=2, to_speed=8, shift=-3.5, over=3),
        Actor(CAR, 250, 3, 0.3, speed=10),
        Actor(Body("pedestrian", 0.5, 0.5), pose=(50, -20, 2), at=2, accel=1, to_speed=1.4),
    ]
    scene = Scene("moves", "", road, 5, 6, actors[0], actors[1:])
    driver.run("batch", driver.write("moves.yaml", scene.text()), "--traffic", "--out", tmp_path)
    rows = read_rows(tmp_path / "moves/traffic.csv")
    assert len(rows) > 150
    for row in rows:
        box = actors[int(row["id"]) - 1].box(road, row["t"])
        assert math.hypot(box.x - row["x"], box.y - row["y"]) < 0.2
        assert math.remainder(box.yaw - row["yaw"], math.tau) == pytest.approx(0, abs=0.01)


def test_every_ncap_test_hits_a_vehicle_that_does_not_react(data, driver):
    scenes = list(ncap.scenes(data))
    assert len(scenes) == 270 and all(collides(scene, math.inf) for scene in scenes)
    for scene in {scene.group: scene for scene in scenes}.values():
        assert judge_scene(driver, scene).impact_speed, scene.name


def test_the_alks_sample_follows_its_seed(data):
    def names(count, seed):
        return [scene.name for scene in alks.scenes(data, count, seed)]

    assert len(set(names(40, 0))) == 40 and set(names(8, 0)) < set(names(40, 0))
    assert names(8, 0) != names(8, 1)


def test_a_blind_driver_fails_the_founding_cases(driver):
    empty_road = ("goal-in-bend", "pedestrian-crossing-swerves", "left-turn", "cyclist")
    for member in families.members(1, 0):
        if not member.name.startswith(empty_road):
            assert judge_member(driver, member).faults, member.name


def test_members_differ_and_follow_their_seed():
    texts = [member.text for member in families.members(5, 0)]
    assert len(set(texts)) == 65 and texts == [member.text for member in families.members(5, 0)]
    assert len(set(texts) & {member.text for member in families.members(5, 1)}) == 13


GOOD = {
    "outcome": "goal",
    "reason": "",
    "min_clearance_to_m": {"vehicle": 0.5, "cyclist": None, "pedestrian": 1.0},
    "max_decel_mps2": 4,
    "speed_mps": {"max": 10.2},
    "fallback_cycles": 0,
    "violations": {"red_light": 0},
}
PASSING = {"t": 1, "x": 0, "y": 0, "yaw": 0, "speed": 10, "line_offset": 0}
WALKER = {"t": 1, "x": 0, "y": 2.4, "yaw": 0, "length": 0.5, "width": 0.5, "type": 6}


@pytest.mark.parametrize(
    "summary, state, fault",
    [
        ({}, {"speed": 1}, None),
        ({}, {"y": -0.2}, None),
        ({}, {}, "margin"),
        ({"outcome": "timeout"}, {"speed": 1}, "timeout"),
        ({"min_clearance_to_m": {"fixed": 0.49}}, {"speed": 1}, "margin"),
        ({"min_clearance_to_m": {"cyclist": 0.99}}, {"speed": 1}, "margin"),
        ({"max_decel_mps2": 4.1}, {"speed": 1}, "braking"),
        ({"speed_mps": {"max": 10.4}}, {"speed": 1}, "speed"),
        ({"fallback_cycles": 1}, {"speed": 1}, "fallback"),
        ({"violations": {"red_light": 1}}, {"speed": 1}, "violation"),
        ({}, {"speed": 1, "line_offset": 1}, "lane"),
    ],
)
def test_each_criterion_can_fail(summary, state, fault):
    criteria = Criteria(10, keeps_lane=True, without_fallback=True)
    faults = criteria.faults(GOOD | summary, [PASSING | state], [WALKER])
    assert [text.split(":")[0] for text in faults] == [fault] * bool(fault)


def test_stops_count_only_on_the_way():
    speeds = [0, 5, 0, 0.2, 0, 1, 0, 5, 0]
    assert stops_on_the_way([{"speed": speed} for speed in speeds]) == 2
