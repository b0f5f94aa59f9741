import signal
import socket
import subprocess
from pathlib import Path

import pytest
import rclpy
from robot import AXLE_TO_LIDAR, LATCHED, PATIENCE, Build, Link, Robot, grid_message, hall

PROGRAMS = Path(__file__).resolve().parents[2] / "build/ros/install/lib/hairpin_ros"


@pytest.fixture(scope="session", autouse=True)
def ros():
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        pytest.exit("These tests need a network of their own: use `make test-ros`", 2)
    rclpy.init()
    yield
    rclpy.shutdown()


@pytest.fixture
def launch():
    """Starts a node. Unless the test has waited for it, it must then end cleanly on SIGINT."""
    started = []

    def launch(program, parameters, *arguments, **options):
        given = [part for item in parameters.items() for part in ("-p", "{}:={}".format(*item))]
        command = [PROGRAMS / program, "--ros-args", *arguments, *given]
        started.append(subprocess.Popen(command, text=True, **options))
        return started[-1]

    yield launch
    running = [process for process in started if process.returncode is None]
    for process in running:
        process.send_signal(signal.SIGINT)
    try:
        assert [process.wait(PATIENCE) for process in running] == [0] * len(running)
    finally:
        for process in running:
            process.kill()


@pytest.fixture
def link():
    link = Link()
    yield link
    link.close()


@pytest.fixture
def set_up(launch):
    """Gives a robot that has met its node, and has sent it the map."""
    robots = []

    def set_up(build=None, cells=None, start=(3, 7.5, 0), **parameters):
        build = build or Build()
        given = {"vehicle.name": "f1tenth", "use_sim_time": True, "speed": 1.5, **parameters}
        if build.base:
            given["base_offset"] = 0
        if build.localiser == "pose":
            given |= {"scan_frame": "laser", "scan_x": AXLE_TO_LIDAR - build.base}
        if build.listens_to == "twist":
            given["stamped_twist"] = False
        robot = Robot(hall() if cells is None else cells, start, build)
        robots.append(robot)
        robot.process = launch("pilot", given)
        if build.localiser != "pose":
            robot.mount_lidar()
        if "map_file" not in given:
            robot.send("map", grid_message(robot.cells), LATCHED)
        robot.drive_until(lambda: robot.status["message"] == "waiting for a goal", 60)
        return robot

    yield set_up
    for robot in robots:
        robot.close()
