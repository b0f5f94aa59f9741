"""Writes each case as a scenario file, drives it from the present alone, and judges the run.

Options that are not listed here go to the command, such as --planner or --set.
"""

import argparse
import csv
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from . import alks, families, ncap
from .criteria import Rows
from .reference import is_avoidable
from .scene import Scene

FAMILY_TARGET = 0.99  # the share of runs that must hold
Case = TypeVar("Case", Scene, families.Member)


@dataclass(frozen=True)
class Driver:
    command: str
    options: list[str]
    folder: Path

    def write(self, name: str, text: str) -> Path:
        self.folder.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)
        return self.folder / name

    def run(self, *arguments: str | Path) -> Any:
        line = [self.command, *arguments, "--prediction", "lane", "--json", *self.options]
        done = subprocess.run(line, capture_output=True, text=True, check=False)
        if done.returncode not in (0, 1):
            sys.exit(done.stderr)
        return json.loads(done.stdout)


@dataclass(frozen=True)
class Verdict:
    group: str
    path: Path
    faults: list[str]  # each a kind, a colon, and the details
    avoidable: bool = True
    impact_speed: float | None = None


def judge_scene(driver: Driver, scene: Scene) -> Verdict:
    path = driver.write(f"{scene.name}.yaml", scene.text())
    summary = driver.run("drive", path)
    faults = [] if summary["outcome"] == "goal" else [f"{summary['outcome']}: {summary['reason']}"]
    avoidable = is_avoidable(scene)
    excused = not avoidable and summary["outcome"] == "collision"
    return Verdict(
        scene.group, path, [] if excused else faults, avoidable, summary["impact_speed_mps"]
    )


def read_rows(path: Path) -> Rows:
    with path.open() as file:
        return [{k: float(v or "nan") for k, v in row.items()} for row in csv.DictReader(file)]


def judge_member(driver: Driver, member: families.Member) -> Verdict:
    path = driver.write(member.name + member.suffix, member.text)
    with tempfile.TemporaryDirectory() as out:
        (summary,) = driver.run("batch", path, "--out", out, "--traffic", "--reports", "none")
        tables = [read_rows(Path(out, path.stem, f"{n}.csv")) for n in ("trajectory", "traffic")]
    return Verdict(member.group, path, list(member.criteria.faults(summary, *tables)))


def by_group(verdicts: list[Verdict]) -> dict[str, list[Verdict]]:
    groups: dict[str, list[Verdict]] = {}
    for verdict in verdicts:
        groups.setdefault(verdict.group, []).append(verdict)
    return groups | {"all": verdicts}


def report_tests(verdicts: list[Verdict]) -> bool:
    print(f"{'test':16} cases  avoidable  failed  unavoidable  hit  relative speed, m/s")
    for name, group in by_group(verdicts).items():
        rest = [v for v in group if not v.avoidable]
        hits = [v.impact_speed for v in rest if v.impact_speed is not None]
        speeds = f"median {statistics.median(hits):.1f}, most {max(hits):.1f}" if hits else ""
        failed = sum(bool(v.faults) for v in group)
        print(
            f"{name:16} {len(group):5} {len(group) - len(rest):10} {failed:7} {len(rest):12} {len(hits):4}  {speeds}"
        )
    return not any(v.faults for v in verdicts)


def report_families(verdicts: list[Verdict]) -> bool:
    print(f"{'family':38}  runs  held  runs with each fault")
    for name, group in by_group(verdicts).items():
        kinds = Counter(k for v in group for k in {fault.split(":")[0] for fault in v.faults})
        listed = ", ".join(f"{kind} {count}" for kind, count in sorted(kinds.items()))
        print(f"{name:38} {len(group):5} {sum(not v.faults for v in group):5}  {listed}")
    failed = [v for v in verdicts if v.faults]
    founding = any(v.path.stem.endswith("-000") for v in failed)
    return not founding and len(verdicts) - len(failed) >= FAMILY_TARGET * len(verdicts)


def parse() -> tuple[argparse.Namespace, list[str]]:
    parser = argparse.ArgumentParser("safety", description=__doc__, allow_abbrev=False)
    parser.add_argument("suite", choices=["ncap", "alks", "families"])
    parser.add_argument("--command", default="build/hairpin")
    parser.add_argument("--data", type=Path, default=Path("build/data/safety-tests"))
    parser.add_argument("--out", type=Path, default=Path("build/safety"), help="for the files")
    parser.add_argument("--count", type=int, help="of alks in all (2000), or of each family (80)")
    parser.add_argument("--sample", type=int, default=0, help="the seed of alks and the families")
    parser.add_argument("--only", default="", help="a regular expression for the cases' names")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args, options = parser.parse_known_args()
    if args.suite != "families" and not (args.data / args.suite).is_dir():
        parser.error(f"{args.data / args.suite} is missing; `make safety` unpacks it")
    return args, options


def main() -> None:
    args, options = parse()
    driver = Driver(args.command, options, args.out / args.suite)

    def judge_all(judge: Callable[[Driver, Case], Verdict], cases: Sequence[Case]) -> list[Verdict]:
        chosen = [case for case in cases if re.search(args.only, case.name)]
        if not chosen:
            sys.exit("no case was chosen")
        with ThreadPoolExecutor(args.jobs) as pool:
            verdicts = list(pool.map(lambda case: judge(driver, case), chosen))
        for verdict in verdicts:
            if verdict.faults:
                print(f"{verdict.path}: {'; '.join(verdict.faults)}")
        return verdicts

    if args.suite == "families":
        members = list(families.members(args.count or 80, args.sample))
        sys.exit(not report_families(judge_all(judge_member, members)))
    scenes = (
        ncap.scenes(args.data)
        if args.suite == "ncap"
        else alks.scenes(args.data, args.count or 2000, args.sample)
    )
    sys.exit(not report_tests(judge_all(judge_scene, list(scenes))))


if __name__ == "__main__":
    main()
