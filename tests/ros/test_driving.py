"""The node drives the robot, over topics alone."""

import math
import signal
import subprocess

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped
from hairpin_msgs.msg import Light, Lights, TrackedObject, TrackedObjects
from nav_msgs.msg import Path
from robot import AXLE_TO_CENTER, LENGTH, PATIENCE, Build, block, grid_message, hall, pose
from std_msgs.msg import Header
from std_srvs.srv import SetBool
from visualization_msgs.msg import Marker, MarkerArray


def depot(root):
    """Nav2's map, as its map server would send it."""
    path = root / "build/data/ros-maps/nav2/depot.pgm"
    if not path.exists():
        pytest.skip("Nav2's maps are not there")
    _, size, _, pixels = path.read_bytes().split(b"\n", 3)
    columns, rows = map(int, size.split())
    darkness = 1 - np.frombuffer(pixels, np.uint8).reshape(rows, columns)[::-1] / 255
    return np.where(darkness > 0.65, 100, np.where(darkness < 0.25, 0, -1))


def follow_path(robot):
    """A half turn to the left from (3, 7.5), then a wave between the pillars."""
    turn = np.linspace(0, math.pi, 30)
    along = np.linspace(3.2, 13, 60)
    x = np.r_[3 - 1.2 * np.sin(turn), along]
    y = np.r_[6.3 + 1.2 * np.cos(turn), 6.1 - np.cos((along - 3) * math.tau / 10)]
    poses = [PoseStamped(pose=pose(*point, 0)) for point in zip(x, y, strict=True)]
    robot.send("path", Path(header=Header(frame_id="map"), poses=poses))
    robot.track.clear()
    robot.drive_until(lambda: robot.center[0] > 12 and robot.speed == 0, 40)
    assert robot.center[0] == pytest.approx(13, abs=0.5)
    fine = np.linspace(0, len(x) - 1, 2000)
    line = np.interp(fine, range(len(x)), x + 1j * y)
    assert max(abs(line - complex(*at[1:3])).min() for at in robot.track) < 0.25


@pytest.mark.parametrize(
    ("world", "build"),
    [
        ("depot", Build(base=AXLE_TO_CENTER, listens_to="stamped twist")),
        ("depot", Build(localiser="tf", delay=0.1)),
        ("hall", Build(localiser="pose", delay=0.1, listens_to="twist")),
    ],
    ids=["plain", "tf-jump-delay", "pose-jump-delay"],
)
def test_a_tour(set_up, root, world, build):
    robot = set_up(build, depot(root) if world == "depot" else hall(), (3, 11.5, 0))
    robot.drive(1)
    assert not any(at[3] for at in robot.track), "it has no goal yet"

    robot.drive_to(11, 11.5, 0)  # behind a pillar

    robot.error[1] = 0.3 * bool(build.localiser)
    robot.send_goal(27, 7, 0)
    robot.drive_until(lambda: robot.base[0] > 14, 15)
    assert robot.speed > 1
    robot.drive_to(12, 7.5, math.pi)
    assert max(at[1] for at in robot.track) < 20

    block(robot.cells, 7.5, 7.5, 0.8, 1.2)  # only the scan shows it
    robot.send_goal(3, 7.5, math.pi)
    robot.drive_until(lambda: robot.base[0] < 10, 15)
    robot.error[1] = 0  # a jump at speed, on the way to the box
    robot.drive_to(3, 7.5, math.pi)

    block(robot.cells, 7.5, 7.5, 0.8, 1.2, 0)
    follow_path(robot)

    robot.send_goal(27, 7, 0)
    robot.drive_until(lambda: robot.speed > 1.4, 10)
    robot.sends_odometry = False
    robot.drive(1.3)
    assert robot.speed == 0
    robot.drive_until(lambda: "odom has stopped" in robot.status["message"], 5)
    robot.sends_odometry = True
    robot.drive_until(lambda: robot.speed > 1, 5)


def set_off(robot):
    robot.send_goal(27, 7.5, 0)
    robot.drive_until(lambda: robot.speed > 1.4, 10)


def test_it_brakes_while_the_scan_is_silent(set_up):
    robot = set_up()
    set_off(robot)
    robot.sends_scans = False
    robot.drive(1.5)
    assert robot.speed == 0
    robot.drive_until(lambda: "no usable scan" in robot.status["message"], 5)
    robot.sends_scans = True
    robot.drive_until(lambda: robot.speed > 1, 5)


