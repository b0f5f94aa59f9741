"""From odometry to command, through DDS and in real time: `make bench-ros`. See docs/ros.md."""

import signal
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np
import rclpy
from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from robot import CELL, LATCHED, STEP, Link, block, grid_message, pose, seconds, stamp
from std_msgs.msg import Header

PILOT = Path(__file__).resolve().parents[2] / "build/ros/install/lib/hairpin_ros/pilot"
SAMPLES = 1500


class Probe:
    """A vehicle that stands still, and times the answer to each of its odometry messages."""

    def __init__(self) -> None:
        self.link: Any = Link()
        self.link.listen("cmd_vel", TwistStamped)
        self.odometry = Odometry(header=Header(frame_id="map"), child_frame_id="base_link")
        self.odometry.pose.pose = pose(5, 5, 0)
        self.due = time.time()

    def step(self) -> tuple[float, float]:
        """Until the command's stamp, and until it is back in Python, in ms."""
        self.due = max(self.due + STEP, time.time())
        while (left := self.due - time.time()) > 0:
            self.link.executor.spin_once(timeout_sec=left)
        sent = time.time()
        self.odometry.header.stamp = stamp(sent)
        self.link.send("odom", self.odometry)
        last = self.link.last
        self.link.wait(lambda: "cmd_vel" in last and seconds(last["cmd_vel"]) > sent, "a command")
        return 1e3 * (seconds(last["cmd_vel"]) - sent), 1e3 * (time.time() - sent)

    def run_until(self, state: str) -> None:
        while self.link.status["state"] != state:
            self.step()

    def measure(self, state: str, goal: tuple[float, float, float]) -> None:
        times: list[tuple[float, float]] = []
        while len(times) < SAMPLES:
            self.link.send_goal(*goal)
            self.run_until(state)
            while self.link.status["state"] == state and len(times) < SAMPLES:
                times.append(self.step())
        median, high = np.percentile(times, [50, 99], axis=0)
        print(
            f"While {state}: median {median[0]:.2f} ms, 99th percentile {high[0]:.2f} ms; "
            f"back in Python {median[1]:.2f} and {high[1]:.2f} ms ({len(times)} messages)"
        )


def main() -> None:
    # A million cells. The goal in the corner has a way in that is too crooked for the vehicle.
    cells = np.zeros((round(50 / CELL),) * 2)
    block(cells, 45, 45, 10, 10)
    for corridor in (42, 45, 4, 0.6), (44, 46, 0.6, 2.6), (45, 47, 2.6, 0.6):
        block(cells, *corridor, 0)
    rclpy.init()
    with subprocess.Popen(
        [PILOT, "--ros-args", "-p", "vehicle.name:=f1tenth", "--log-level", "error"]
    ) as pilot:
        try:
            probe = Probe()
            probe.link.send("map", grid_message(cells), LATCHED)
            probe.measure("driving", (30, 20, 0))
            probe.measure("searching", (45.5, 47, np.pi))
        finally:
            pilot.send_signal(signal.SIGINT)


if __name__ == "__main__":
    main()
