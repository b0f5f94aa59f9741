"""The guides that need the whole build, or SUMO. manual.py follows those that need neither."""

import os
import sys
from pathlib import Path

import pytest
from pages import DOCS, follow


def test_embedding(root, tmp_path):
    printed = follow(DOCS / "embedding.md", tmp_path, root / "build")
    assert printed.count("from the parked car") == 2


def test_sumo(root, tmp_path):
    pytest.importorskip("sumo")
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    follow(DOCS / "sumo.md", tmp_path, root / "build", {**os.environ, "PATH": path})
    first, again = (tmp_path / name / "trip-0001/trajectory.csv" for name in ("trips", "again"))
    assert first.read_bytes() == again.read_bytes()
    assert (tmp_path / "again/trip-0001/report.html").exists()
    assert (tmp_path / "mine/trips.csv").exists()
