"""Drives in the place of recorded vehicles, and sets Hairpin beside their drivers.

Usage: humans.py HAIRPIN COUNT FOLDER [OPTIONS OF DRIVE...]
"""

import json
import os
import random
import re
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import quantiles
from typing import Any

LEAST_DISTANCE = 20  # that a driver must have gone, for a run to say anything, m


def main(hairpin: str, count: str, folder: str, *options: str) -> None:
    def output(*arguments: object) -> str:
        command = [hairpin, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, check=False).stdout

    vehicles = [
        (path, ego)
        for path in sorted(Path(folder).glob("*.xml"))
        for ids in re.findall(r"for --ego (.*)", output("inspect", path))
        for ego in ids.split()
    ]
    random.Random(0).shuffle(vehicles)

    def drive(vehicle: tuple[Path, str]) -> dict[str, Any] | None:
        text = output("drive", vehicle[0], "--ego", vehicle[1], "--json", *options)
        summary: dict[str, Any] | None = json.loads(text) if text else None
        return summary if summary and summary["human"]["distance_m"] >= LEAST_DISTANCE else None

    runs: list[dict[str, Any]] = []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        while vehicles and len(runs) < int(count):
            missing = int(count) - len(runs)
            runs += filter(None, pool.map(drive, vehicles[:missing]))
            vehicles = vehicles[missing:]
    print(len(runs), "vehicles:", dict(Counter(_outcome(run) for run in runs)))
    arrived = [run for run in runs if run["outcome"] == "goal"]
    print("| Median (10th to 90th percentile) | Hairpin | Humans |\n|---|---|---|")
    print(
        f"| Progress, over the human's | {_spread([r['human']['progress_ratio'] for r in arrived])} | 1 |"
    )
    for label, name in (
        ("Least clearance, m", "min_clearance_m"),
        ("Hardest acceleration, m/s²", "max_accel_mps2"),
        ("Hardest braking, m/s²", "max_decel_mps2"),
        ("Most lateral acceleration, m/s²", "max_lateral_accel_mps2"),
    ):
        own, theirs = [run[name] for run in arrived], [run["human"][name] for run in arrived]
        print(f"| {label} | {_spread(own)} | {_spread(theirs)} |")
    own, theirs = (
        [r["jerk_mps3"]["rms"] for r in arrived],
        [r["human"]["jerk_rms_mps3"] for r in arrived],
    )
    print(f"| Jerk, rms, m/s³ | {_spread(own)} | {_spread(theirs)} |")


def _outcome(run: dict[str, Any]) -> str:
    cause = run["collision_cause"]
    return f"collision caused by {cause}" if cause else str(run["outcome"])


def _spread(values: list[float | None]) -> str:
    deciles = quantiles([value for value in values if value is not None], n=10)
    return f"{deciles[4]:.2f} ({deciles[0]:.2f} to {deciles[8]:.2f})"


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
