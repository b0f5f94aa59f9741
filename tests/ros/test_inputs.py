"""Bad messages and parameters get a reason, and never end the node."""

import math
import subprocess
from functools import partial

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from hairpin_msgs.msg import Light, Lights, TrackedObject, TrackedObjects
from nav_msgs.msg import Path
from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters, SetParameters
from rclpy.parameter import Parameter
from robot import LATCHED, PATIENCE, Build, Robot, grid_message, hall, link, pose
from std_msgs.msg import Header


def spoilt(message, **changes):
    """`info__width=3` sets message.info.width."""
    for path, value in changes.items():
        *parents, name = path.split("__")
        part = message
        for parent in parents:
            part = getattr(part, parent)
        setattr(part, name, value)
    return message


def bad_messages(robot):
    """The topic, a function that makes the message, and a part of the reason."""

    def grid(**changes):
        return lambda: spoilt(grid_message(np.zeros((20, 20))), **changes)

    def made(make, **changes):
        return lambda: spoilt(make(), **changes)

    def path(*points, frame=""):
        poses = [PoseStamped(header=Header(frame_id=frame), pose=pose(*it, 0)) for it in points]
        return partial(Path, header=Header(frame_id="map"), poses=poses)

    def goal():
        return PoseStamped(header=Header(frame_id="map"), pose=pose(5, 5, 0))

    for topic in "map", "costmap":
        yield topic, grid(info__width=21), "21 by 20 cells, but its data has 400"
        yield topic, grid(info__width=2**31 + 10, info__height=40), "its data has 400"
        yield topic, grid(info__width=0, info__height=0, data=[]), "0 by 0"
        yield topic, grid(info__resolution=math.nan), "resolution"
        yield topic, grid(info__resolution=-1.0), "resolution"
        yield topic, grid(info__origin__position__x=math.inf), "not finite"
        yield topic, grid(header__frame_id="mars"), "mars"
    yield "scan", made(robot.scan, angle_increment=math.nan), "angles"
    yield "scan", made(robot.scan, ranges=[]), "angles"
    yield "scan", made(robot.scan, time_increment=math.inf), "stamp"
    yield "scan", made(robot.scan, header__stamp__sec=3), "much older"
    yield "scan", made(robot.scan, header__frame_id="x" * 5000), "name"
    yield "odom", made(robot.odometry, twist__twist__linear__x=math.nan), "twist"
    yield "odom", made(robot.odometry, pose__pose__orientation__w=3.0), "quaternion"
    yield "odom", made(robot.odometry, header__frame_id="other"), "is now from other"
    yield "odom", made(robot.odometry, header__stamp__sec=2**31 - 1), "future"
    yield "pose", partial(PoseWithCovarianceStamped, header=Header(frame_id="odom")), "not in map"
    yield "/tf", partial(link, Header(frame_id="map"), "odom", pose(math.nan, 0, 0)), "not finite"
    yield "goal_pose", made(goal, pose__orientation__w=0.0), "quaternion"
    yield "goal_pose", made(goal, header__frame_id=""), "name"
    yield "goal_pose", made(goal, pose__position__x=-50.0), "outside the map"
    yield "path", path(), "two poses"
    yield "path", path((5, 5), (math.nan, 5)), "finite"
    yield "path", path((5, 5), (6, 5), frame="odom"), "not in the path's frame"
    yield "lights", partial(Lights, lights=[Light(name="none")]), "no light 'none'"
    yield "lights", partial(Lights, lights=[Light(index=-7, color=200)]), "no light -7"
    yield "obstacles", partial(TrackedObjects, header=Header(frame_id="mars")), "mars"


