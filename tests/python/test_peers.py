"""The benchmark's bookkeeping, with a stand-in for a peer: the real ones are too slow for a test."""

import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[2] / "tools"))
from peers.__main__ import Bench
from peers.records import Job, load
from peers.table import Row, ratios, table

STAND_IN = """
import os, signal, sys
from peers.records import decode_jobs, save
for job in decode_jobs(sys.stdin.read()):
    if job.scenario.name.startswith("SIG"):
        os.kill(os.getpid(), signal.Signals[job.scenario.name])
    save(job.summary, {"outcome": "goal", "process": os.getpid()})
"""


@pytest.fixture
def bench(tmp_path):
    python = tmp_path / "venv-frenetix/bin/python"
    python.parent.mkdir(parents=True)
    python.write_text(f"#!{sys.executable}{STAND_IN}")
    python.chmod(0o755)
    return Bench(tmp_path, tmp_path / "out", limit=10)


def jobs_for(bench, *names):
    return [Job("frenetix", Path(name), bench.folder("frenetix") / name) for name in names]


def test_a_crash_or_the_time_limit_fails_only_its_own_run(bench):
    jobs = jobs_for(bench, "a", "SIGPROF", "SIGABRT", "b")
    bench.run(jobs)
    assert [load(job.summary)["outcome"] for job in jobs] == ["goal", "time_limit", "crash", "goal"]


def test_an_interrupted_run_is_not_recorded_and_finished_ones_are_kept(bench):
    first, interrupted, last = jobs_for(bench, "a", "SIGTERM", "b")
    with pytest.raises(SystemExit, match="SIGTERM"):
        bench.run([first, interrupted, last])
    kept = load(first.summary)
    assert kept and not interrupted.summary.exists()
    bench.run([first, last])
    assert load(first.summary) == kept != load(last.summary) != {}


def test_another_build_of_hairpin_does_not_reuse_results(bench):
    folders = []
    for program in (b"old", b"new"):
        (bench.build / "hairpin").write_bytes(program)
        folders.append((bench.folder("hairpin"), bench.folder("fiss")))
    assert folders[0][0] != folders[1][0] and folders[0][1] == folders[1][1]


def timed(cycles, ms, **more):
    return {"outcome": "goal", "cycles": cycles, "plan_ms": {"mean": ms, "p99": ms}, **more}


def test_failed_runs_count_and_the_mean_is_over_cycles():
    row = Row([timed(1, 10, verdict="valid"), timed(9, 20), {"outcome": "crash"}])
    cells = [cell.strip() for cell in table({"frenetix": row}, judged=True)[2].split("|")]
    assert cells[2:7] == ["1 (33%)", "1 (33%)", "0 (0%)", "1 crash", "19"]


def test_the_ratio_is_to_the_fastest_variant():
    times = {"hairpin": 0.5, "fop": 9, "fiss": 2, "reactive": 1}
    (line,) = ratios({name: Row([timed(5, ms)]) for name, ms in times.items()}, lattice_us=1)
    assert "(fiss, 2.000 ms) takes 4.00 times" in line


def test_a_collision_counts_whether_the_checker_or_the_run_itself_finds_it():
    runs = [
        {"outcome": "collision", "collision": False},
        {"outcome": "goal", "collision": True},
        {"outcome": "collision", "collision": True},
        {"outcome": "error"},
    ]
    assert Row(runs).collisions() == 3
