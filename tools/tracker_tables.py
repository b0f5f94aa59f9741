"""Prints the tables of docs/trackers.md and docs/pql.md.

Usage: tracker_tables.py HAIRPIN laps TRACKS [TRACKER...]
       tracker_tables.py HAIRPIN du
"""

import csv
import json
import math
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

SCENES = Path(__file__).parents[1] / "examples" / "freespace"
TRACKERS = ["mpc-dynamic", "mpc-kinematic", "ff-fb", "pure-pursuit", "pql-fpc", "ideal"]
SEEDS = range(5)

LATE = {"sim.extra_dead_time": 0.1}
NOISY = {"sensor.position_noise": 0.02, "sensor.yaw_noise": 0.003, "sensor.speed_noise": 0.05}
HEAVY = {
    "sim.mass_factor": 1.2,
    "sim.front_stiffness_factor": 0.8,
    "sim.rear_stiffness_factor": 0.8,
}
LIGHT = {key: 2 - value for key, value in HEAVY.items()}
CONDITIONS: dict[str, tuple[int, dict[str, float]]] = {
    "10 m/s": (10, {}),
    "25 m/s": (25, {}),
    "dead time": (25, LATE),
    "noise": (25, NOISY),
    "heavy": (25, HEAVY),
    "heavy, dead time": (25, HEAVY | LATE),
    "light, dead time, noise": (25, LIGHT | LATE | NOISY),
}


def run(*arguments: object) -> str:
    command = [sys.argv[1], *map(str, arguments)]
    done = subprocess.run(command, check=False, capture_output=True, text=True)
    if done.returncode > 1:
        sys.exit(done.stderr)
    return done.stdout


def assigned(settings: dict[str, float]) -> list[str]:
    return [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_head(*cells: str) -> None:
    print_row(*cells)
    print("|---" * len(cells) + "|")


def lap_row(tracks: list[Path], tracker: str, condition: str) -> list[str]:
    speed, settings = CONDITIONS[condition]
    options = ["--planner", "reference", "--plant", "dynamic", "--speed", speed, "--json"]
    laps: list[Any] = [
        json.loads(run("drive", track, "--tracker", tracker, *options, *assigned(settings)))
        for track in tracks
    ]
    errors = [lap["lateral_error_m"] for lap in laps]
    rates = [lap["steer_rate_radps"] for lap in laps]
    return [
        str(sum(lap["outcome"] == "goal" for lap in laps)),
        f"{100 * max(error['rms'] for error in errors):.1f}",
        f"{100 * max(error['max'] for error in errors):.1f}",
        f"{math.degrees(fmean(rate['rms'] for rate in rates)):.2f}",
        f"{math.degrees(max(rate['max'] for rate in rates)):.1f}",
        f"{fmean(lap['duration_s'] for lap in laps):.1f}",
    ]


def print_laps(folder: Path, trackers: list[str]) -> None:
    tracks = sorted(folder.glob("*.csv"))
    print_head(
        *("Condition", "Tracker", "Laps", "RMS error, cm", "Worst error, cm"),
        *("RMS steering, °/s", "Peak steering, °/s", "Lap, s"),
    )
    cases = [
        (tracker, condition)
        for condition, (_, settings) in CONDITIONS.items()
        for tracker in trackers
        if tracker != "ideal" or not settings
    ]
    with ThreadPoolExecutor(2) as pool:
        rows = pool.map(lambda case: lap_row(tracks, *case), cases)
        for (tracker, condition), row in zip(cases, rows, strict=True):
            print_row(condition if tracker == trackers[0] else "", f"`{tracker}`", *row)


class Policy(NamedTuple):
    path: Path
    episodes: int
    seconds: float


def train(scratch: Path, scene: str, settings: dict[str, float]) -> list[Policy]:
    policies = []
    for seed in SEEDS:
        path = scratch / f"{len(list(scratch.iterdir()))}.policy"
        options = ["--out", path, "--no-report", "--seed", seed, *assigned(settings)]
        printed = run("train", SCENES / scene, *options)
        episodes, seconds = re.findall(r"after (\d+) episodes and ([\d.]+) s", printed)[0]
        policies.append(Policy(path, int(episodes), float(seconds)))
    return policies


def drive(scratch: Path, scene: str, *options: object) -> tuple[float, float, float]:
    """The sum of the errors every 0.1 s, the worst error, and the seconds spent in control."""
    out = scratch / "run"
    summary = json.loads(run("drive", SCENES / scene, "--out", out, "--json", *options))
    if summary["outcome"] != "goal":
        sys.exit(f"{scene} {options}: {summary['reason']}")
    with open(out / "trajectory.csv") as file:
        errors = [abs(float(row["lateral_error"])) for row in csv.DictReader(file)]
    return sum(errors[::5]), max(errors), len(errors) * summary["control_ms"]["mean"] / 1000


def print_method(name: str, runs: list[tuple[float, float, float]], trained: list[Policy]) -> None:
    totals, worst, seconds = zip(*runs, strict=True)
    print_row(
        name,
        f"{fmean(totals):.1f}",
        f"{fmean(worst):.3f} ({max(worst):.3f})",
        f"{fmean(policy.episodes for policy in trained):.0f}" if trained else "",
        f"{fmean(policy.seconds for policy in trained):.1f}" if trained else "",
        f"{fmean(seconds):.3f}",
    )


def print_du(scratch: Path) -> None:
    original: list[Policy] = []
    for table, scene in (("VI", "alley.yaml"), ("XI", "scattered.yaml")):
        prioritised = train(scratch, scene, {})
        print(f"\nTable {table}: {scene}\n")
        print_head(
            *("Method", "Total error, m", "Worst error, m (worst seed)"),
            *("Episodes", "Training, s", "Control, s"),
        )
        for name, policies, steps in (
            ("PQL-FPC", prioritised, 6),
            ("PQL-FPC, trained on the alley", original, 6),
            ("PQL", prioritised, 0),
            ("Q-learning, uniform replay", train(scratch, scene, {"train.priority": 0}), 0),
            ("PQL, batch 1", train(scratch, scene, {"train.batch": 1}), 0),
            (
                "Q-learning, batch 1",
                train(scratch, scene, {"train.batch": 1, "train.priority": 0}),
                0,
            ),
            ("Q-learning, no replay", train(scratch, scene, {"train.batch": 0}), 0),
        ):
            options = assigned({"pql.prediction_steps": steps})
            runs = [drive(scratch, scene, "--policy", p.path, *options) for p in policies]
            if runs:
                print_method(name, runs, [] if policies is original else policies)
        print_method("Pure pursuit", [drive(scratch, scene, "--tracker", "pure-pursuit")], [])
        original = prioritised


if __name__ == "__main__":
    if sys.argv[2] == "laps":
        print_laps(Path(sys.argv[3]), sys.argv[4:] or TRACKERS)
    else:
        with tempfile.TemporaryDirectory() as temporary:
            print_du(Path(temporary))
