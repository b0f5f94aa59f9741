"""The two nodes together, in real time, as the launch file and the manual start them."""

import shlex

import pytest
import yaml
from nav_msgs.msg import Odometry
from pages import DOCS, blocks


def test_the_simulated_car_drives_to_a_goal(launch, link, root):
    config = root / "build/ros/install/share/hairpin_ros/config"
    launch(
        "simulator", {"scenario": config / "yard.yaml"}, "--params-file", config / "hairpin.yaml"
    )
    launch("pilot", {}, "--params-file", config / "hairpin.yaml")
    link.listen("odom", Odometry)
    link.wait(lambda: link.status["message"] == "waiting for a goal", "the map and the odometry")
    link.send_goal(12, 4, 0)
    link.wait(lambda: link.status["state"] == "arrived", "the arrival", patience=90)
    at = link.last["odom"].pose.pose.position
    assert (at.x, at.y) == pytest.approx((12, 4), abs=0.15)


def test_the_manuals_robot_drives_to_its_goal(launch, link, root, tmp_path):
    """The wheels have no `ros2` command, so its `run` and `topic pub` are carried out here."""
    (tmp_path / "ros").symlink_to(root / "ros")
    commands = []
    for block in blocks(DOCS / "ros.md"):
        if block.file:
            (tmp_path / block.file).write_text(block.text)
        elif block.language == "sh":
            commands += map(shlex.split, block.text.replace("\\\n", " ").splitlines())
    for words in commands:
        if words[:3] == ["ros2", "run", "hairpin_ros"]:
            launch(words[3], {}, *words[4:], cwd=tmp_path)
    link.listen("odom", Odometry)
    link.wait(lambda: link.status["message"] == "waiting for a goal", "the map and the odometry")
    ((*_, topic, kind, text),) = (words for words in commands if words[1:3] == ["topic", "pub"])
    assert (topic, kind) == ("/goal_pose", "geometry_msgs/msg/PoseStamped")
    message = yaml.safe_load(text)
    goal = [message["pose"]["position"][axis] for axis in "xy"]
    link.send_goal(*goal, 0, message["header"]["frame_id"])
    link.wait(lambda: link.status["state"] == "arrived", "the arrival", patience=90)
    at = link.last["odom"].pose.pose.position
    assert [at.x, at.y] == pytest.approx(goal, abs=0.2)
