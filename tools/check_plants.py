"""Replays each plant's steering and acceleration through `commonroad-vehicle-models`.

Usage: check_plants.py HAIRPIN SCENARIO
"""

import csv
import math
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

from scipy.integrate import odeint
from vehiclemodels.parameters_vehicle2 import parameters_vehicle2
from vehiclemodels.vehicle_dynamics_ks import vehicle_dynamics_ks
from vehiclemodels.vehicle_dynamics_st import vehicle_dynamics_st

CAR = parameters_vehicle2()
WINDOW = 100  # control steps, so two seconds
TOLERANCES = {"kinematic": 0.002, "dynamic": 0.03}  # m

Row = dict[str, float]


def drive(hairpin: str, scenario: str, plant: str) -> list[Row]:
    with tempfile.TemporaryDirectory() as out:
        command = [hairpin, "drive", scenario, "--plant", plant, "--out", out]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        rows = csv.DictReader((Path(out) / "trajectory.csv").read_text().splitlines())
        return [{key: float(value) for key, value in row.items() if value} for row in rows]


def model_state(row: Row, plant: str) -> list[float]:
    """The kinematic model is of the rear axle, and the dynamic one of the centre of mass."""
    yaw = row["yaw"]
    if plant == "kinematic":
        x, y = row["x"] - CAR.b * math.cos(yaw), row["y"] - CAR.b * math.sin(yaw)
        return [x, y, row["steer"], row["speed"], yaw]
    speed = math.hypot(row["speed"], row["lateral_speed"])
    slip = math.atan2(row["lateral_speed"], row["speed"])
    return [row["x"], row["y"], row["steer"], speed, yaw, row["yaw_rate"], slip]


def drift(rows: list[Row], plant: str) -> float:
    model = vehicle_dynamics_ks if plant == "kinematic" else vehicle_dynamics_st
    state = model_state(rows[0], plant)
    for before, after in pairwise(rows):
        step = after["t"] - before["t"]
        inputs = [(after[name] - before[name]) / step for name in ("steer", "speed")]
        state = odeint(lambda x, _, u: model(x, u, CAR), state, [0, step], args=(inputs,))[1]
    return math.dist(state[:2], model_state(rows[-1], plant)[:2])


def main(hairpin: str, scenario: str) -> int:
    passed = True
    for plant, tolerance in TOLERANCES.items():
        rows = drive(hairpin, scenario, plant)
        starts = range(0, len(rows) - WINDOW, WINDOW)
        worst = max(drift(rows[start : start + WINDOW], plant) for start in starts)
        print(f"{plant}: at worst {1000 * worst:.2f} mm from the reference model after 2 s")
        passed &= worst < tolerance
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2]))
