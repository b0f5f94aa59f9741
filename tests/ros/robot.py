"""A 1:10 car with a lidar, on rclpy. It shares no code with Hairpin, and knows it only by its topics.

It keeps the simulated clock, and waits for the node at each step, so a busy machine slows a test
down and does not change it much.
"""

import math
import time
from collections import deque
from dataclasses import dataclass

import numpy as np
import rclpy
from ackermann_msgs.msg import AckermannDriveStamped
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import (
    Pose,
    PoseStamped,
    PoseWithCovarianceStamped,
    TransformStamped,
    Twist,
    TwistStamped,
)
from nav_msgs.msg import OccupancyGrid, Odometry, Path
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

LENGTH, WIDTH, WHEELBASE, AXLE_TO_CENTER = 0.58, 0.31, 0.3302, 0.17145
MAX_STEER, STEER_RATE, MOTOR_LAG = 0.4189, 3.2, 0.1
AXLE_TO_LIDAR, BEAMS, RANGE, FIELD_OF_VIEW = 0.27, 360, 8.0, 1.5 * math.pi
STEP, CELL = 0.02, 0.05
PATIENCE = 30  # s of real time, for anything that should come at once
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def stamp(seconds):
    return Time(**dict(zip(("sec", "nanosec"), divmod(round(seconds * 1e9), 10**9), strict=True)))


def seconds(message):
    return message.header.stamp.sec + message.header.stamp.nanosec / 1e9


def pose(x, y, yaw):
    result = Pose()
    result.position.x, result.position.y = float(x), float(y)
    result.orientation.z, result.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return result


def link(header, child, at):
    result = TransformStamped(header=header, child_frame_id=child)
    result.transform.translation.x, result.transform.translation.y = at.position.x, at.position.y
    result.transform.rotation = at.orientation
    return TFMessage(transforms=[result])


def grid_message(values, frame="map", origin=(0, 0, 0)):
    grid = OccupancyGrid(header=Header(frame_id=frame))
    grid.info.resolution, (grid.info.height, grid.info.width) = CELL, values.shape
    grid.info.origin = pose(*origin)
    grid.data.frombytes(values.astype(np.int8).tobytes())
    return grid


def block(cells, x, y, length, width, value=100):
    columns = slice(round((x - length / 2) / CELL), round((x + length / 2) / CELL))
    cells[round((y - width / 2) / CELL) : round((y + width / 2) / CELL), columns] = value


def hall():
    """30 by 15 m, with two pillars."""
    cells = np.full((300, 600), 100)
    cells[2:-2, 2:-2] = 0
    for y in 4, 11.5:
        block(cells, 7.6, y, 0.5, 0.5)
    return cells


class Link:
    """An rclpy node that keeps the last message of what Hairpin's node publishes."""

    def __init__(self):
        self.node = rclpy.create_node("robot", start_parameter_services=False)
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.publishers, self.last = {}, {}
        self.listen("diagnostics", DiagnosticArray)

    def listen(self, topic, kind):
        self.node.create_subscription(kind, topic, lambda it: self.last.update({topic: it}), 10)

    def send(self, topic, message, qos=10):
        """The first time, it waits until someone listens."""
        if topic not in self.publishers:
            self.publishers[topic] = self.node.create_publisher(type(message), topic, qos)
            self.wait(self.publishers[topic].get_subscription_count, f"a listener to {topic}")
        self.publishers[topic].publish(message)

    def wait(self, condition, what=None, patience=PATIENCE):
        """With `what`, running out of patience is a failure."""
        deadline = time.monotonic() + patience
        while not condition() and time.monotonic() < deadline:
            self.executor.spin_once(timeout_sec=0.01)
        assert condition() or not what, f"{what} did not come: {self.status}"

    def call(self, service, kind, **fields):
        client = self.node.create_client(kind, service)
        self.wait(client.service_is_ready, service)
        for _ in range(
            PATIENCE
        ):  # the first answer may be lost while the two still find each other
            future = client.call_async(kind.Request(**fields))
            self.wait(future.done, patience=1)
            if future.done():
                return future.result()
        raise AssertionError(f"{service} does not answer")

    @property
    def status(self):
        if "diagnostics" not in self.last:
            return {"state": "", "message": "", "last_refusal": "", "refusals": "0"}
        report = self.last["diagnostics"].status[0]
        return {"message": report.message, **{it.key: it.value for it in report.values}}

    def send_goal(self, x, y, yaw, frame="map"):
        self.send("goal_pose", PoseStamped(header=Header(frame_id=frame), pose=pose(x, y, yaw)))

    def close(self):
        self.executor.shutdown()
        self.node.destroy_node()