def test_it_commands_a_stop_when_it_ends_and_its_log_replays(set_up, root, tmp_path):
    robot = set_up(log_file=tmp_path / "drive.hplog")
    robot.send_goal(7.6, 4, 0)  # in a pillar, which must leave nothing in the log
    robot.drive_until(lambda: "goal_pose was refused" in robot.status["last_refusal"], 60)
    set_off(robot)
    robot.process.send_signal(signal.SIGTERM)
    robot.wait(lambda: robot.command[0] == 0 == robot.last["cmd_vel"].twist.linear.x, "a stop")
    assert robot.process.wait(PATIENCE) == 0
    command = [root / "build/hairpin", "replay", tmp_path / "drive.hplog"]
    replay = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "commands are as logged" in replay.stdout


def test_disengaged_it_is_silent_and_then_takes_over(set_up):
    robot = set_up()
    set_off(robot)
    assert robot.call("engage", SetBool, data=False).success
    robot.drive(0.3, by_hand=(1, 0))
    last = robot.last["drive"]
    assert last.drive.speed == 0
    robot.drive(1, by_hand=(1, 0.1))
    assert robot.last["drive"] is last
    assert robot.status["state"] == "disengaged"
    assert robot.call("engage", SetBool, data=True).success
    robot.wait(lambda: robot.step((1, 0)) or robot.last["drive"] is not last, "a command")
    robot.track.clear()
    robot.drive(2)
    assert min(at[3] for at in robot.track) > 0.8
    robot.drive_to(14, 8, 0)


def test_it_goes_round_what_only_the_costmap_shows_and_draws_its_reasons(set_up):
    robot = set_up(Build(localiser="tf"), scan_timeout=0)
    robot.listen("markers", MarkerArray)
    robot.sends_scans = False
    block(robot.cells, 7, 7.5, 0.6, 1.6)
    x, y, turn = robot.odom
    east, north = 4 - x, 5 - y
    cos, sin = math.cos(turn), math.sin(turn)
    corner = (cos * east + sin * north, cos * north - sin * east, -turn)
    window = grid_message(robot.cells[100:200, 80:180], "odom", corner)
    robot.each_scan = lambda: robot.send("costmap", window)
    robot.drive(0.5)
    robot.drive_to(11, 7.5, 0)
    first, *drawn = robot.last["markers"].markers
    assert first.action == Marker.DELETEALL
    assert len({marker.ns for marker in drawn if marker.points}) > 1
    body = next(marker for marker in drawn if marker.ns == "body")
    assert np.mean([(it.x, it.y) for it in body.points], 0) == pytest.approx(robot.center, abs=0.1)


ROAD = """format_version: 1
lights: [{name: works, phases: [green: 60]}]
lanelets:
  - {name: before, center: [[1, 7.5], [12, 7.5]], width: 0.8, successors: [after], lights: [works]}
  - {name: after, center: [[12, 7.5], [29, 7.5]], width: 0.8}
ego: {lanelet: before, s: 2}
goal: {lanelet: after}
"""


def test_on_a_road_map_it_waits_for_a_light_and_for_a_car(set_up, tmp_path):
    (tmp_path / "road.yaml").write_text(ROAD)
    robot = set_up(map_file=tmp_path / "road.yaml")
    light = Light(name="works", color=Light.RED)
    cars = [TrackedObject(id=1, type=TrackedObject.CAR, length=0.6, width=0.3)]

    def perceive():
        for car in cars:
            car.pose = pose(18 - robot.base[0], 7.5 - robot.base[1], 0)
        robot.send("lights", Lights(lights=[light]))
        robot.send("obstacles", TrackedObjects(header=robot.header("base_link"), objects=cars))

    robot.each_scan = perceive
    robot.send_goal(24, 7.5, 0)
    robot.drive(20)
    assert 7 < robot.center[0] < 12 - LENGTH / 2
    light.color = Light.GREEN
    robot.drive(15)
    assert 13 < robot.center[0] < 17.7 - LENGTH / 2
    cars.clear()
    robot.drive_until(lambda: robot.status["state"] == "arrived" and robot.speed == 0, 20)
    assert robot.base[0] == pytest.approx(24, abs=0.3)
