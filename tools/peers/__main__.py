"""Runs Hairpin and its peers on the same CommonRoad scenarios, and prints one table."""

import argparse
import hashlib
import os
import re
import shutil
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from peers.records import Job, encode_jobs, load, save
from peers.table import FISS_VARIANTS, Row, ratios, table

HERE = Path(__file__).resolve().parent
HAIRPIN_OPTIONS = {
    "hairpin": ["--prediction", "recorded"],
    "hairpin-no-rules": ["--prediction", "recorded", "--set", "drive.obey_rules=false"],
    "hairpin-ideal": ["--prediction", "recorded", "--tracker", "ideal"],
    "hairpin-lane": ["--prediction", "lane"],
}
PEERS = {"fiss": FISS_VARIANTS, "frenetix": ["frenetix"], "reactive": ["reactive"]}
PLANNERS = [*HAIRPIN_OPTIONS, *(name for names in PEERS.values() for name in names)]
ONE_CORE = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def record_death(job: Job, status: int) -> None:
    """A run that a signal ended has failed, unless the signal came from outside."""
    if -status not in (
        signal.SIGPROF,
        signal.SIGSEGV,
        signal.SIGABRT,
        signal.SIGFPE,
        signal.SIGBUS,
    ):
        sys.exit(f"{job.planner} stopped with status {status} at {job.scenario}")
    outcome = "time_limit" if -status == signal.SIGPROF else "crash"
    save(job.summary, {"outcome": outcome, "reason": signal.Signals(-status).name})


@dataclass
class Bench:
    build: Path
    out: Path
    limit: float

    def environment(self, timed: bool = True) -> dict[str, str]:
        clock = {"LD_PRELOAD": str(self.build.resolve() / "cpu_clock.so")} if timed else {}
        return {
            **os.environ,
            **ONE_CORE,
            **clock,
            "PYTHONWARNINGS": "ignore",
            "PYTHONPATH": str(HERE.parent),
        }

    def folder(self, planner: str) -> Path:
        """Named after all that decides the planner's results, so that stale ones are not used."""
        sources = [self.build / "hairpin"]
        for peer, names in PEERS.items():
            if planner in names:
                sources = [HERE / f"{name}.py" for name in (peer, "loop", "route")]
                sources.append(HERE.parent / f"{peer}-requirements.txt")
        content = b"".join(path.read_bytes() for path in sources) + str(self.limit).encode()
        return self.out / planner / hashlib.sha256(content).hexdigest()[:12]

    def python(self, venv: str, module: str, jobs: list[Job], *arguments: str) -> int:
        command = [str(self.build / f"venv-{venv}/bin/python"), "-m", f"peers.{module}", *arguments]
        environment = self.environment(timed=venv != "judge")
        return subprocess.run(
            command,
            input=encode_jobs(jobs),
            text=True,
            env=environment,
            stdout=sys.stderr,
            check=False,
        ).returncode

    def run_hairpin(self, job: Job) -> None:
        command = [
            str(self.build / "hairpin"),
            "drive",
            str(job.scenario),
            "--out",
            str(job.folder),
        ]
        command += ["--vehicle", "bmw320i", *HAIRPIN_OPTIONS[job.planner]]
        status = subprocess.run(
            command,
            env=self.environment(),
            stdout=subprocess.DEVNULL,
            preexec_fn=lambda: signal.setitimer(signal.ITIMER_PROF, self.limit),
            check=False,
        ).returncode
        if not job.summary.exists():
            record_death(job, status)

    def run_peer(self, peer: str, jobs: list[Job]) -> None:
        """One process does them in order. If it dies, another takes over after the fatal job."""
        while jobs:
            print(f"{peer}: {len(jobs)} runs to do", file=sys.stderr)
            status = self.python(peer, peer, jobs, str(self.limit))
            if jobs := [job for job in jobs if not job.summary.exists()]:
                record_death(jobs.pop(0), status)

    def run(self, jobs: list[Job]) -> None:
        pending = [job for job in jobs if not job.summary.exists()]
        for job in pending:
            if job.planner in HAIRPIN_OPTIONS:
                self.run_hairpin(job)
        for peer, names in PEERS.items():
            self.run_peer(peer, [job for job in pending if job.planner in names])

    def judge(self, jobs: list[Job]) -> None:
        if pending := [job for job in jobs if job.solution.exists() and not job.verdict.exists()]:
            print(f"judge: {len(pending)} solutions to do", file=sys.stderr)
            if status := self.python("judge", "verdicts", pending):
                sys.exit(f"The judge stopped with status {status}")

    def lattice_candidate_us(self) -> float:
        program = self.build / "bench/lattice"
        output = subprocess.check_output([program], env=self.environment(), text=True)
        return float(re.findall(r"([\d.]+) us each", output)[-1])


def main() -> None:
    parser = argparse.ArgumentParser(prog="peers", description=__doc__)
    parser.add_argument("scenarios", nargs="+", type=Path)
    parser.add_argument("--planners", nargs="+", choices=PLANNERS, default=PLANNERS)
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--limit", type=float, default=120, help="CPU seconds for one run")
    parser.add_argument("--time-only", action="store_true", help="no judge, and no earlier results")
    options = parser.parse_args()
    out = options.build / ("peers-time" if options.time_only else "peers")
    if options.time_only:
        shutil.rmtree(out, ignore_errors=True)
    bench = Bench(options.build, out, float(options.limit))
    folders = {name: bench.folder(name) for name in options.planners}
    jobs = [
        Job(name, path, folders[name] / path.stem) for path in options.scenarios for name in folders
    ]
    bench.run(jobs)
    if not options.time_only:
        bench.judge(jobs)
    rows = {
        name: Row([load(job.summary) | load(job.verdict) for job in jobs if job.planner == name])
        for name in folders
    }
    print(f"{len(options.scenarios)} scenarios; each run's files are in {out}\n")
    print(
        *table(rows, not options.time_only),
        "",
        *ratios(rows, bench.lattice_candidate_us()),
        sep="\n",
    )


if __name__ == "__main__":
    main()
