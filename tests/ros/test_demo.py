"""The two nodes together, in real time, with the files that the launch file gives them."""

import pytest
from nav_msgs.msg import Odometry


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