def test_malformed_messages_are_refused_with_the_reason_while_it_drives(set_up):
    robot = set_up(Build(localiser="tf"), speed=0.3, obstacles_timeout=0)
    robot.send_goal(27, 7.5, 0)
    robot.drive_until(lambda: robot.speed > 0.25, 10)
    robot.track.clear()
    for topic, make, reason in bad_messages(robot):
        count = int(robot.status["refusals"])
        for _ in range(PATIENCE):  # a sensor's topic may lose a message
            robot.send(topic, make())
            robot.wait(lambda count=count: int(robot.status["refusals"]) > count, patience=1)
            if int(robot.status["refusals"]) > count:
                break
        assert robot.status["last_refusal"].startswith(f"{topic} was refused")
        assert reason in robot.status["last_refusal"]
        robot.drive(0.1)
    assert min(at[3] for at in robot.track) > 0.2

    for child, parent in ("a", "b"), ("b", "a"):
        robot.send("/tf", link(Header(frame_id=parent), child, pose(1, 0, 0)))
    robot.drive(0.1)
    robot.send_goal(1, 1, 0, frame="a")
    robot.drive_until(lambda: "from the frame map to a" in robot.status["last_refusal"], 10)

    odd = [TrackedObject(id=9, type=77, pose=pose(math.nan, 0, 0), length=-1.0)]
    robot.each_scan = lambda: robot.send(
        "obstacles", TrackedObjects(header=robot.header("map"), objects=odd)
    )
    robot.drive_until(lambda: robot.status["fault"] == "bad_obstacle" and robot.speed == 0, 10)
    odd.clear()
    robot.drive_until(lambda: robot.speed > 0.25, 10)


def test_it_does_not_drive_by_odometry_that_nothing_places_on_the_map(launch):
    robot = Robot(hall(), (3, 7.5, 0), Build(localiser="none"))
    launch("pilot", {"use_sim_time": True, "vehicle.name": "f1tenth"})
    robot.send("map", grid_message(robot.cells), LATCHED)
    robot.send_goal(10, 7.5, 0)
    robot.drive_until(lambda: "set map_frame to odom" in robot.status["message"], 60)
    robot.drive(1)
    assert not any(at[3] for at in robot.track)
    robot.close()


def test_parameters_are_listed_read_and_changed(set_up):
    robot = set_up(**{"drive.decel": 1.25, "vehicle.max_reverse": 2, "pilot.vector": "plain"})

    def change(name, value):
        parameters = [Parameter(name, value=value).to_parameter_msg()]
        return robot.call("hairpin/set_parameters", SetParameters, parameters=parameters).results[0]

    def get(*names):
        return robot.call("hairpin/get_parameters", GetParameters, names=names).values

    names = robot.call("hairpin/list_parameters", ListParameters).result.names
    assert {"speed", "use_sim_time", "vehicle.mass", "route.margin"} < set(names)
    assert all(value.type for value in get(*names))
    decel, reverse, length, vector = get(
        "drive.decel", "vehicle.max_reverse", "vehicle.length", "pilot.vector"
    )
    assert (decel.double_value, reverse.double_value, length.double_value) == (1.25, 2, 0.58)
    assert vector.string_value == "plain"
    described = robot.call("hairpin/describe_parameters", DescribeParameters, names=["map_frame"])
    assert described.descriptors[0].read_only

    robot.send_goal(27, 7.5, 0)
    robot.drive_until(lambda: robot.speed > 1.4, 10)
    assert change("speed", 0.6).successful
    assert change("drive.decel", 2.0).successful
    assert get("drive.decel")[0].double_value == 2
    robot.drive(3)
    assert robot.speed == pytest.approx(0.6, abs=0.05)
    assert "when the node starts" in change("vehicle.length", 1.0).reason
    assert "pilot.max_obstacles" in change("pilot.max_obstacles", 7).reason
    assert "drive.decel" in change("drive.decl", 1.0).reason
    assert not change("drive.decel", -1.0).successful
    assert not change("speed", "fast").successful


@pytest.mark.parametrize(
    ("parameters", "reason"),
    [
        ({"drive.decl": 2}, "drive.decel"),
        ({"vehicle.length": -1}, "length"),
        ({"planner": "magic"}, "lattice"),
        ({"speed": "fast"}, "speed must be a number"),
        ({"map_file": "nowhere.xml"}, "nowhere.xml"),
    ],
)
def test_a_bad_parameter_ends_the_start_with_the_reason(launch, parameters, reason):
    process = launch("pilot", parameters, stderr=subprocess.PIPE)
    assert reason in process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 2
