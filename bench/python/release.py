"""The planning cycle and control step of a release's command beside today's, by CPU time.

Usage: release.py CPU_CLOCK.SO OLD_COMMAND NEW_COMMAND SCENARIO...
"""

import json
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# Runs are deterministic, so the least of a few timings leaves out interruptions.
REPEATS = int(os.environ.get("REPEATS", "2"))
PREDICTION = os.environ.get("PREDICTION", "lane")
OPTIONS = shlex.split(os.environ.get("OPTIONS", ""))  # for both commands


@dataclass
class Tally:
    command: str
    goals: int = 0
    cycles: int = 0
    total_ms: float = 0
    driven_s: float = 0
    control_ms_s: float = 0  # each run's mean step, weighted by its duration
    worst: list[tuple[float, str]] = field(default_factory=list)

    def add(self, runs: list[dict[str, Any]], scenario: str) -> None:
        self.goals += runs[0]["outcome"] == "goal"
        if cycles := runs[0]["cycles"]:
            self.cycles += cycles
            self.total_ms += cycles * min(run["plan_ms"]["mean"] for run in runs)
            self.driven_s += runs[0]["duration_s"]
            step_ms = min(run["control_ms"]["mean"] for run in runs)
            self.control_ms_s += runs[0]["duration_s"] * step_ms
            self.worst.append((min(run["plan_ms"]["max"] for run in runs), Path(scenario).stem))

    @property
    def mean_ms(self) -> float:
        return self.total_ms / self.cycles

    @property
    def control_us(self) -> float:
        return 1000 * self.control_ms_s / self.driven_s


def drive(command: str, scenario: str, clock: str) -> Any:
    line = [command, "drive", scenario, "--prediction", PREDICTION, "--json", *OPTIONS]
    environment = {**os.environ, "LD_PRELOAD": os.path.abspath(clock)}
    done = subprocess.run(line, env=environment, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"{command}: {scenario}: {done.stderr}")
    return json.loads(done.stdout)


def main() -> None:
    clock, old_command, new_command, *scenarios = sys.argv[1:]
    old, new = Tally(old_command), Tally(new_command)
    for scenario in scenarios:
        # In turns, so that both meet the same load.
        turns = [[drive(t.command, scenario, clock) for t in (old, new)] for _ in range(REPEATS)]
        old.add([turn[0] for turn in turns], scenario)
        new.add([turn[1] for turn in turns], scenario)
    print(f"{len(scenarios)} scenarios, {PREDICTION} prediction, the least of {REPEATS} timings")
    for name, tally in ("release", old), ("today", new):
        worst = ", ".join(f"{ms:.2f} ({where})" for ms, where in sorted(tally.worst)[:-4:-1])
        print(f"{name:8} {tally.goals} goals, mean {tally.mean_ms:.3f} ms, worst {worst}")
    worst_ratio = max(new.worst)[0] / max(old.worst)[0]
    print(f"today over the release: mean {new.mean_ms / old.mean_ms:.2f}, worst {worst_ratio:.2f}")
    print(
        f"mean control step: release {old.control_us:.1f} µs, today {new.control_us:.1f} µs,"
        f" ratio {new.control_us / old.control_us:.2f}"
    )


if __name__ == "__main__":
    main()