@dataclass
class Build:
    base: float = 0  # from the rear axle forward to the base frame, m
    localiser: str = ""  # "tf" or "pose"; with neither, the odometry is in the map's frame
    delay: float = 0  # of the odometry and the scans, s
    listens_to: str = "drive"  # or "twist", or "stamped twist"


class Robot(Link):
    def __init__(self, cells, start, build):
        super().__init__()
        self.build, self.cells = build, cells.copy()
        self.time, self.steps = 100.0, 0
        self.yaw, self.speed, self.steer = start[2], 0.0, 0.0
        self.axle = np.array(start[:2]) - build.base * self.heading
        # The true pose of the odometry's frame, and how far the localiser is wrong about it.
        self.odom = (4.0, -2.0, 0.7) if build.localiser else (0.0, 0.0, 0.0)
        self.error = np.zeros(2)
        self.sends_odometry = self.sends_scans = True
        self.each_scan = lambda: None
        self.delayed, self.track = deque(), []
        self.listen("drive", AckermannDriveStamped)
        self.listen("cmd_vel", Twist if build.listens_to == "twist" else TwistStamped)
        self.listen("plan", Path)

    @property
    def heading(self):
        return np.array([math.cos(self.yaw), math.sin(self.yaw)])

    @property
    def base(self):
        return self.axle + self.build.base * self.heading

    @property
    def center(self):
        return self.axle + AXLE_TO_CENTER * self.heading

    def header(self, frame):
        return Header(stamp=stamp(self.time), frame_id=frame)

    def is_solid(self, x, y):
        rows, columns = self.cells.shape
        row, column = np.clip(y / CELL, 0, rows - 1), np.clip(x / CELL, 0, columns - 1)
        return self.cells[row.astype(int), column.astype(int)] == 100

    def mount_lidar(self):
        """Upside down, so that its beams turn clockwise."""
        mount = pose(AXLE_TO_LIDAR - self.build.base, 0, 0)
        mount.orientation.x, mount.orientation.w = 1.0, 0.0
        self.send("/tf_static", link(self.header("base_link"), "laser", mount), LATCHED)

    def scan(self):
        angles = np.linspace(-FIELD_OF_VIEW / 2, FIELD_OF_VIEW / 2, BEAMS)
        bearings = self.yaw + (angles if self.build.localiser == "pose" else -angles)
        along = np.arange(0.02, RANGE, 0.02)
        x, y = self.axle + AXLE_TO_LIDAR * self.heading
        hits = self.is_solid(
            x + np.outer(np.cos(bearings), along), y + np.outer(np.sin(bearings), along)
        )
        ranges = np.where(hits.any(axis=1), along[hits.argmax(axis=1)], np.inf)
        ranges[self.steps % 37 :: 37] = np.nan
        return LaserScan(
            header=self.header("laser"),
            angle_min=angles[0],
            angle_max=angles[-1],
            angle_increment=angles[1] - angles[0],
            range_min=0.02,
            range_max=RANGE,
            ranges=ranges.tolist(),
        )

    def odometry(self):
        x, y, turn = self.odom
        east, north = self.base - (x, y)
        frame = "odom" if self.build.localiser else "map"
        message = Odometry(header=self.header(frame), child_frame_id="base_link")
        cos, sin = math.cos(turn), math.sin(turn)
        message.pose.pose = pose(
            cos * east + sin * north, cos * north - sin * east, self.yaw - turn
        )
        twist = message.twist.twist
        twist.linear.x = self.speed
        twist.angular.z = self.speed * math.tan(self.steer) / WHEELBASE
        twist.linear.y = twist.angular.z * self.build.base
        return message

    def sense(self):
        messages = [("odom", self.odometry())] * self.sends_odometry
        if self.steps % 5 == 0:
            self.each_scan()
            messages += [("scan", self.scan())] * self.sends_scans
        if self.steps % 5 == 0 and self.build.localiser == "tf":
            odom = pose(*(self.odom[:2] + self.error), self.odom[2])
            messages += [("/tf", link(self.header("map"), "odom", odom))]
        if self.steps % 25 == 0 and self.build.localiser == "pose":
            fix = PoseWithCovarianceStamped(header=self.header("map"))
            fix.pose.pose = pose(*(self.base + self.error), self.yaw)
            messages += [("pose", fix)]
        self.delayed.append(messages)
        if len(self.delayed) > round(self.build.delay / STEP):
            for topic, message in self.delayed.popleft():
                self.send(topic, message)

    @property
    def command(self):
        """The speed and the steering angle."""
        if "cmd_vel" not in self.last or "drive" not in self.last:
            return 0.0, 0.0
        if self.build.listens_to == "drive":
            return self.last["drive"].drive.speed, self.last["drive"].drive.steering_angle
        twist = getattr(self.last["cmd_vel"], "twist", self.last["cmd_vel"])
        speed = twist.linear.x
        return speed, math.atan(WHEELBASE * twist.angular.z / speed) if speed else self.steer

    def move(self, speed, steer):
        self.speed += (speed - self.speed) * (1 - math.exp(-STEP / MOTOR_LAG))
        self.speed *= bool(speed) or abs(self.speed) > 0.01  # friction
        turn = min(max(steer, -MAX_STEER), MAX_STEER) - self.steer
        self.steer += min(max(turn, -STEER_RATE * STEP), STEER_RATE * STEP)
        half_turn = self.speed * math.tan(self.steer) / WHEELBASE * STEP / 2
        self.yaw += half_turn
        self.axle += self.speed * STEP * self.heading
        self.yaw += half_turn
        along, across = np.meshgrid(np.linspace(-0.5, 0.5, 15), np.linspace(-0.5, 0.5, 9))
        body = (along * LENGTH + 1j * across * WIDTH) * np.exp(1j * self.yaw) + complex(
            *self.center
        )
        assert not self.is_solid(body.real, body.imag).any(), f"a collision at {self.center}"
        self.track.append((self.time, *self.center, self.speed))

    def is_newer(self, topic, age):
        return topic in self.last and seconds(self.last[topic]) > self.time - age

    def step(self, by_hand=None):
        self.steps += 1
        self.time += STEP
        self.send("/clock", Clock(clock=stamp(self.time)))
        self.sense()
        self.wait(lambda: self.is_newer("drive", STEP / 2), patience=STEP if by_hand else 0.3)
        if "plan" in self.last:
            self.wait(lambda: self.is_newer("plan", 0.11), patience=3)
        self.move(*(by_hand or self.command))

    def drive(self, duration, by_hand=None):
        for _ in range(round(duration / STEP)):
            self.step(by_hand)

    def drive_until(self, condition, duration):
        for _ in range(round(duration / STEP)):
            if condition():
                return
            self.step()
        raise AssertionError(f"at {self.base}, {self.yaw:.2f} after {duration} s: {self.status}")

    def drive_to(self, x, y, yaw, duration=40):
        """The base frame comes to rest there, and the node says so."""

        def is_there():
            return (
                math.dist(self.base + self.error, (x, y)) < 0.1
                and abs(math.remainder(self.yaw - yaw, math.tau)) < 0.16
                and self.speed == 0
                and self.status["state"] == "arrived"
            )

        self.send_goal(x, y, yaw)
        self.drive_until(is_there, duration)
